// Writes one editor's journal to the shelf.

import { Editor } from "../editor.js";
import type { Entry, Held, Shelf } from "./shelf.js";

/** What others wrote can be fetched again, so it is written only so often. */
const LAZY_TIME = 1000;
/** A new snapshot is taken once the journal has so many parts, or outgrows the old one. */
const MOST_PARTS = 2000;
const LEAST_JOURNAL_BYTES = 64 << 10;

export class Journal {
  /** False while writes fail, as when the disk is full. */
  isSound = true;
  /** Settles when all that was given to the shelf is written, or has failed. */
  written: Promise<void> = Promise.resolve();

  #parts = 0;
  #roomBytes = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isClosed = false;

  constructor(
    private readonly shelf: Shelf,
    private readonly held: Held,
    private readonly editor: Editor,
    private readonly onSoundness: () => void,
  ) {
    this.#restart();
  }

  static async recover(shelf: Shelf, { entry }: Held): Promise<Editor> {
    const [snapshot = new Uint8Array(), ...pieces] = await shelf.parts(entry);
    return Editor.recover(snapshot, new Uint8Array(await new Blob(pieces as BlobPart[]).arrayBuffer())).editor;
  }

  get entry(): Entry {
    return this.held.entry;
  }

  /** Writes the member's own work, and the news that it is acknowledged, at once. */
  keepUp(): void {
    if (this.isSound && (this.held.entry.hasUnsentWork || !this.editor.isAcknowledged)) this.write();
    else this.#timer ??= setTimeout(() => this.write(), LAZY_TIME);
  }

  write(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#isClosed) return;
    if (!this.isSound) return this.#restart();
    const piece = this.editor.pollJournal();
    if (!piece) return;
    this.#put(piece);
    this.#roomBytes -= piece.length;
    if (this.#roomBytes < 0 || this.#parts > MOST_PARTS) this.#restart();
  }

  /** Notes something beside the journal. */
  mark(facts: Partial<Entry>): void {
    if (this.#isClosed) return;
    const updated = this.shelf.update(Object.assign(this.held.entry, facts)).catch(() => {});
    this.written = Promise.all([this.written, updated]).then(() => {});
  }

  /** Leaves the editor to the next tab, or removes it. */
  async close(remove: boolean): Promise<void> {
    if (!remove) this.write();
    this.#isClosed = true;
    clearTimeout(this.#timer);
    await (remove ? this.shelf.remove(this.held.entry).catch(() => {}) : this.written);
    this.held.release();
    await this.held.released;
  }

  #restart(): void {
    let snapshot;
    try {
      snapshot = this.editor.startJournal();
    } catch {
      // An editor that is out of step gives no snapshot. Its old journal goes on.
      this.#roomBytes = Infinity;
      return;
    }
    this.#parts = 0;
    this.#roomBytes = Math.max(snapshot.length, LEAST_JOURNAL_BYTES);
    this.#put(snapshot);
  }

  #put(part: Uint8Array): void {
    const index = this.#parts++;
    this.held.entry.hasUnsentWork = !this.editor.isAcknowledged;
    if (this.held.entry.hasUnsentWork) this.held.entry.hasWritten = true;
    this.written = this.shelf.write(this.held.entry, index, part).then(
      // Only a snapshot makes up for a piece that is missing.
      () => void (index === 0 && this.#setSound(true)),
      () => this.#setSound(false),
    );
  }

  #setSound(isSound: boolean): void {
    if (isSound === this.isSound) return;
    this.isSound = isSound;
    this.onSoundness();
  }
}
