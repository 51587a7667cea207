// Keeps one editor in step with the server, through any number of connections.

import { Editor } from "../editor.js";
import { LychgateError } from "../errors.js";
import { init } from "../init.js";
import { Connection, TICKS_OF_PATIENCE, type Welcome } from "./connection.js";
import { Journal } from "./journal.js";
import { type Held, Shelf } from "./shelf.js";

export interface ProviderOptions {
  /** The document's address, such as `https://example.org/documents/minutes`. */
  url: string | URL;
  /** A function is asked before every connection, so that it can renew a token that expires. */
  token?: string | (() => string | Promise<string>);
  /** Keeps apart the stored work of people who share a browser. A server without a key takes it as the person. */
  person?: string;
  /** False stores nothing in the browser. */
  store?: boolean;
  /** For Node before version 22, which has none. */
  WebSocket?: unknown;
  /** How many milliseconds the server may take to answer a ping. The default is 4,000. */
  patience?: number;
  /** The longest wait between two attempts, in milliseconds. The default is 10,000. */
  longestWait?: number;
}

export interface Status {
  /** When `offline` it keeps trying. When `ended` it does not, and the editor can still be read and saved. */
  state: "connecting" | "online" | "offline" | "ended";
  /** Whether the server has stored all of this member's changes. */
  isSaved: boolean;
  /** Whether this browser keeps the changes that it has not. */
  isKept: boolean;
  /** Why it is offline, or has ended. */
  error?: LychgateError;
}

const FIRST_WAIT = 100;
/** Edits that come faster than this share a message, which keeps a script under the server's limit. */
const SENDING_PAUSE = 10;
/** After these this member can never go on. */
const FINAL = ["refused", "noDocument", "unknownMember", "tooLarge", "tooOld", "outOfStep"];
/** After these it can, with another token or release. */
const BLOCKING = ["forbidden", "unreadable", "readOnly"];

export class Provider {
  /** The editor, from this browser's store or else from the server. Rejects if the provider ends before that. */
  readonly ready: Promise<Editor>;

  readonly #options: ProviderOptions;
  readonly #listeners = new Set<(status: Status) => void>();
  readonly #stop = new AbortController();
  #settle!: { resolve(editor: Editor): void; reject(error: LychgateError): void };
  #status: Status = { state: "connecting", isSaved: true, isKept: false };
  #editor: Editor | undefined;
  #ticket = "";
  #shelf: Shelf | undefined;
  #journal: Journal | undefined;
  #connection: Connection | undefined;
  #retry: ReturnType<typeof setTimeout> | undefined;
  #failures = 0;
  /** Each doubles the patience, as a page cannot see a long message arrive over a slow line. */
  #silences = 0;
  #isNoted = false;
  #isSending = false;

  constructor(options: ProviderOptions);
  /** @internal Delivers the work of a tab that was closed. */
  constructor(options: ProviderOptions, left: Held);
  constructor(options: ProviderOptions, left?: Held) {
    this.#options = options;
    this.ready = new Promise((resolve, reject) => (this.#settle = { resolve, reject }));
    this.ready.catch(() => {});
    const { signal } = this.#stop;
    globalThis.addEventListener?.("online", () => this.#retry !== undefined && void this.#connect(), { signal });
    globalThis.addEventListener?.("offline", () => this.#connection?.fail("unreachable", "the network is gone"), {
      signal,
    });
    this.#start(left).catch((error: unknown) => this.#end(asError(error, "unreadable")));
  }

  get status(): Status {
    return this.#status;
  }

  /** Calls `listener` now, and whenever the status changes. Returns how to stop. */
  onStatus(listener: (status: Status) => void): () => void {
    this.#listeners.add(listener);
    listener(this.#status);
    return () => void this.#listeners.delete(listener);
  }

  /** Disconnects. The editor stays in the browser's store for next time, unless `discard` gives it up. */
  async close({ discard = false } = {}): Promise<void> {
    this.#end(new LychgateError("closed", "the provider is closed"));
    this.#stop.abort();
    const journal = this.#journal;
    this.#journal = undefined;
    await journal?.close(discard);
    this.#shelf?.close();
  }

  get #hasEnded(): boolean {
    return this.#status.state === "ended";
  }

  async #start(left: Held | undefined): Promise<void> {
    const { url, person = "", store = true } = this.#options;
    const scope = `${new URL(url, globalThis.location?.href).href} ${person}`;
    await init();
    // A browser may forbid storage. `isKept` then tells so.
    const shelf = (this.#shelf = store ? await Shelf.open(scope).catch(() => undefined) : undefined);
    for await (const held of left ? [left] : (shelf?.unused() ?? [])) {
      const editor = shelf && (await Journal.recover(shelf, held).catch(() => undefined));
      if (editor && !this.#hasEnded) {
        this.#adopt(editor, held.entry.ticket, held);
        break;
      }
      // It may be of a newer release, so it stays.
      held.release();
    }
    if (left && !this.#editor) throw new LychgateError("unreadable", "the stored editor cannot be read");
    if (!left) this.#whenOnline(() => this.#deliverLeftWork());
    await this.#connect();
  }

  #whenOnline(work: () => Promise<void>): void {
    const listener = ({ state }: Status) => {
      if (state === "online" && this.#listeners.delete(listener)) work().catch(() => {});
    };
    this.#listeners.add(listener);
  }

  /** Several tabs may have been closed with unsent work, and only one be opened again. */
  async #deliverLeftWork(): Promise<void> {
    for await (const held of this.#shelf?.unused() ?? []) {
      if (!held.entry.hasUnsentWork) {
        await this.#shelf?.remove(held.entry).finally(held.release);
        continue;
      }
      const courier = new Provider(this.#options, held);
      await new Promise<void>((resolve) => {
        courier.onStatus(({ state, isSaved }) => (state === "ended" || (state === "online" && isSaved)) && resolve());
        this.onStatus(({ state }) => state === "ended" && resolve());
      });
      await courier.close({ discard: courier.#editor?.isAcknowledged });
      courier.#editor?.free();
    }
  }

  #adopt(editor: Editor, ticket: string, held: Held | undefined): void {
    this.#editor = editor;
    this.#ticket = ticket;
    if (held) this.#journal = new Journal(this.#shelf!, held, editor, () => this.#tell());
    const stops = [editor.on("send", () => this.#note()), editor.on("error", (error) => this.#end(error))];
    this.#stop.signal.addEventListener("abort", () => stops.forEach((stop) => stop()));
    this.#tell();
    this.#settle.resolve(editor);
  }

  async #connect(): Promise<void> {
    clearTimeout(this.#retry);
    this.#retry = undefined;
    const { token, patience = 4000, WebSocket = globalThis.WebSocket } = this.#options;
    if (!WebSocket) return this.#end(new LychgateError("invalidArgument", "this runtime needs the option WebSocket"));
    try {
      const current = typeof token === "function" ? await token() : token;
      if (this.#hasEnded) return;
      this.#connection = new Connection({
        url: this.#socketUrl(),
        token: current,
        WebSocket: WebSocket as typeof globalThis.WebSocket,
        tickTime: patience / TICKS_OF_PATIENCE,
        patience: TICKS_OF_PATIENCE * 2 ** this.#silences,
        onWelcome: (welcome, snapshot) =>
          void this.#welcome(welcome, snapshot).catch((error: unknown) => this.#end(asError(error, "unreadable"))),
        onMessage: (message) => this.#receive(message),
        onClose: (error) => this.#lose(error),
      });
    } catch (error) {
      this.#lose(asError(error, "unauthorized"));
    }
  }

  #socketUrl(): URL {
    const url = new URL(this.#options.url, globalThis.location?.href);
    url.protocol = url.protocol.replace("http", "ws");
    url.pathname += "/socket";
    url.hash = "";
    if (!this.#options.token && this.#options.person) url.searchParams.set("person", this.#options.person);
    if (this.#editor) {
      url.searchParams.set("member", String(this.#editor.member));
      url.searchParams.set("ticket", this.#ticket);
    }
    return url;
  }

  async #welcome({ member, ticket, readOnly }: Welcome, snapshot: Uint8Array): Promise<void> {
    const connection = this.#connection;
    if (!this.#editor) {
      const held = await this.#shelf?.create(ticket);
      if (connection !== this.#connection) return held?.release();
      this.#adopt(Editor.join(snapshot, member), ticket, held);
    }
    const editor = this.#editor!;
    // Sending them would end the session, and they may yet be welcome with another token.
    if (readOnly && !editor.isAcknowledged) throw new LychgateError("readOnly", "the token only allows reading");
    if (readOnly !== editor.isReadOnly) editor.setReadOnly(readOnly);
    editor.reconnect();
    this.#tell({ state: "online", error: undefined });
  }

  #receive(message: ArrayBuffer): void {
    try {
      this.#editor?.receive(message);
    } catch (error) {
      // Anything else comes from a listener, and is the host's own.
      if (!(error instanceof LychgateError)) throw error;
      this.#end(error);
    }
  }

  #lose(error: LychgateError): void {
    const canRenew = error.code !== "unauthorized" || typeof this.#options.token === "function";
    if (FINAL.includes(error.code) || BLOCKING.includes(error.code) || !canRenew) return this.#end(error);
    if (this.#hasEnded) return;
    if (this.#connection?.ticks) this.#failures = 0;
    if (this.#connection?.hasEchoed || error.code !== "silent") this.#silences = 0;
    else this.#silences = Math.min(this.#silences + 1, 5);
    this.#connection = undefined;
    // Chance spreads out the members of a server that has just died.
    const wait = Math.min(FIRST_WAIT * 2 ** this.#failures++, this.#options.longestWait ?? 10_000);
    this.#retry = setTimeout(() => void this.#connect(), wait * (0.5 + Math.random() / 2));
    this.#tell({ state: "offline", error });
  }

  #end(error: LychgateError): void {
    if (this.#hasEnded) return;
    clearTimeout(this.#retry);
    this.#connection?.close();
    this.#connection = this.#retry = undefined;
    // With nothing to lose, the next provider may as well join anew.
    if (FINAL.includes(error.code) && this.#editor?.isAcknowledged) {
      void this.#journal?.close(true);
      this.#journal = undefined;
    }
    this.#settle.reject(error);
    this.#tell({ state: "ended", error });
  }

  /** The editor has changed. All that one task does to it is dealt with at once. */
  #note(): void {
    if (this.#isNoted) return;
    this.#isNoted = true;
    queueMicrotask(() => {
      this.#isNoted = false;
      if (this.#stop.signal.aborted) return;
      this.#journal?.keepUp();
      this.#tell();
      if (!this.#isSending) void this.#send();
    });
  }

  async #send(): Promise<void> {
    this.#isSending = true;
    try {
      for (let connection; (connection = this.#connection)?.isWelcome;) {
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
    const isSaved = this.#editor?.isAcknowledged ?? true;
    const isKept = this.#journal?.isSound ?? false;
    if (!change && isSaved === this.#status.isSaved && isKept === this.#status.isKept) return;
    this.#status = { ...this.#status, isSaved, isKept, ...change };
    for (const listener of [...this.#listeners]) listener(this.#status);
  }
}

function asError(error: unknown, code: string): LychgateError {
  return error instanceof LychgateError ? error : new LychgateError(code, String(error));
}
