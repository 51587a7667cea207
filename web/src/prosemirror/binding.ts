// Keeps one ProseMirror view and one editor in step. The editor is the truth: what the view shows comes from its events.

import type { Schema } from "prosemirror-model";
import { type EditorState, PluginKey, TextSelection, type Transaction } from "prosemirror-state";
import type { DecorationSet, EditorView } from "prosemirror-view";
import { type Editor, LychgateError, type Omissions, type Origin, type Update } from "../index.js";
import { Composition } from "./composition.js";
import { cursors } from "./cursors.js";
import { remark } from "./marks.js";
import { Mirror } from "./mirror.js";
import { patch } from "./patch.js";
import { type Ends, endsOf, type Steps, stepsOf, unreadSelection } from "./selection.js";
import { translate, unsupported } from "./translate.js";
import { typedBetween } from "./typed.js";

export interface BindingOptions {
  /** Told when the engine refuses what the writer or a transaction asked for, such as an indent past the last level. */
  onRefusal?: (error: LychgateError) => void;
  /** Told what a paste had to leave out. */
  onOmissions?: (omissions: Omissions) => void;
  /** Whether cells that are pasted into a table replace the content of those from the caret on. */
  fillCells?: boolean;
  /** Whether a typed `- ` or `1. ` starts a list, and an address that is typed or pasted over words makes a link. */
  autoFormat?: boolean;
}

/** What a transaction of the binding carries. */
export interface Shown {
  cursors: DecorationSet;
  highlights: DecorationSet;
  origin: Origin;
}

export interface BindingState extends Shown {
  binding: Binding;
  /** The transactions that have changed the view's document, and that the editor has not seen. */
  ahead: readonly Transaction[];
}

export const bindingKey = new PluginKey<BindingState>("lychgate");

/** Where the change that a transaction shows came from. It is undefined for one that the binding did not make. */
export const originOf = (transaction: Transaction): Origin | undefined =>
  (transaction.getMeta(bindingKey) as Shown | undefined)?.origin;

/** Whether a transaction shows another member's change, or was appended to one. Plugins that correct text skip these. */
export const isRemote = (transaction: Transaction): boolean =>
  originOf((transaction.getMeta("appendedTransaction") as Transaction | undefined) ?? transaction) === "remote";

const filtered = () => new LychgateError("filtered", "a plugin does not allow this change");

export class Binding {
  readonly mirror: Mirror;
  readonly composition: Composition;
  /** While the view takes the result of a host's transaction. Plugins have had their say, and may append no more. */
  isSettling = false;
  #view: EditorView | undefined;
  #isStale = false;
  #stopListening = () => {};
  /** The changes of the command that is running, and whether a plugin has filtered one of them out. */
  #command: { changes: NonNullable<Update["change"]>[]; isFiltered: boolean } | undefined;

  constructor(
    readonly editor: Editor,
    readonly options: BindingOptions,
    schema?: Schema,
  ) {
    this.mirror = new Mirror(editor.document, schema);
    this.composition = new Composition(editor);
    this.#rest();
  }

  /** Without a view it only notes that the document has changed, and then costs nothing more. */
  #rest(): void {
    this.#stopListening();
    this.#stopListening = this.editor.on("updates", () => {
      this.#isStale = true;
      this.#stopListening();
    });
  }

  /** Returns how to detach it. ProseMirror also detaches and attaches a view whenever its plugins change. */
  attach(view: EditorView): () => void {
    this.#stopListening();
    if (this.#isStale) this.mirror.readAll();
    this.#isStale = false;
    this.#stopListening = this.editor.on("updates", (updates) => this.#take(updates));
    let { isReadOnly } = this.editor;
    const stopWatchingAccess = this.editor.on("send", () => {
      if (isReadOnly === this.editor.isReadOnly) return;
      isReadOnly = !isReadOnly;
      this.#show("remote");
    });
    const removeLooks = this.mirror.looks.attach(view.root);
    this.#view = view;
    // A view cannot take a transaction while it is being made.
    queueMicrotask(() => this.#show("remote"));
    return () => {
      this.#view = undefined;
      stopWatchingAccess();
      this.#rest();
      this.composition.end();
      removeLooks();
    };
  }

  #take(updates: readonly Update[]): void {
    this.mirror.update(updates);
    const own = updates.filter(({ origin }) => origin !== "remote");
    for (const { change, origin } of own) if (change && origin === "local") this.#command?.changes.push(change);
    const hasOthers = updates.some(({ change, origin }) => change && origin === "remote");
    this.#show(hasOthers ? "remote" : (own[0]?.origin ?? "remote"), own.length > 0);
  }

  #show(origin: Origin, scrolls = false): void {
    const view = this.#view;
    if (!view) return;
    // A caret key may have moved the browser's selection a moment ago. Drawing would put it back.
    const unread = origin === "remote" && !scrolls && !this.#command ? unreadSelection(view) : undefined;
    if (view.composing && origin === "remote" && this.#disturbsComposition(view)) this.composition.commit(view);
    const transaction = view.state.tr;
    if (unread) transaction.setSelection(unread);
    patch(transaction, this.mirror.doc);
    // The two are equal. Sharing their nodes makes the next comparison short.
    this.mirror.doc = transaction.doc;
    if (!unread) this.#takeSelection(transaction);
    if (scrolls && view.hasFocus()) transaction.scrollIntoView();
    const before = bindingKey.getState(view.state)!;
    const highlights = this.mirror.highlights.after(transaction, before.highlights);
    const shown: Shown = { cursors: cursors(this.editor, transaction.doc), highlights, origin };
    view.dispatch(transaction.setMeta(bindingKey, shown).setMeta("addToHistory", false));
    if (bindingKey.getState(view.state) === before) this.#insist(view, transaction);
    if (unread) this.select(view.state.selection);
  }

  #disturbsComposition(view: EditorView): boolean {
    const trial = view.state.tr;
    patch(trial, this.mirror.doc);
    const { $head } = view.state.selection;
    return !trial.doc.resolve(trial.mapping.map($head.pos)).parent.eq($head.parent);
  }

  /** A plugin has filtered out what the document already holds. The view shows it all the same. */
  #insist(view: EditorView, transaction: Transaction): void {
    if (this.#command && transaction.docChanged) this.#command.isFiltered = true;
    // ProseMirror has no public way past a filter.
    const state = view.state as EditorState & { applyInner(transaction: Transaction): EditorState };
    view.updateState(state.applyInner(transaction));
  }

  #takeSelection(transaction: Transaction): void {
    const { doc } = transaction;
    const [own, shown] = [this.editor.selection(), stepsOf(doc, transaction.selection)];
    if (!own || (own.position === shown.position && own.length === shown.length)) return;
    const { anchor, head } = endsOf(doc, this.editor.document, own);
    transaction.setSelection(TextSelection.between(doc.resolve(anchor), doc.resolve(head)));
  }

  /** Passes on what ProseMirror did by itself. */
  follow(view: EditorView, before: EditorState): void {
    const { doc, selection, storedMarks } = view.state;
    const { ahead } = bindingKey.getState(view.state)!;
    if (ahead.length > 0) return this.#catchUp(view, ahead);
    if (doc !== before.doc || doc !== this.mirror.doc) return;
    if (!selection.eq(before.selection)) this.select(selection);
    if (!storedMarks || storedMarks === before.storedMarks || !selection.empty) return;
    const marks = before.storedMarks ?? selection.$head.marks();
    this.#attempt(() => remark(this.select(selection), marks, storedMarks).forEach((each) => this.editor.apply(each)));
  }

  #catchUp(view: EditorView, ahead: readonly Transaction[]): void {
    const { doc, selection } = view.state;
    // The view waits until the editor has both the text and the selection, or it would move the caret in between.
    this.#view = undefined;
    let refusal: LychgateError | undefined;
    try {
      this.#applyAhead(ahead, selection.head);
      if (doc.content.size === this.mirror.doc.content.size) this.select(selection);
    } catch (error) {
      if (!(error instanceof LychgateError)) throw error;
      refusal = error;
    } finally {
      this.#view = view;
      this.#settle();
    }
    if (refusal) this.options.onRefusal?.(refusal);
  }

  #applyAhead(ahead: readonly Transaction[], caret: number): void {
    const old = this.mirror.doc;
    if (!ahead[0]!.before.eq(old)) throw unsupported("change a document that is out of date");
    if (ahead.some((transaction) => transaction.getMeta("composition") === undefined)) {
      const operations = translate(ahead, this.editor.document);
      if (operations.length > 0) this.editor.apply(operations[1] ? { optype: "Batch", operations } : operations[0]!);
      return;
    }
    // The marks that a browser gives composed text mean nothing.
    const typed = typedBetween(old, ahead.at(-1)!.doc, caret);
    if (!typed) return;
    const steps = stepsOf(old, { anchor: typed.from, head: typed.to });
    const operation = typed.text ? { optype: "Type" as const, text: typed.text } : { optype: "Backspace" as const };
    if (typed.text || steps.length) this.editor.apply({ ...operation, ...steps }, { time: performance.now() });
  }

  #settle(): void {
    const wasSettling = this.isSettling;
    this.isSettling = true;
    try {
      this.#show("local");
    } finally {
      this.isSettling = wasSettling;
    }
  }

  /** Gives the editor a selection of the view, and returns it in steps. */
  select(selection: Ends): Steps {
    const steps = stepsOf(this.mirror.doc, selection);
    if (this.mirror.doc.childCount > 0) this.editor.select(steps.position, steps.length);
    return steps;
  }

  /** Asks the host's plugins about a change beforehand, and tells `onRefusal` if one filters it out. */
  allows(state: EditorState, make: () => Transaction): boolean {
    const filters = state.plugins.filter(({ spec }) => spec.filterTransaction && spec.key !== bindingKey);
    if (filters.length === 0) return true;
    const transaction = make();
    if (filters.every((plugin) => plugin.spec.filterTransaction!.call(plugin, transaction, state))) return true;
    this.options.onRefusal?.(filtered());
    return false;
  }

  /** Lets the engine edit first, at the view's selection or at another. Returns whether it did. */
  edit(action: (steps: Steps, editor: Editor) => unknown, at?: Ends): boolean {
    const view = this.#view;
    if (!view) return false;
    if (!view.composing && !at) this.composition.end();
    const [{ doc }, outer] = [view.state, this.#command];
    const command: NonNullable<typeof outer> = (this.#command = { changes: [], isFiltered: false });
    try {
      return this.#attempt(() => {
        action(this.select(at ?? view.state.selection), this.editor);
        if (!command.isFiltered || command.changes.length === 0) return;
        for (const { author, serial } of command.changes.splice(0).reverse()) this.editor.revert({ author, serial });
        throw filtered();
      });
    } finally {
      // An edit without events can still move the caret, or change what a toolbar shows.
      if (view.state.doc === doc || this.#hasMovedSelection(view)) this.#show("local");
      this.#command = outer;
    }
  }

  #hasMovedSelection({ state }: EditorView): boolean {
    const [own, shown] = [this.editor.selection(), stepsOf(state.doc, state.selection)];
    return own !== undefined && (own.position !== shown.position || own.length !== shown.length);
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
