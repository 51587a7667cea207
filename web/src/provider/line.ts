// One connection after another: it gets a token, connects, and tries again after a loss.

import { LychgateError } from "../errors.js";
import { Connection, TICKS_OF_PATIENCE, type Welcome } from "./connection.js";
import type { ProviderOptions } from "./options.js";
import { Tokens } from "./tokens.js";

const FIRST_WAIT = 100;
/** Trying again does not help after these. */
const FINAL = ["refused", "noDocument", "unknownMember", "tooLarge", "forbidden", "unreadable"];

interface LineEvents {
  onWelcome(welcome: Welcome, snapshot: Uint8Array): void;
  onMessage(message: Uint8Array): void;
  /** It will try again. */
  onLoss(error: LychgateError): void;
  /** It will not. */
  onEnd(error: LychgateError, wasDeleted: boolean): void;
}

export class Line {
  readonly tokens: Tokens;
  connection: Connection | undefined;
  returning: { member: number; ticket: string } | undefined;
  /** How many attempts have failed, and connections broken. */
  losses = 0;

  readonly #patience: number;
  #retry: ReturnType<typeof setTimeout> | undefined;
  /** An attempt that waits for its token is given up if this has moved on. */
  #attempt = 0;
  #failures = 0;
  /** Each doubles the patience, as a proxy may hide that a long message is getting on. */
  #silences = 0;

  constructor(
    private readonly options: ProviderOptions,
    signal: AbortSignal,
    private readonly events: LineEvents,
  ) {
    this.#patience = options.patience ?? 4000;
    this.tokens = new Tokens(options.token, 2 * this.#patience, options.tokenPatience ?? 10_000);
    globalThis.addEventListener?.("online", () => this.hurry(), { signal });
    globalThis.addEventListener?.("offline", () => this.connection?.fail("unreachable", "the network is gone"), {
      signal,
    });
  }

  open(afterWait = false): void {
    this.tokens.forgive();
    if (afterWait) this.#wait();
    else void this.#connect();
  }

  /** Cuts short the wait for the next attempt. */
  hurry(): void {
    this.#failures = 0;
    if (this.#retry !== undefined) void this.#connect();
  }

  close(): void {
    this.#attempt++;
    clearTimeout(this.#retry);
    this.connection?.close();
    this.connection = this.#retry = undefined;
  }

  async #connect(): Promise<void> {
    this.close();
    const [attempt, { WebSocket = globalThis.WebSocket }] = [this.#attempt, this.options];
    if (!WebSocket) {
      return this.events.onEnd(new LychgateError("invalidArgument", "this runtime needs the option WebSocket"), false);
    }
    const token = await this.tokens.next();
    if (attempt !== this.#attempt) return;
    try {
      this.connection = new Connection({
        url: this.#socketUrl(),
        token,
        returning: this.returning,
        WebSocket: WebSocket as typeof globalThis.WebSocket,
        tickTime: this.#patience / TICKS_OF_PATIENCE,
        patience: TICKS_OF_PATIENCE * 2 ** this.#silences,
        onWelcome: (welcome, snapshot) => {
          this.tokens.forgive();
          this.events.onWelcome(welcome, snapshot);
        },
        onMessage: (message) => this.events.onMessage(message),
        onRenew: () => void this.#renew(),
        onClose: (error) => this.#lose(error),
      });
    } catch (error) {
      this.#lose(new LychgateError("unreachable", String(error)));
    }
  }

  #socketUrl(): URL {
    const url = new URL(this.options.url, globalThis.location?.href);
    url.protocol = url.protocol.replace("http", "ws");
    url.pathname += "/socket";
    url.hash = "";
    if (!this.tokens.source && this.options.person) url.searchParams.set("person", this.options.person);
    return url;
  }

  async #renew(): Promise<void> {
    const { connection } = this;
    const token = this.tokens.canRenew && (await this.tokens.next());
    if (token) connection?.renew(token);
  }

  #lose(cause: LychgateError): void {
    const { connection } = this;
    if (cause.code !== "unauthorized") this.tokens.forgive();
    const { error, isFinal } =
      cause.code === "unauthorized"
        ? this.tokens.refused(cause)
        : { error: cause, isFinal: FINAL.includes(cause.code) };
    if (isFinal) return this.events.onEnd(error, connection?.wasDeleted ?? false);
    if (connection?.ticks) this.#failures = 0;
    if (connection?.hasEchoed || error.code !== "silent") this.#silences = 0;
    else this.#silences = Math.min(this.#silences + 1, 5);
    this.connection = undefined;
    this.losses++;
    this.#wait();
    this.events.onLoss(error);
  }

  #wait(): void {
    // Chance spreads out the members of a server that has just died.
    const wait = Math.min(FIRST_WAIT * 2 ** this.#failures++, this.options.longestWait ?? 10_000);
    this.#retry = setTimeout(() => void this.#connect(), wait * (0.5 + Math.random() / 2));
  }
}
