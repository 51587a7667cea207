// Makes objects of the updates that the engine hands over. Of a keystroke like the last one it gets only the numbers.

import type { Piece, Update as SerializedUpdate } from "./wasm/types.js";

/** What one change did. Its parts can be shared with other updates, so do not change it. */
export type Update = SerializedUpdate & {
  /** Its primitives as they were applied here, if `Editor.tellsPrimitives` is on. */
  primitives?: string[];
};

type TextPiece = Extract<Piece, { type: "text" }>;

export class Inbox {
  #updates: Update[] = [];
  #insertion: { update: Update; piece: TextPiece } | undefined;
  #removal: Update | undefined;

  take(json: string, isPattern: boolean): void {
    const update = JSON.parse(json) as Update;
    this.#updates.push(update);
    const event = update.events[0];
    if (!isPattern || event?.type !== "replaced") return;
    if (event.inserted[0]?.type === "text") this.#insertion = { update, piece: event.inserted[0] };
    else this.#removal = update;
  }

  repeat(author: number, serial: number, at: number, removed: number, text: string): void {
    const { change, origin } = text ? this.#insertion!.update : this.#removal!;
    const like = this.#insertion?.piece;
    const inserted: Piece[] = text ? [{ type: "text", depth: like!.depth, text, format: like!.format }] : [];
    this.#updates.push({
      change: { author, serial, kind: change!.kind },
      origin,
      events: [{ type: "replaced", at, removed, inserted }],
    });
  }

  takePrimitives(json: string): void {
    this.#updates.at(-1)!.primitives = JSON.parse(json) as string[];
  }

  drain(): Update[] {
    const updates = this.#updates;
    this.#updates = [];
    return updates;
  }
}
