import { bytes, count, fromJson, limit, string, toJson } from "./boundary.js";
import { DocumentView } from "./document.js";
import type { FileFormat } from "./editor.js";
import { engine } from "./init.js";
import type * as Engine from "./wasm/engine.js";
import type { Proposal } from "./wasm/types.js";

/** What a member may do: all, only read, or what a function allows. That returns a reason to refuse a change. */
export type Access = "write" | "read" | ((proposal: Proposal) => string | undefined);

/**
 * Validates, transforms and orders the changes of one document's members.
 *
 * After each `receive`, store what `pollLog` gives, call `confirmStored`, and send each of the `members` what
 * `pollMessage` has for them.
 */
export class Sequencer {
  readonly document: DocumentView;
  readonly #engine: Engine.Sequencer;
  #isFreed = false;

  private constructor(inner: Engine.Sequencer, identity?: Uint8Array) {
    this.#engine = identity ? inner.with_identity(bytes(identity)) : inner;
    this.document = new DocumentView(this.#engine);
  }

  /** An `identity` tells this session from others that start on the same file. Members must then `join`. */
  static open(file: Uint8Array | ArrayBuffer, identity?: Uint8Array): Sequencer {
    return new Sequencer(engine().Sequencer.open(bytes(file)), identity);
  }

  /** Starts a session on the content of an `office:text`. */
  static fromXml(xml: string, identity?: Uint8Array): Sequencer {
    return new Sequencer(engine().Sequencer.from_xml(string(xml)), identity);
  }

  /** Starts a session on an empty document with the usual styles. */
  static empty(identity?: Uint8Array): Sequencer {
    return new Sequencer(engine().Sequencer.empty(), identity);
  }

  /** Carries on from a snapshot and the stored log. Cut the log to `soundBytes` before appending to it. */
  static restore(snapshot: Uint8Array, log: Uint8Array): { sequencer: Sequencer; soundBytes: number } {
    const sound = new Uint32Array(1);
    const sequencer = new Sequencer(engine().Sequencer.restore(bytes(snapshot), bytes(log), sound));
    return { sequencer, soundBytes: sound[0]! };
  }

  /** Frees its memory now, and not when it is collected. It cannot be used afterwards. */
  free(): void {
    if (!this.#isFreed) this.#engine.free();
    this.#isFreed = true;
  }

  /** For joiners and for `restore`. All must be confirmed as stored. */
  snapshot(): Uint8Array {
    return this.#engine.snapshot();
  }

  save(format: FileFormat = "odt"): Uint8Array {
    return this.#engine.save(string(format));
  }

  /** Takes a message from a member whom the host has authenticated. A refused change ends their session. */
  receive(sender: number, message: Uint8Array | ArrayBuffer, access: Access = "write"): void {
    if (access === "write") return this.#engine.receive(count(sender), bytes(message));
    if (typeof access !== "function") return this.#engine.receive_read_only(count(sender), bytes(message));
    const judge = (proposal: string) => {
      // An exception must not pass through the engine, which would be left half way.
      try {
        return access(fromJson(proposal))?.toString();
      } catch (error) {
        return String(error);
      }
    };
    this.#engine.receive_with_veto(count(sender), bytes(message), { judge });
  }

  /** The new log records, and the last revision among them. */
  pollLog(): { records: Uint8Array; revision: number } | undefined {
    const records = this.#engine.poll_log();
    return records && { records, revision: fromJson(this.#engine.polled_revision()) };
  }

  /** All up to `revision` is stored, and may be acknowledged and passed on. */
  confirmStored(revision: number): void {
    this.#engine.confirm_stored(toJson(revision));
  }

  pollMessage(member: number): Uint8Array | undefined {
    return this.#engine.poll_message(count(member));
  }

  /** The members who have sent something since they were last disconnected. */
  members(): number[] {
    return fromJson(this.#engine.members());
  }

  /** Forgets a member's connection and takes their cursor away. */
  disconnect(member: number): void {
    this.#engine.disconnect(count(member));
  }

  get revision(): number {
    return this.#engine.revision();
  }

  /** The oldest revision from which a member can catch up without the host's log. */
  get oldestRevision(): number {
    return this.#engine.oldest_revision();
  }

  /** Keeps at least so many revisions undoable, and trims the rest now and then. By default it keeps all. */
  setRetention(revisions: number | undefined): void {
    this.#engine.set_retention(limit(revisions));
  }

  /** Makes all changes up to `horizon` final. */
  trim(horizon: number): void {
    this.#engine.trim(toJson(horizon));
  }

  /** Says that the host keeps the log, and answers `pollRecall`. */
  setRecall(isOn: boolean): void {
    this.#engine.set_recall(isOn);
  }

  /** A member who was long away, and needs the log's records after a revision. */
  pollRecall(): { member: number; after: number } | undefined {
    const request = fromJson<[number, number] | undefined>(this.#engine.poll_recall());
    return request && { member: request[0], after: request[1] };
  }

  /** Answers `pollRecall`. No records means that they are not kept. */
  recall(member: number, records: Uint8Array): void {
    this.#engine.recall(count(member), bytes(records));
  }

  digest(): string {
    return this.#engine.digest();
  }

  contentDigest(): string {
    return this.#engine.content_digest();
  }
}
