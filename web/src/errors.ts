/** A refusal. The document is as it was. */
export class LychgateError extends Error {
  override readonly name = "LychgateError";

  constructor(
    /** Names the cause, and stays the same from release to release: `tooOld`, `readOnly`, `invalidArgument`. */
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}
