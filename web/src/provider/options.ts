// What a provider is given, and what it tells.

import type { LychgateError } from "../errors.js";
import type { Undelivered } from "../wasm/types.js";

export interface ProviderOptions {
  /** The document's address, such as `https://example.org/documents/minutes`. */
  url: string | URL;
  /** A function is asked before every connection, and again before its token expires. */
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
  /**
   * For how many milliseconds the token function may fail to give a good token while the server can be reached. After
   * that, and five attempts, the provider ends. The default is 10,000.
   */
  tokenPatience?: number;
}

export interface Status {
  /** When `offline` it keeps trying. When `ended` it does not, and the editor can still be read and saved. */
  state: "connecting" | "online" | "offline" | "ended";
  /** Whether the server has all of this member's changes. It turns false again if the server proves to have lost some. */
  isSaved: boolean;
  /** Whether this browser keeps the changes that it has not. */
  isKept: boolean;
  /** Why it is offline, or has ended. */
  error?: LychgateError;
  /** True if a closed tab has left work that the server does not take. The next provider opens that work. */
  hasStrandedWork?: boolean;
}

export interface CloseOptions {
  /** Gives up this editor's unsent work, and removes its stored copy. */
  discard?: boolean;
  /** The most milliseconds to spend on delivering. The default is 30,000. */
  timeout?: number;
}

/** What became of a member's work. */
export interface Closed {
  isSaved: boolean;
  /** Whether the browser keeps it for the next provider. */
  isKept: boolean;
  /** The changes that are not known to have arrived. */
  undelivered: Undelivered[];
}
