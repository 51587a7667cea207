// An IME composition is one undo step, and others' changes wait for its end. The browser keeps its own idea of the text
// under composition, and would type it again if the paragraph were split beneath it.

import type { EditorView } from "prosemirror-view";
import type { Editor } from "../index.js";

/** ProseMirror can end a composition without an event, so it is asked this often. */
const POLL_MILLISECONDS = 30;

export class Composition {
  #end: (() => void) | undefined;

  constructor(private readonly editor: Editor) {}

  begin(view: EditorView): void {
    if (this.#end) return;
    const release = this.editor.holdMessages();
    const poll = setInterval(() => view.composing || this.end(), POLL_MILLISECONDS);
    this.editor.beginGroup();
    this.#end = () => {
      clearInterval(poll);
      this.editor.endGroup();
      release();
    };
  }

  end(): void {
    const end = this.#end;
    this.#end = undefined;
    end?.();
  }
}
