// The engine's document as ProseMirror nodes, kept up to date by its events.

import type { Node, Schema } from "prosemirror-model";
import type { Anchor, DocumentView, Handle, Piece, Update } from "../index.js";
import { Highlights } from "./highlights.js";
import { Labels } from "./labels.js";
import { Looks } from "./looks.js";
import { stepAt } from "./positions.js";
import { isShown, readBlocks } from "./read.js";
import { refresh } from "./refresh.js";
import { addRegion, type Region } from "./regions.js";
import { handleOf, schema as ownSchema } from "./schema.js";

const lengthOf = (pieces: Piece[]) =>
  pieces.reduce((sum, piece) => sum + (piece.type === "text" ? piece.text.length : 1), 0);

function restyled(at: number, length: number, isReshaped = false): Region {
  return { at, length, oldLength: length, isReplaced: false, isReshaped, arrivals: [] };
}

function replaced(at: number, oldLength: number, inserted: Piece[]): Region {
  const arrivals = inserted.flatMap((piece) =>
    piece.type === "paragraph" && piece.depth === 0 ? [piece.containers] : [],
  );
  return { at, length: lengthOf(inserted), oldLength, isReplaced: true, isReshaped: false, arrivals };
}

export class Mirror {
  doc!: Node;
  readonly looks = new Looks();
  readonly labels: Labels;
  readonly highlights: Highlights;
  /** What each comment and floating frame was when it was last read. */
  #anchors = new Map<Handle, string>();

  constructor(
    private readonly document: DocumentView,
    private readonly schema: Schema = ownSchema,
  ) {
    this.labels = new Labels(document);
    this.highlights = new Highlights(document);
    this.readAll();
  }

  readonly #read = (start: number, end: number, cell?: Handle) =>
    readBlocks(this.document, this.looks, start, end, cell, this.schema);

  readAll(): void {
    this.doc = this.schema.topNodeType.create(null, this.#read(0, this.document.stepCount));
    this.labels.readAll();
    this.highlights.invalidate();
    this.#readAnchors();
  }

  update(updates: readonly Update[]): void {
    const regions: Region[] = [];
    const tables = new Set<Handle>();
    const seen = new Set<string>();
    for (const update of updates) this.highlights.notice(update);
    for (const event of updates.flatMap(({ events }) => events)) {
      seen.add(event.type);
      if (event.type === "replaced") addRegion(regions, replaced(event.at, event.removed, event.inserted));
      else if (event.type === "restyled") addRegion(regions, restyled(event.at, lengthOf(event.pieces)));
      else if (event.type === "label") this.labels.set(event.paragraph, event.label);
      else if (event.type === "table") tables.add(event.table);
    }
    for (const handle of tables) {
      const units = this.document.table(handle)?.units;
      if (units && units.end > units.start) addRegion(regions, restyled(units.start, 1, true));
    }
    if (seen.has("styles")) {
      this.looks.resolveAgain();
      this.labels.drawAll();
    }
    this.#refresh(regions);
    if (seen.has("anchors")) this.#refreshAnchors();
  }

  #refresh(regions: Region[]): void {
    if (regions.length > 0) this.doc = refresh(this.doc, 0, regions, this.#read);
  }

  /** Returns those that are new or have changed. */
  #readAnchors(): Anchor[] {
    const [before, anchors] = [this.#anchors, this.document.anchors().filter(isShown)];
    this.#anchors = new Map(anchors.map(({ handle, kind }) => [handle, JSON.stringify(kind)]));
    return anchors.filter(({ handle }) => before.get(handle) !== this.#anchors.get(handle));
  }

  #refreshAnchors(): void {
    const before = [...this.#anchors.keys()];
    const steps = this.#readAnchors().map(({ position }) => position);
    const gone = new Set(before.filter((handle) => !this.#anchors.has(handle)));
    if (gone.size > 0) {
      this.doc.descendants(
        (node, position) => void (node.isInline && gone.has(handleOf(node)!) && steps.push(stepAt(this.doc, position))),
      );
    }
    const regions: Region[] = [];
    for (const step of steps) addRegion(regions, restyled(step, 1));
    this.#refresh(regions);
  }
}
