// An IME composition is one undo step, and others' changes wait for its end. The browser keeps its own idea of the text
// under composition, and would type it again if the paragraph were split beneath it.

import type { EditorView } from "prosemirror-view";
import type { Editor } from "../index.js";

/** ProseMirror can end a composition without an event, so it is asked this often. */
const POLL_MILLISECONDS = 30;
/** A phone's keyboard leaves its last word open for good, so others' changes wait only while it is being worked on. */
const PAUSE_MILLISECONDS = 3000;

export class Composition {
  #end: (() => void) | undefined;
  #release: (() => void) | undefined;
  #pause: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly editor: Editor) {}

  begin(view: EditorView): void {
    if (this.#end) return;
    const poll = setInterval(() => view.composing || this.end(), POLL_MILLISECONDS);
    this.editor.beginGroup();
    this.#end = () => {
      clearInterval(poll);
      this.editor.endGroup();
      this.#stopHolding();
    };
    this.goOn();
  }

  /** The writer has changed the text under composition. */
  goOn(): void {
    if (!this.#end) return;
    this.#release ??= this.editor.holdMessages();
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => this.#stopHolding(), PAUSE_MILLISECONDS);
  }

  #stopHolding(): void {
    const release = this.#release;
    this.#release = undefined;
    clearTimeout(this.#pause);
    release?.();
  }

  /** Makes the browser finish an open composition with the text that it has. */
  commit(view: EditorView): void {
    view.dom.blur();
    view.dom.focus({ preventScroll: true });
  }

  end(): void {
    const end = this.#end;
    this.#end = undefined;
    end?.();
  }
}
