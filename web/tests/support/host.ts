// A host's view without a browser: it holds a state and tells the plugins of each change, as ProseMirror's does.

import { Editor, type LychgateError } from "lychgate";
import { createState } from "lychgate/prosemirror";
import { Mirror } from "#prosemirror/mirror.js";
import assert from "node:assert/strict";
import type { Node } from "prosemirror-model";
import {
  type Command,
  type EditorState,
  type Plugin,
  type PluginView,
  TextSelection,
  type Transaction,
} from "prosemirror-state";
import type { EditorView } from "prosemirror-view";

class Sheet {
  cssRules = [{ style: { setProperty() {} } }];
  insertRule = () => 0;
  replaceSync() {}
}

/** The class names of looks differ from one mirror to the next. */
const shapeOf = (doc: Node) => JSON.stringify(doc, (key, value: unknown) => (key === "look" ? undefined : value));

export class Host {
  readonly editor: Editor;
  readonly refusals: LychgateError[] = [];
  readonly root = { defaultView: { CSSStyleSheet: Sheet }, adoptedStyleSheets: [] };
  readonly composing = false;
  state: EditorState;
  readonly #views: PluginView[];

  constructor(xml: string, ...plugins: Plugin[]) {
    this.editor = Editor.fromXml(xml, 1);
    this.state = createState(this.editor, { plugins, onRefusal: (error) => this.refusals.push(error) });
    this.#views = this.state.plugins.flatMap(({ spec }) => spec.view?.(this.view) ?? []);
  }

  get view(): EditorView {
    return this as unknown as EditorView;
  }

  hasFocus = () => false;
  endOfTextblock = (way: string) => {
    const { parent, parentOffset } = this.state.selection.$head;
    return parentOffset === (way === "backward" ? 0 : parent.content.size);
  };
  dispatch = (transaction: Transaction) => this.updateState(this.state.apply(transaction));

  updateState(state: EditorState): void {
    const before = this.state;
    this.state = state;
    for (const each of this.#views) each.update?.(this.view, before);
  }

  select(anchor: number, head = anchor): this {
    this.dispatch(this.state.tr.setSelection(TextSelection.create(this.state.doc, anchor, head)));
    return this;
  }

  run(command: Command): boolean {
    return command(this.state, this.dispatch, this.view);
  }

  type(text: string): void {
    for (const character of text) {
      const { from, to } = this.state.selection;
      const insert = () => this.state.tr.insertText(character);
      this.state.plugins.some(({ props }, index, all) =>
        props.handleTextInput?.call(all[index]!, this.view, from, to, character, insert),
      );
    }
  }

  /** Checks that the view is what the engine holds, and which refusals there were since the last check. */
  agrees(...refusals: string[]): void {
    assert.equal(shapeOf(this.state.doc), shapeOf(new Mirror(this.editor.document).doc));
    assert.deepEqual(
      this.refusals.splice(0).map(({ code }) => code),
      refusals,
    );
  }

  has(text: string, ...refusals: string[]): void {
    this.agrees(...refusals);
    assert.equal(this.editor.document.text(), text);
  }
}
