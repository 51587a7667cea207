// One WebSocket to the server: the welcome, messages that come in parts, and noticing that it has gone silent.

import type { Permit } from "../editor.js";
import { LychgateError } from "../errors.js";

/** `lychgate.1` is offered only to learn that a server is too old. */
const PROTOCOLS = ["lychgate.2", "lychgate.1"];

/** The server closes with 4000 plus an HTTP status. */
const REFUSALS: Record<number, string> = {
  4400: "refused",
  4401: "unauthorized",
  4403: "forbidden",
  4404: "noDocument",
  4410: "unknownMember",
  4413: "tooLarge",
  4429: "tooMany",
  4500: "serverFailed",
};

/** Time is counted in ticks, not read from a clock, so that a tab which was frozen does not blame the server. */
export const TICKS_OF_PATIENCE = 4;
const TICKS_UNTIL_OVERDUE = 2;
const TICKS_UNTIL_IDLE = 10;

export interface Welcome {
  member: number;
  /** Proves later that the member's id is ours. */
  ticket: string;
  person: string;
  readOnly: boolean;
  snapshotBytes: number;
  /** The newest that is stored. */
  revision: number;
  role: Permit["role"];
  name: string | null;
  /** The server could not store the id, so it is not worth keeping. */
  isPassing: boolean;
}

type Notice = { type: "long"; bytes: number } | { type: "renew" } | { type: "closing"; cause: string };

export interface ConnectionOptions {
  url: URL;
  token: string | undefined;
  /** For a member who comes back. */
  returning: { member: number; ticket: string } | undefined;
  WebSocket: typeof WebSocket;
  tickTime: number;
  /** How many ticks an answer may take. */
  patience: number;
  onWelcome(welcome: Welcome, snapshot: Uint8Array): void;
  onMessage(message: Uint8Array): void;
  /** The token will soon expire. */
  onRenew(): void;
  onClose(error: LychgateError): void;
}

export class Connection {
  /** How long it has been welcome. */
  ticks = 0;
  /** Whether a ping came back, which shows that no long message was in the way. */
  hasEchoed = false;
  /** Whether the server has said that the document was deleted on purpose. */
  wasDeleted = false;

  readonly #options: ConnectionOptions;
  readonly #socket: WebSocket;
  readonly #timer: ReturnType<typeof setInterval>;
  /** A snapshot or a long message that comes in parts. */
  #arriving: { bytes: Uint8Array; filled: number; onWhole: (bytes: Uint8Array) => void } | undefined;
  #isOtherSite = false;
  #isWelcome = false;
  #silentTicks = 0;
  #awaitsAnswer = false;
  /** The silent tick at which it is given up. */
  #deadline: number | undefined;
  #bufferedBytes = 0;

  constructor(options: ConnectionOptions) {
    this.#options = options;
    const { token, returning } = options;
    // Unlike the address, these reach no access log.
    const protocols = [...PROTOCOLS];
    if (token) protocols.push(`bearer.${token}`);
    if (returning) protocols.push(`member.${returning.member}.${returning.ticket}`);
    this.#socket = new options.WebSocket(options.url, protocols);
    this.#socket.binaryType = "arraybuffer";
    this.#socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => this.#take(data);
    this.#socket.onerror = () => {};
    this.#socket.onclose = ({ code, reason }) =>
      this.fail(
        this.#isOtherSite ? "otherSite" : (REFUSALS[code] ?? "unreachable"),
        reason || "the server cannot be reached",
      );
    this.#timer = setInterval(() => this.#tick(), options.tickTime);
  }

  get isWelcome(): boolean {
    return this.#isWelcome;
  }

  send(message: Uint8Array): void {
    if (!this.#isWelcome) return;
    this.#socket.send(message);
    this.#awaitsAnswer = true;
  }

  renew(token: string): void {
    if (this.#isWelcome) this.#socket.send(JSON.stringify({ token }));
  }

  close(): void {
    this.#isWelcome = false;
    clearInterval(this.#timer);
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
  }

  fail(code: string, message: string): void {
    this.close();
    this.#options.onClose(new LychgateError(code, message));
  }

  #take(data: string | ArrayBuffer): void {
    this.#silentTicks = 0;
    this.#awaitsAnswer = false;
    this.#deadline = undefined;
    if (data === "pong") this.hasEchoed = true;
    else if (typeof data === "string") this.#takeText(data);
    else if (this.#arriving) this.#takePart(new Uint8Array(data));
    else if (this.#isWelcome) this.#options.onMessage(new Uint8Array(data));
  }

  #takeText(text: string): void {
    // It would take this member for a new one, as it looks for the ticket in the address.
    if (this.#socket.protocol === "lychgate.1") return this.fail("serverTooOld", "the server is of an earlier release");
    let said: Notice | Welcome;
    try {
      said = JSON.parse(text) as Notice | Welcome;
      if (!("type" in said)) this.#expectSnapshot(said);
      else if (said.type === "long") this.#expect(said.bytes, (message) => this.#options.onMessage(message));
    } catch {
      return this.fail("unreadable", "the server's message cannot be read");
    }
    if (!("type" in said)) return this.#takePart(new Uint8Array());
    if (said.type === "renew") this.#options.onRenew();
    if (said.type === "closing")
      [this.wasDeleted, this.#isOtherSite] = [said.cause === "deleted", said.cause === "otherSite"];
  }

  #expectSnapshot(welcome: Welcome): void {
    this.#expect(welcome.snapshotBytes, (snapshot) => {
      this.#isWelcome = true;
      this.#options.onWelcome(welcome, snapshot);
    });
  }

  #expect(length: number, onWhole: (bytes: Uint8Array) => void): void {
    this.#arriving = { bytes: new Uint8Array(length), filled: 0, onWhole };
  }

  #takePart(part: Uint8Array): void {
    const arriving = this.#arriving!;
    if (arriving.filled + part.length > arriving.bytes.length) return this.fail("unreadable", "a message is too long");
    arriving.bytes.set(part, arriving.filled);
    arriving.filled += part.length;
    if (arriving.filled < arriving.bytes.length) return;
    this.#arriving = undefined;
    arriving.onWhole(arriving.bytes);
  }

  #tick(): void {
    const { patience } = this.#options;
    // A long upload that is getting on is no silence.
    if (this.#socket.bufferedAmount < this.#bufferedBytes) this.#silentTicks = 0;
    this.#bufferedBytes = this.#socket.bufferedAmount;
    this.#silentTicks++;
    // The server's own ping waits behind a long download, so it must hear that we are still there.
    if (this.#arriving && this.#silentTicks === 1) this.#socket.send("ping");
    if (!this.#isWelcome) {
      // The server may first have to wait for an owner's lease to end, and to load the document.
      this.#deadline = 2 * patience;
    } else {
      this.ticks++;
      const ticksUntilPing = this.#awaitsAnswer ? TICKS_UNTIL_OVERDUE : TICKS_UNTIL_IDLE;
      if (this.#deadline === undefined && this.#silentTicks >= ticksUntilPing) {
        this.#socket.send("ping");
        this.#deadline = this.#silentTicks + patience;
      }
    }
    if (this.#silentTicks >= (this.#deadline ?? Infinity)) this.fail("silent", "the server does not answer");
  }
}
