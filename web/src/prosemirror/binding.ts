// Keeps one ProseMirror view and one editor in step. The editor is the truth: what the view shows comes from its events.

import type { Node } from "prosemirror-model";
import { type EditorState, PluginKey, type Selection, TextSelection, type Transaction } from "prosemirror-state";
import type { DecorationSet, EditorView } from "prosemirror-view";
import { type Editor, LychgateError, type Omissions, type Update } from "../index.js";
import { Composition } from "./composition.js";
import { cursors } from "./cursors.js";
import { Mirror } from "./mirror.js";
import { patch } from "./patch.js";
import { positionAt, stepAt } from "./positions.js";
import { typedBetween } from "./typed.js";

export interface BindingOptions {
  /** Told when the engine refuses what the writer asked for, such as an indent past the last level. */
  onRefusal?: (error: LychgateError) => void;
  /** Told what a paste had to leave out. */
  onOmissions?: (omissions: Omissions) => void;
}

/** A selection in steps, as operations take it. */
export interface Steps {
  position: number;
  length: number;
}

export interface Decorations {
  cursors: DecorationSet;
  highlights: DecorationSet;
}

export interface BindingState extends Decorations {
  binding: Binding;
  /** Whether the document has changed in a way that the editor has not seen. */
  isAhead: boolean;
}

export const bindingKey = new PluginKey<BindingState>("lychgate");

export function stepsOf(doc: Node, { anchor, head }: { anchor: number; head: number }): Steps {
  const position = stepAt(doc, anchor);
  return { position, length: head === anchor ? 0 : stepAt(doc, head) - position };
}

export class Binding {
  readonly mirror: Mirror;
  readonly composition: Composition;
  #view: EditorView | undefined;
  #stopListening: (() => void) | undefined;

  constructor(
    readonly editor: Editor,
    readonly options: BindingOptions,
  ) {
    this.mirror = new Mirror(editor.document);
    this.composition = new Composition(editor);
    this.#listen();
  }

  #listen(): void {
    this.#stopListening = this.editor.on("updates", (updates) => this.#take(updates));
  }

  /** Returns how to detach it. ProseMirror also detaches and attaches a view whenever its plugins change. */
  attach(view: EditorView): () => void {
    if (!this.#stopListening) {
      this.mirror.readAll();
      this.#listen();
    }
    const removeLooks = this.mirror.looks.attach(view.root);
    this.#view = view;
    // A view cannot take a transaction while it is being made.
    queueMicrotask(() => this.#show(false));
    return () => {
      this.#view = undefined;
      this.composition.end();
      this.#stopListening?.();
      this.#stopListening = undefined;
      removeLooks();
    };
  }

  #take(updates: readonly Update[]): void {
    this.mirror.update(updates);
    this.#show(updates.some(({ origin }) => origin !== "remote"));
  }

  #show(scrolls: boolean): void {
    const view = this.#view;
    if (!view) return;
    const transaction = view.state.tr;
    patch(transaction, this.mirror.doc);
    // The two are equal. Sharing their nodes makes the next comparison short.
    this.mirror.doc = transaction.doc;
    this.#takeSelection(transaction);
    if (scrolls && view.hasFocus()) transaction.scrollIntoView();
    const highlights = this.mirror.highlights.after(transaction, bindingKey.getState(view.state)!.highlights);
    const decorations: Decorations = { cursors: cursors(this.editor, transaction.doc), highlights };
    view.dispatch(transaction.setMeta(bindingKey, decorations));
  }

  #takeSelection(transaction: Transaction): void {
    const { doc } = transaction;
    const [own, shown] = [this.editor.selection(), stepsOf(doc, transaction.selection)];
    if (!own || (own.position === shown.position && own.length === shown.length)) return;
    const resolve = (step: number) => doc.resolve(positionAt(doc, step));
    transaction.setSelection(TextSelection.between(resolve(own.position), resolve(own.position + own.length)));
  }

  /** Passes on what ProseMirror did by itself. */
  follow(view: EditorView, before: EditorState): void {
    const { doc, selection } = view.state;
    if (bindingKey.getState(view.state)?.isAhead) return this.#catchUp(doc, selection);
    if (doc === before.doc && !selection.eq(before.selection)) this.select(selection);
  }

  #catchUp(doc: Node, selection: Selection): void {
    const typed = typedBetween(this.mirror.doc, doc, selection.head);
    const view = this.#view;
    // The view waits until the editor has both the text and the selection, or it would move the caret in between.
    this.#view = undefined;
    try {
      if (typed) {
        const steps = stepsOf(this.mirror.doc, { anchor: typed.from, head: typed.to });
        const time = performance.now();
        const operation = typed.text ? { optype: "Type" as const, text: typed.text } : { optype: "Backspace" as const };
        if (typed.text || steps.length) this.#attempt(() => this.editor.apply({ ...operation, ...steps }, { time }));
      }
      if (doc.content.size === this.mirror.doc.content.size) this.select(selection);
    } finally {
      this.#view = view;
      this.#show(false);
    }
  }

  /** Gives the editor a selection of the view, and returns it in steps. */
  select(selection: { anchor: number; head: number }): Steps {
    const steps = stepsOf(this.mirror.doc, selection);
    if (this.mirror.doc.childCount > 0) this.editor.select(steps.position, steps.length);
    return steps;
  }

  /** Lets the engine edit first, at the view's selection or at another. Returns whether it did. */
  edit(action: (steps: Steps, editor: Editor) => unknown, at?: { anchor: number; head: number }): boolean {
    const view = this.#view;
    if (!view) return false;
    if (!view.composing && !at) this.composition.end();
    const { doc } = view.state;
    const isDone = this.#attempt(() => action(this.select(at ?? view.state.selection), this.editor));
    // An edit without events can still move the caret, or change what a toolbar shows.
    if (view.state.doc === doc) this.#show(false);
    return isDone;
  }

  #attempt(action: () => unknown): boolean {
    try {
      action();
      return true;
    } catch (error) {
      if (!(error instanceof LychgateError)) throw error;
      this.options.onRefusal?.(error);
      return false;
    }
  }
}
