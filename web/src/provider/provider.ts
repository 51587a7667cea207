// Keeps one editor in step with the server, through any number of connections.

import { Editor, type Permit } from "../editor.js";
import { LychgateError } from "../errors.js";
import { init } from "../init.js";
import type { Welcome } from "./connection.js";
import { Journal } from "./journal.js";
import { Line } from "./line.js";
import { afterClosings, announceSignOut, noteClosing, onSignOut } from "./neighbours.js";
import type { Closed, CloseOptions, ProviderOptions, Status } from "./options.js";
import { type Held, holdsOnlyCopy, scopeOf, Shelf } from "./shelf.js";

/** Edits that come faster than this share a message, which keeps a script under the server's limit. */
const SENDING_PAUSE = 10;
/** After these the server's document is not the one that this editor has followed, as when a backup was restored. */
const ESTRANGED = ["noDocument", "unknownMember", "refused", "outOfStep"];
/** After these another token may help. */
const RESUMABLE = ["unauthorized", "forbidden", "readOnly"];

export class Provider {
  /**
   * The editor, with all that the server had when it connected. If the server cannot be reached, it is the one from
   * this browser's store. Rejects if the provider ends without either.
   */
  readonly ready: Promise<Editor>;

  readonly #options: ProviderOptions;
  readonly #line: Line;
  readonly #listeners = new Set<(status: Status) => void>();
  readonly #stop = new AbortController();
  readonly #started: Promise<void>;
  /** It delivers the work of a tab that was closed, and nobody sees its editor. */
  readonly #isCourier: boolean;
  #settle!: { resolve(editor: Editor): void; reject(error: LychgateError): void };
  #status: Status = { state: "connecting", isSaved: true, isKept: false };
  #told = this.#status;
  #editor: Editor | undefined;
  #scope = "";
  #shelf: Shelf | undefined;
  #journal: Journal | undefined;
  /** The welcome of a connection on which the editor has not caught up yet, and whether the greeting was answered. */
  #catchingUp: { welcome: Welcome; isAnswered: boolean } | undefined;
  #closed: Promise<Closed> | undefined;
  #stopDelivering: (() => void) | undefined;
  #isGivenOut = false;
  #hasArrived = false;
  #hasWritten = false;
  #isLost = false;
  #isNoted = false;
  #isSending = false;

  constructor(options: ProviderOptions);
  /** @internal Delivers the work of a tab that was closed. */
  constructor(options: ProviderOptions, left: Held);
  constructor(options: ProviderOptions, left?: Held) {
    [this.#options, this.#isCourier] = [options, left !== undefined];
    this.ready = new Promise((resolve, reject) => (this.#settle = { resolve, reject }));
    this.ready.catch(() => {});
    this.#line = new Line(options, this.#stop.signal, {
      onWelcome: (welcome, snapshot) => this.#welcome(welcome, snapshot),
      onMessage: (message) => this.#receive(message),
      onLoss: (error) => this.#lose(error),
      onEnd: (error, wasDeleted) => this.#end(error, wasDeleted),
    });
    this.#started = this.#start(left).catch((error: unknown) => this.#end(asError(error)));
  }

  /** Whether this browser holds the only copy of any of a person's edits. Ask before `signOut`. */
  static async hasUnsentWork(person = ""): Promise<boolean> {
    const shelf = await Shelf.open("");
    return (await shelf?.entriesOf(person).finally(() => shelf.close()))?.some(holdsOnlyCopy) ?? false;
  }

  /** Removes all that this browser stores for a person, unsent work too, and ends their providers in all tabs. */
  static async signOut(person = ""): Promise<void> {
    const shelf = await Shelf.open("");
    if (!shelf) return;
    announceSignOut(person);
    await Promise.all((await shelf.entriesOf(person)).map((entry) => shelf.takeAway(entry))).finally(() =>
      shelf.close(),
    );
  }

  get status(): Status {
    const [isSaved, isKept] = [!this.#isLost && this.#isAcknowledged, this.#journal?.isSound ?? false];
    if (isSaved !== this.#status.isSaved || isKept !== this.#status.isKept)
      this.#status = { ...this.#status, isSaved, isKept };
    return this.#status;
  }

  /** Calls `listener` now, and whenever the status changes. Returns how to stop. */
  onStatus(listener: (status: Status) => void): () => void {
    this.#listeners.add(listener);
    listener(this.status);
    return () => void this.#listeners.delete(listener);
  }

  /** Tries again after it has ended for its token, with a new one or with the same function. Tells whether it can. */
  resume(token = this.#line.tokens.source): boolean {
    const { state, error } = this.#status;
    if (state !== "ended" || !RESUMABLE.includes(error!.code) || !this.#isGivenOut || this.#closed) return false;
    this.#line.tokens.source = token;
    this.#line.open();
    this.#tell({ state: "connecting", error: undefined });
    return true;
  }

  /**
   * Delivers what is unsent if the server can be reached, and disconnects. The editor stays in the browser's store for
   * next time, unless `discard` gives it up.
   */
  close(options: CloseOptions = {}): Promise<Closed> {
    return this.#closeWith(new LychgateError("closed", "the provider is closed"), options);
  }

  #closeWith(error: LychgateError, { discard = false, timeout = 30_000 }: CloseOptions): Promise<Closed> {
    if (this.#closed) return this.#closed;
    const done = (this.#closed = this.#close(error, discard, timeout));
    if (this.#shelf && !this.#isCourier) {
      noteClosing({ scope: this.#scope, hurry: () => this.status.isKept && this.#stopDelivering?.(), done });
    }
    return done;
  }

  async #close(error: LychgateError, discard: boolean, timeout: number): Promise<Closed> {
    const wasSound = !this.#hasEnded || RESUMABLE.includes(this.#status.error!.code);
    if (!discard && !this.#hasEnded && !this.#isAcknowledged) await this.#deliver(timeout);
    this.#end(error);
    this.#stop.abort();
    const [{ isSaved }, undelivered] = [this.status, this.#undelivered()];
    const journal = this.#journal;
    this.#journal = undefined;
    await journal?.close(discard);
    // The start lets go of what it has taken once it sees that the provider has ended.
    if (this.#shelf) await this.#started;
    if (discard && wasSound && !this.#isCourier) {
      for await (const { entry, release } of this.#shelf?.unused() ?? []) {
        if (!holdsOnlyCopy(entry)) await this.#shelf?.remove(entry).catch(() => {});
        release();
      }
    }
    this.#shelf?.close();
    return { isSaved, isKept: !discard && (journal?.isSound ?? false), undelivered };
  }

  /** A server that has just gone may have a successor, so one failure is not the end. */
  #deliver(timeout: number): Promise<void> {
    return new Promise((resolve) => {
      const [timer, losses] = [setTimeout(() => stop(), timeout), this.#line.losses];
      const listener = () => (this.#isAcknowledged || this.#hasEnded || this.#line.losses > losses + 1) && stop();
      const stop = (this.#stopDelivering = () => {
        clearTimeout(timer);
        this.#listeners.delete(listener);
        resolve();
      });
      this.#listeners.add(listener);
      this.#line.hurry();
    });
  }

  #undelivered(): Closed["undelivered"] {
    try {
      return this.#editor?.undelivered() ?? [];
    } catch {
      return [];
    }
  }

  get #hasEnded(): boolean {
    return this.#status.state === "ended";
  }

  get #isAcknowledged(): boolean {
    try {
      return this.#editor?.isAcknowledged ?? true;
    } catch {
      // The host has freed the editor.
      return this.#status.isSaved;
    }
  }

  async #start(left: Held | undefined): Promise<void> {
    const { url, person = "", store = true, patience = 4000 } = this.#options;
    this.#scope = scopeOf(new URL(url, globalThis.location?.href), person);
    await init();
    if (store && !left) await afterClosings(this.#scope);
    // A browser may forbid storage. `isKept` then tells so.
    const shelf = store ? await Shelf.open(this.#scope).catch(() => undefined) : undefined;
    if (this.#hasEnded) {
      shelf?.close();
      return left?.release();
    }
    if ((this.#shelf = shelf)) {
      const signOut = () =>
        void this.#closeWith(new LychgateError("signedOut", "the person has signed out"), { discard: true });
      onSignOut(person, signOut, this.#stop.signal);
      await this.#recover(shelf, left);
    }
    if (left && !this.#editor) throw new LychgateError("unreadable", "the stored editor cannot be read");
    if (this.#hasEnded) return;
    // A network that hangs must not keep a person from their stored work.
    if (this.#editor) setTimeout(() => this.#journal && this.#giveOut(), patience);
    this.#line.open();
  }

  async #recover(shelf: Shelf, left: Held | undefined): Promise<void> {
    for await (const held of left ? [left] : shelf.unused()) {
      const editor = this.#hasEnded ? undefined : await Journal.recover(shelf, held).catch(() => undefined);
      if (!editor || this.#hasEnded) {
        // It may be of a newer release, so it stays.
        held.release();
        editor?.free();
        continue;
      }
      const { ticket, hasWritten = true, isLost = false, permit } = held.entry;
      [this.#hasWritten, this.#isLost] = [hasWritten, isLost];
      if (permit) obey(editor, permit, this.#options.person);
      this.#journal = new Journal(shelf, held, editor, () => this.#tell());
      return this.#adopt(editor, ticket);
    }
  }

  /** Several tabs may have been closed, and only one be opened again. A copy goes once the server has all of it. */
  async #deliverLeftWork(): Promise<void> {
    for await (const held of this.#shelf?.unused(this.#journal?.entry) ?? []) {
      const courier = new Provider({ ...this.#options, token: this.#line.tokens.source }, held);
      await new Promise<void>((resolve) => {
        courier.onStatus(({ state, isSaved }) => (state === "ended" || (state === "online" && isSaved)) && resolve());
        this.onStatus(({ state }) => state === "ended" && resolve());
      });
      const { state, isSaved } = courier.status;
      const isStranded = state === "ended" && (courier.#editor ? !isSaved : holdsOnlyCopy(held.entry));
      await courier.close({ discard: state === "online" && isSaved, timeout: 0 });
      courier.#editor?.free();
      if (this.#hasEnded) return;
      if (isStranded) this.#tell({ hasStrandedWork: true });
    }
  }

  #adopt(editor: Editor, ticket: string): void {
    this.#editor = editor;
    this.#line.returning = { member: editor.member, ticket };
    const stops = [editor.on("send", () => this.#note()), editor.on("error", (error) => this.#end(error))];
    this.#stop.signal.addEventListener("abort", () => stops.forEach((stop) => stop()));
    this.#tell();
  }

  #giveOut(): void {
    this.#isGivenOut = true;
    this.#settle.resolve(this.#editor!);
  }

  #welcome(welcome: Welcome, snapshot: Uint8Array): void {
    try {
      if (!this.#editor) this.#adopt(Editor.join(snapshot, welcome.member), welcome.ticket);
      const editor = this.#editor!;
      // Sending them would end the session, and they may yet be welcome with another token.
      if (welcome.readOnly && !editor.isAcknowledged)
        throw new LychgateError("readOnly", "the token only allows reading");
      obey(editor, permitIn(welcome), welcome.person);
      this.#catchingUp = { welcome, isAnswered: false };
      editor.reconnect();
    } catch (error) {
      this.#end(asError(error));
    }
  }

  #receive(message: Uint8Array): void {
    if (this.#catchingUp) this.#catchingUp.isAnswered = true;
    try {
      this.#editor?.receive(message);
    } catch (error) {
      // Anything else comes from a listener, and is the host's own.
      if (!(error instanceof LychgateError)) throw error;
      this.#end(error);
    }
  }

  /** The server has this editor's history, and the editor has all of the server's. */
  async #arrive(welcome: Welcome): Promise<void> {
    const [editor, connection, isFirst] = [this.#editor!, this.#line.connection, !this.#hasArrived];
    if (!this.#journal && !this.#isGivenOut && !welcome.isPassing) {
      const held = await this.#shelf?.create(welcome.ticket).catch(() => undefined);
      if (connection !== this.#line.connection) return held?.release();
      if (held) this.#journal = new Journal(this.#shelf!, held, editor, () => this.#tell());
    }
    this.#isLost = false;
    this.#hasArrived = true;
    this.#journal?.mark({ isLost: false, permit: permitIn(welcome) });
    this.#giveOut();
    this.#tell({ state: "online", error: undefined });
    if (isFirst && !this.#isCourier) this.#deliverLeftWork().catch(() => {});
  }

  #lose(error: LychgateError): void {
    this.#catchingUp = undefined;
    if (this.#journal) this.#giveOut();
    this.#tell({ state: "offline", error });
  }

  #end(error: LychgateError, wasDeleted = false): void {
    if (this.#hasEnded) return;
    this.#line.close();
    this.#catchingUp = undefined;
    // With these the server vouches that it got all of this member's edits.
    const isSpent = (error.code === "tooOld" || wasDeleted) && this.#editor !== undefined && this.status.isSaved;
    if (isSpent) {
      void this.#journal?.close(true);
      this.#journal = undefined;
      if (!this.#isGivenOut && !this.#isCourier) return this.#joinAnew();
    } else if (ESTRANGED.includes(error.code) && this.#hasWritten) {
      this.#isLost = true;
      this.#journal?.mark({ isLost: true });
    }
    if (this.#journal) this.#giveOut();
    this.#settle.reject(error);
    this.#tell({ state: "ended", error });
  }

  #joinAnew(): void {
    this.#editor = this.#line.returning = undefined;
    this.#hasWritten = false;
    this.#line.open(true);
  }

  /** The editor has changed. All that one task does to it is dealt with at once. */
  #note(): void {
    if (this.#isNoted) return;
    this.#isNoted = true;
    queueMicrotask(() => {
      this.#isNoted = false;
      if (this.#stop.signal.aborted) return;
      if (!this.#hasWritten && !this.#isAcknowledged) {
        this.#hasWritten = true;
        // Without this a browser may evict the store when its disk runs low.
        if (this.#journal) navigator.storage?.persist?.().catch(() => {});
      }
      this.#journal?.keepUp();
      const { welcome, isAnswered } = this.#catchingUp ?? {};
      if (welcome && isAnswered && this.#editor!.revision >= welcome.revision) {
        this.#catchingUp = undefined;
        void this.#arrive(welcome);
      }
      this.#tell();
      if (!this.#isSending) void this.#send();
    });
  }

  async #send(): Promise<void> {
    this.#isSending = true;
    try {
      for (let connection; (connection = this.#line.connection)?.isWelcome;) {
        const messages = [];
        for (let message; (message = this.#editor?.pollMessage());) messages.push(message);
        if (messages.length === 0) return;
        // An editor that is recovered must know of every change that it has sent.
        if (this.#journal?.isSound) {
          this.#journal.write();
          await this.#journal.written;
        }
        for (const message of messages) connection.send(message);
        await new Promise((resolve) => setTimeout(resolve, SENDING_PAUSE));
      }
    } finally {
      this.#isSending = false;
    }
  }

  #tell(change?: Partial<Status>): void {
    if (change) this.#status = { ...this.#status, ...change };
    if (this.status === this.#told) return;
    this.#told = this.status;
    for (const listener of [...this.#listeners]) listener(this.status);
  }
}

function permitIn({ role, name }: Welcome): Permit {
  return name === null ? { role } : { role, name };
}

/** Has the editor refuse at once what the server would. */
function obey(editor: Editor, permit: Permit, person: string | undefined): void {
  const role: string = permit.role;
  const isReadOnly = role === "read";
  editor.setPermit(isReadOnly ? undefined : permit);
  if (role === "suggest" && editor.suggesting === undefined) editor.startSuggesting(person || "Anonymous");
  if (isReadOnly !== editor.isReadOnly) editor.setReadOnly(isReadOnly);
}

function asError(error: unknown): LychgateError {
  return error instanceof LychgateError ? error : new LychgateError("unreadable", String(error));
}
