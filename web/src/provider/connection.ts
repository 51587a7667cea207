// One WebSocket to the server: the welcome, a joiner's snapshot, and noticing that it has gone silent.

import { LychgateError } from "../errors.js";

const PROTOCOL = "lychgate.1";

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
}

export interface ConnectionOptions {
  url: URL;
  token: string | undefined;
  WebSocket: typeof WebSocket;
  tickTime: number;
  /** How many ticks an answer may take. */
  patience: number;
  onWelcome(welcome: Welcome, snapshot: Uint8Array): void;
  onMessage(message: ArrayBuffer): void;
  onClose(error: LychgateError): void;
}

export class Connection {
  /** How long it has been welcome. */
  ticks = 0;
  /** Whether a ping came back, which shows that no long message was in the way. */
  hasEchoed = false;

  readonly #options: ConnectionOptions;
  readonly #socket: WebSocket;
  readonly #timer: ReturnType<typeof setInterval>;
  #arriving: { welcome: Welcome; snapshot: Uint8Array; filled: number } | undefined;
  #isWelcome = false;
  #silentTicks = 0;
  #awaitsAnswer = false;
  /** The silent tick at which it is given up. */
  #deadline: number | undefined;
  #bufferedBytes = 0;

  constructor(options: ConnectionOptions) {
    this.#options = options;
    this.#socket = new options.WebSocket(options.url, options.token ? [PROTOCOL, `bearer.${options.token}`] : PROTOCOL);
    this.#socket.binaryType = "arraybuffer";
    this.#socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => this.#take(data);
    this.#socket.onerror = () => {};
    this.#socket.onclose = ({ code, reason }) =>
      this.fail(REFUSALS[code] ?? "unreachable", reason || "the server cannot be reached");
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
    if (!this.#isWelcome) this.#takeWelcome(data);
    else if (typeof data === "string") this.hasEchoed = true;
    else this.#options.onMessage(data);
  }

  #takeWelcome(data: string | ArrayBuffer): void {
    try {
      if (this.#arriving) {
        this.#arriving.snapshot.set(new Uint8Array(data as ArrayBuffer), this.#arriving.filled);
        this.#arriving.filled += (data as ArrayBuffer).byteLength;
      } else {
        const welcome = JSON.parse(data as string) as Welcome;
        this.#arriving = { welcome, snapshot: new Uint8Array(welcome.snapshotBytes), filled: 0 };
      }
    } catch {
      return this.fail("unreadable", "the server's welcome cannot be read");
    }
    const { welcome, snapshot, filled } = this.#arriving;
    if (filled < snapshot.length) return;
    this.#arriving = undefined;
    this.#isWelcome = true;
    this.#options.onWelcome(welcome, snapshot);
  }

  #tick(): void {
    const { patience } = this.#options;
    // A long upload that is getting on is no silence.
    if (this.#socket.bufferedAmount < this.#bufferedBytes) this.#silentTicks = 0;
    this.#bufferedBytes = this.#socket.bufferedAmount;
    this.#silentTicks++;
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
