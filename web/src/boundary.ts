// Values on their way to and from WebAssembly, which would take -1 or "x" for some other number without a word.

import { LychgateError } from "./errors.js";

export const isCount = (value: unknown): value is number => typeof value === "number" && value >>> 0 === value;
export const isLength = (value: unknown): value is number => typeof value === "number" && (value | 0) === value;

function checked<T>(value: T, isValid: boolean, expected: string): T {
  if (isValid) return value;
  throw new LychgateError(
    "invalidArgument",
    `expected ${expected}, not ${typeof value === "number" ? value : typeof value}`,
  );
}

export const count = (value: number) => checked(value, isCount(value), "a whole number from 0 to 4294967295");
export const limit = (value: number | undefined) => (value === undefined ? undefined : count(value));
export const signed = (value: number) => checked(value, isLength(value), "a whole number");
export const string = (value: string) => checked(value, typeof value === "string", "a string");

export function bytes(value: Uint8Array | ArrayBuffer): Uint8Array {
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  return checked(value, ArrayBuffer.isView(value) && value.BYTES_PER_ELEMENT === 1, "a Uint8Array");
}

export const toJson = (value: unknown) => JSON.stringify(value ?? null);
export const fromJson = <T>(json: string) => (JSON.parse(json) ?? undefined) as T;

/** Bytes as operations take them, such as the `data` of `InsertImage`. */
export function toBase64(data: Uint8Array): string {
  const CHUNK = 0x2000;
  let binary = "";
  for (let start = 0; start < data.length; start += CHUNK)
    binary += String.fromCharCode(...data.subarray(start, start + CHUNK));
  return btoa(binary);
}
