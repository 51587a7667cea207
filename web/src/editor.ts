import { bytes, count, fromJson, isCount, isLength, limit, signed, string, toJson } from "./boundary.js";
import { DocumentView } from "./document.js";
import type { LychgateError } from "./errors.js";
import { Inbox } from "./inbox.js";
import { engine } from "./init.js";
import { type EditorEvents, Listeners } from "./listeners.js";
import { engineOf, type Past } from "./past.js";
import type * as Engine from "./wasm/engine.js";
import type {
  Authorship,
  Change,
  Grave,
  Omissions,
  Operation,
  Paste,
  Position,
  Presence,
  Selection,
  SelectionFormat,
  Undelivered,
} from "./wasm/types.js";

/** Names a change on every replica. */
export type ChangeId = Change["id"];

export type FileFormat = "odt" | "ott" | "fodt";

/** What a member may change, and the name that the host knows them by. */
export interface Permit {
  role: "read" | "comment" | "suggest" | "edit";
  name?: string;
}

export interface ApplyOptions {
  /** When it was typed, in milliseconds on any clock. Keystrokes that are close in time are one undo step. */
  time?: number;
  /** False keeps it off the undo stack. */
  undoable?: boolean;
}

/**
 * One member's replica of a document, with their undo stack.
 *
 * Edits apply at once, and wait to be sent until the host calls `pollMessage`. Refusals are thrown as `LychgateError`.
 */
export class Editor {
  /** Each editor of a session needs an id of its own. */
  readonly member: number;
  readonly document: DocumentView;
  /** Whether updates list their primitives. Spelling them out costs more than most edits. */
  tellsPrimitives = false;

  readonly #engine: Engine.Editor;
  readonly #listeners = new Listeners();
  readonly #inbox = new Inbox();
  #holds = 0;
  #isFreed = false;
  readonly #held: Uint8Array[] = [];

  private constructor(inner: Engine.Editor) {
    this.#engine = inner;
    this.member = inner.member();
    this.document = new DocumentView(inner);
  }

  /** Opens an .odt, .ott or .fodt file. To work with others, open the same bytes as the sequencer did. */
  static open(file: Uint8Array | ArrayBuffer, member: number): Editor {
    return new Editor(engine().Editor.open(bytes(file), count(member)));
  }

  /** Starts a document from the content of an `office:text`. */
  static fromXml(xml: string, member: number): Editor {
    return new Editor(engine().Editor.from_xml(string(xml), count(member)));
  }

  /** An empty document with the usual styles. */
  static empty(member: number): Editor {
    return new Editor(engine().Editor.empty(count(member)));
  }

  /** Joins a running session from its sequencer's snapshot. */
  static join(snapshot: Uint8Array | ArrayBuffer, member: number): Editor {
    return new Editor(engine().Editor.join(bytes(snapshot), count(member)));
  }

  /** The editor that `snapshot` saved. */
  static restore(snapshot: Uint8Array | ArrayBuffer): Editor {
    return new Editor(engine().Editor.restore(bytes(snapshot)));
  }

  /** The editor after a crash, from what `startJournal` and `pollJournal` gave. Cut the journal to `soundBytes`. */
  static recover(snapshot: Uint8Array, journal: Uint8Array): { editor: Editor; soundBytes: number } {
    const sound = new Uint32Array(1);
    return {
      editor: new Editor(engine().Editor.recover(bytes(snapshot), bytes(journal), sound)),
      soundBytes: sound[0]!,
    };
  }

  /** Frees its memory now, and not when it is collected. It cannot be used afterwards. */
  free(): void {
    if (!this.#isFreed) this.#engine.free();
    this.#isFreed = true;
  }

  /** Calls `listener` before the method that caused the event returns. Returns how to stop. */
  on<Name extends keyof EditorEvents>(name: Name, listener: EditorEvents[Name]): () => void {
    const remove = this.#listeners.add(name, listener);
    if (name === "updates") this.#engine.watch(true);
    return remove;
  }

  #told<T>(result: T): T {
    this.#engine.tell_updates(this.#inbox, this.tellsPrimitives);
    this.#listeners.tell(this.#inbox.drain());
    return result;
  }

  save(format: FileFormat = "odt"): Uint8Array {
    return this.#engine.save(string(format));
  }

  /** The bytes of a picture or another part, by the path that the document names it with. */
  part(path: string): Uint8Array | undefined {
    return this.#engine.part(string(path));
  }

  /** A selection as the `odf` of a `Paste`. */
  copy(position: Position, length: number): string {
    return this.#engine.copy(toJson(position), signed(length));
  }

  copyHtml(position: Position, length: number): string {
    return this.#engine.copy_html(toJson(position), signed(length));
  }

  copyText(position: Position, length: number): string {
    return this.#engine.copy_text(toJson(position), signed(length));
  }

  /** What a paste would leave out. Ask first, to fetch the missing pictures. */
  pasteOmissions(paste: Paste): Omissions {
    return this.document.query({ view: "pasteOmissions", paste: { ...paste, optype: undefined } as Paste });
  }

  /** Applies an operation as one change, and as one undo step unless a group is open. */
  apply(operation: Operation, options?: ApplyOptions): ChangeId {
    const serial =
      options?.undoable === false
        ? this.#engine.apply_without_undo(toJson(operation))
        : (this.#applyKeystroke(operation, options?.time) ?? this.#engine.apply(toJson(operation), options?.time));
    return this.#told({ author: this.member, serial });
  }

  /** Passes the commonest operations without JSON. Anything unusual about one is left to the engine's parser. */
  #applyKeystroke(operation: Operation, time: number | undefined): number | undefined {
    if (typeof operation !== "object" || !operation || !("position" in operation) || !isCount(operation.position))
      return undefined;
    // WebAssembly would take half a surrogate pair for U+FFFD.
    if ("text" in operation && /\p{Surrogate}/u.test(operation.text ?? "")) return undefined;
    const fields = Object.keys(operation).length;
    if (operation.optype === "Type" && typeof operation.text === "string") {
      const length = operation.length ?? 0;
      if (fields !== ("length" in operation ? 4 : 3) || !isLength(length)) return undefined;
      return this.#engine.apply_type(operation.position, length, operation.text, time);
    }
    if (operation.optype === "InsertText" && fields === 3 && typeof operation.text === "string") {
      return this.#engine.apply_insert_text(operation.position, operation.text, time);
    }
    if (operation.optype === "RemoveText" && fields === 3 && isCount(operation.length)) {
      return this.#engine.apply_remove_text(operation.position, operation.length, time);
    }
    return undefined;
  }

  /** Makes every edit of the text from now on a suggestion. A date is of the form `2025-03-01T09:30:00Z`. */
  startSuggesting(author: string, date?: string): void {
    this.#engine.start_suggesting(string(author), date === undefined ? undefined : string(date));
  }

  /** Makes edits direct again. */
  stopSuggesting(): void {
    this.#engine.stop_suggesting();
  }

  /** The author whose suggestions this editor's edits are, if they are any. */
  get suggesting(): string | undefined {
    return this.document.query({ view: "suggesting" });
  }

  /** A read-only copy of the document with all tracked changes accepted. It is no member of the session. */
  withAllAccepted(): Editor {
    return new Editor(this.#engine.with_all_accepted());
  }

  /** The same with all rejected. */
  withAllRejected(): Editor {
    return new Editor(this.#engine.with_all_rejected());
  }

  /** The primitives that an operation would be lowered to, as lines for people. Nothing changes. */
  lower(operation: Operation): string[] {
    return fromJson(this.#engine.lower(toJson(operation)));
  }

  /** Takes back this member's last step that still shows. Returns whether there was one. */
  undo(): boolean {
    return this.#told(this.#engine.undo());
  }

  redo(): boolean {
    return this.#told(this.#engine.redo());
  }

  /** Takes back exactly one step, even one of which nothing is left in sight. */
  undoOne(): boolean {
    return this.#told(this.#engine.undo_one());
  }

  redoOne(): boolean {
    return this.#told(this.#engine.redo_one());
  }

  get undoDepth(): number {
    return this.#engine.undo_depth();
  }

  get redoDepth(): number {
    return this.#engine.redo_depth();
  }

  /** All edits until the matching `endGroup` are one undo step. Groups nest. */
  beginGroup(): void {
    this.#engine.begin_group();
  }

  endGroup(): void {
    this.#told(this.#engine.end_group());
  }

  /** Keeps only the newest steps undoable; by default, all. */
  setUndoLimit(steps: number | undefined): void {
    this.#engine.set_undo_limit(limit(steps));
  }

  /** Typing with shorter pauses than this is one undo step. The default is 500. */
  setTypingPause(milliseconds: number): void {
    this.#engine.set_typing_pause(milliseconds);
  }

  /** Every member's changes that can still be reverted, in the order of history. */
  changes(): Change[] {
    return this.document.query({ view: "changes" });
  }

  /** Takes back any member's change and leaves the later ones in place. */
  revert(change: ChangeId): ChangeId {
    return this.#told({ author: this.member, serial: this.#engine.revert(toJson(change)) });
  }

  /** Makes the document that of a past revision, in one change and one undo step. */
  restoreRevision(past: Past): ChangeId {
    return this.#told({ author: this.member, serial: this.#engine.restore_revision(engineOf(past)) });
  }

  /** Who wrote what lies between some steps, as far back as history reaches. */
  authors(start = 0, end = this.document.stepCount): Authorship[] {
    return this.document.query({ view: "authors", start: count(start), end: count(end) });
  }

  /** What was removed and can still come back. */
  graveyard(): Grave[] {
    return this.document.query({ view: "graveyard" });
  }

  /** Sets this member's selection, which the others see. A negative length runs backwards. */
  select(position: Position, length = 0): void {
    this.#told(this.#engine.select(toJson(position), signed(length)));
  }

  deselect(): void {
    this.#told(this.#engine.deselect());
  }

  selection(member = this.member): Selection | undefined {
    return this.document.query({ view: "selection", member: count(member) });
  }

  /** By member, with this one's. */
  selections(): Map<number, Selection> {
    return new Map(this.document.query({ view: "selections" }));
  }

  /** What a selection has, for a toolbar. At a caret it is what typing would give. */
  selectionFormat(position: Position, length = 0): SelectionFormat {
    return this.document.query({ view: "selectionFormat", position, length: signed(length) });
  }

  /** Starts to follow a position through all edits. Returns a marker. */
  mark(position: Position): number {
    return fromJson(this.#engine.mark(toJson(position)));
  }

  markedPosition(marker: number): number | undefined {
    return this.#engine.marked_position(toJson(marker));
  }

  unmark(marker: number): void {
    this.#engine.unmark(toJson(marker));
  }

  /** Tells the others this member's name and colour. */
  setPresence(presence: Presence | undefined): void {
    this.#told(this.#engine.set_presence(toJson(presence)));
  }

  presence(member = this.member): Presence | undefined {
    return this.document.query({ view: "presence", member: count(member) });
  }

  presences(): Map<number, Presence> {
    return new Map(this.document.query({ view: "presences" }));
  }

  /** The next message for the sequencer. While offline, do not call it: the edits wait. */
  pollMessage(): Uint8Array | undefined {
    return this.#engine.poll_message();
  }

  /** Takes a message from the sequencer. */
  receive(message: Uint8Array | ArrayBuffer): void {
    if (this.#holds > 0) return void this.#held.push(new Uint8Array(bytes(message)));
    try {
      this.#engine.receive(bytes(message));
    } finally {
      this.#told(undefined);
    }
  }

  /** Makes `receive` queue its messages until the returned function is called, as during an IME composition. */
  holdMessages(): () => void {
    let isHolding = true;
    this.#holds++;
    return () => {
      if (isHolding && --this.#holds === 0) this.#receiveHeld();
      isHolding = false;
    };
  }

  #receiveHeld(): void {
    try {
      for (const message of this.#held.splice(0)) this.#engine.receive(message);
    } catch (error) {
      if (this.#listeners.error.length === 0) throw error;
      queueMicrotask(() => this.#listeners.error.forEach((listener) => listener(error as LychgateError)));
    } finally {
      this.#told(undefined);
    }
  }

  /** Starts the exchange afresh. Call it on every new connection, and when an acknowledgement is overdue. */
  reconnect(): void {
    this.#held.length = 0;
    this.#told(this.#engine.reconnect());
  }

  /** Whether the sequencer has stored all of this member's changes. */
  get isAcknowledged(): boolean {
    return this.#engine.is_acknowledged();
  }

  /** The newest revision that has arrived. */
  get revision(): number {
    return this.#engine.revision();
  }

  /** After `tooOld`, the changes that did not arrive, and where their content stands. */
  undelivered(): Undelivered[] {
    return this.document.query({ view: "undelivered" });
  }

  /** While it is on, edits are refused with `readOnly`. */
  setReadOnly(isReadOnly: boolean): void {
    this.#told(this.#engine.set_read_only(isReadOnly));
  }

  /** Has edits that it does not cover refused with `notPermitted`, and puts its name on new comments. */
  setPermit(permit: Permit | undefined): void {
    this.#engine.set_permit(toJson(permit?.role), string(permit?.name ?? ""));
  }

  get isReadOnly(): boolean {
    return this.#engine.is_read_only();
  }

  /** All of this editor, with its unsent changes and its undo stack. */
  snapshot(): Uint8Array {
    return this.#engine.snapshot();
  }

  /** Returns a snapshot, and starts an empty journal on it. */
  startJournal(): Uint8Array {
    return this.#engine.start_journal();
  }

  /** Bytes to append to the journal. */
  pollJournal(): Uint8Array | undefined {
    return this.#engine.poll_journal();
  }

  /** Equal on replicas with the same history. It takes constant time. */
  digest(): string {
    return this.#engine.digest();
  }

  /** Equal on replicas that show the same. It takes a pass over the document. */
  contentDigest(): string {
    return this.#engine.content_digest();
  }
}
