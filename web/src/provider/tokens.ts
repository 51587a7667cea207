// Gets tokens from the host's function, which may throw, hang, or give something else.

import { LychgateError } from "../errors.js";
import type { ProviderOptions } from "./options.js";

const LEAST_ATTEMPTS = 5;

export class Tokens {
  /** Why the last attempt gave none. */
  #failure: string | undefined;
  /** An answer that came after its attempt was given up. */
  #late: string | undefined;
  #refusals: { count: number; since: number } | undefined;

  constructor(
    public source: ProviderOptions["token"],
    private readonly answerTime: number,
    private readonly patience: number,
  ) {}

  get canRenew(): boolean {
    return typeof this.source === "function";
  }

  /** Undefined if there is none. Connecting without one then shows whether the network is to blame. */
  async next(): Promise<string | undefined> {
    const late = this.#late;
    this.#failure = this.#late = undefined;
    try {
      const token = (late ?? (await this.#ask()))?.trim();
      if (!token || /^[\w.~-]+$/.test(token)) return token;
      this.#failure = "it gave something that is no token";
    } catch (error) {
      this.#failure = String(error);
    }
    return undefined;
  }

  /** The server has taken a token, or cannot be reached. */
  forgive(): void {
    this.#refusals = undefined;
  }

  /** Counts a refusal by the server. Tells what to say of it, and whether to try again. */
  refused(error: LychgateError): { error: LychgateError; isFinal: boolean } {
    const refusals = (this.#refusals ??= { count: 0, since: performance.now() });
    const isWornOut = ++refusals.count >= LEAST_ATTEMPTS && performance.now() - refusals.since >= this.patience;
    if (this.#failure) error = new LychgateError(error.code, `no token could be had: ${this.#failure}`);
    return { error, isFinal: isWornOut || !this.canRenew };
  }

  async #ask(): Promise<string | undefined> {
    if (typeof this.source !== "function") return this.source;
    const answer = Promise.resolve(this.source());
    let timer: ReturnType<typeof setTimeout> | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        answer.then((token) => (this.#late = token)).catch(() => {});
        reject(new Error("the token function does not answer"));
      }, this.answerTime);
    });
    return Promise.race([answer, silence]).finally(() => clearTimeout(timer));
  }
}
