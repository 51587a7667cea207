// From the engine's flat pieces to ProseMirror's nodes.

import type { Attrs, Mark, Node, Schema } from "prosemirror-model";
import type { Anchor, DocumentView, Handle, ObjectKind, Piece, TextFormat } from "../index.js";
import { type Css, frameCss } from "./css.js";
import type { Looks } from "./looks.js";
import { marksOf } from "./marks.js";
import { unitsOfAll } from "./positions.js";
import {
  type AsideAttrs,
  type CellAttrs,
  type ObjectAttrs,
  type ParagraphAttrs,
  type Picture,
  schema as ownSchema,
  type TableAttrs,
} from "./schema.js";

type ParagraphPiece = Extract<Piece, { type: "paragraph" }>;
type Appearance = Pick<ObjectAttrs, "kind" | "text" | "picture"> & {
  isResolved?: boolean;
  isReply?: boolean;
  box?: Css;
};

export const isShown = ({ kind }: Anchor) => kind.type === "comment" || kind.type === "frame";

/** Reads the blocks that the units `start..end` make up, in the body or in a cell. */
export function readBlocks(
  document: DocumentView,
  looks: Looks,
  start: number,
  end: number,
  cell?: Handle,
  schema: Schema = ownSchema,
): Node[] {
  return new Reader(document, looks, schema, start, end).blocks(0, cell);
}

class Reader {
  readonly #pieces: Piece[];
  #index = 0;
  /** The unit that comes next. */
  #unit: number;
  readonly #anchors: Map<Handle, Anchor>;
  /** The anchors that hold no paragraph, and so have no piece; the next one last. */
  readonly #floating: Anchor[];
  readonly #marks = new Map<string, Mark[]>();

  constructor(
    private readonly document: DocumentView,
    private readonly looks: Looks,
    private readonly schema: Schema,
    start: number,
    end: number,
  ) {
    this.#pieces = document.pieces(start, end);
    this.#unit = start;
    const anchors = document.anchors(start, end).filter(isShown);
    const holders = new Set(
      this.#pieces.flatMap((piece) => (piece.type === "paragraph" && piece.depth ? piece.containers : [])),
    );
    this.#anchors = new Map(anchors.map((anchor) => [anchor.handle, anchor]));
    this.#floating = anchors.filter(({ handle }) => !holders.has(handle)).reverse();
  }

  #node(type: string, attrs: Attrs | null, content?: Node[], marks?: Mark[]): Node {
    return this.schema.nodes[type]!.create(attrs, content, marks);
  }

  #anchor(handle: Handle, { kind, picture }: Appearance, heldUnits: number): Node {
    const attrs: ObjectAttrs = { handle, kind, heldUnits, text: "", picture };
    return this.#node("anchor", attrs);
  }

  #nextParagraph(depth: number, within?: Handle): ParagraphPiece | undefined {
    const piece = this.#pieces[this.#index];
    const isInside = piece?.type === "paragraph" && piece.depth === depth;
    return isInside && (within === undefined || piece.containers.includes(within)) ? piece : undefined;
  }

  blocks(depth: number, within?: Handle): Node[] {
    const blocks: Node[] = [];
    for (let piece; (piece = this.#nextParagraph(depth, within));) {
      const inner = within === undefined ? 0 : piece.containers.indexOf(within) + 1;
      const handle = piece.containers[piece.containerKinds.indexOf("table", inner)];
      const before = this.#index;
      const table = handle === undefined ? undefined : this.#table(handle, depth);
      // A paragraph that no cell claims must still be shown.
      blocks.push(...(table && this.#index > before ? [table] : this.#paragraph(piece)));
    }
    return blocks;
  }

  #table(handle: Handle, depth: number): Node | undefined {
    const layout = this.document.table(handle);
    if (!layout) return undefined;
    const rows = layout.cells.map((row) => row.map((cell) => ({ ...cell, content: this.blocks(depth, cell.handle) })));
    // Concurrent edits can leave text under a merged cell. The cells are then shown apart, so that it is not hidden.
    const isApart = rows
      .flat()
      .some(({ shownIn, content }) => shownIn !== null && unitsOfAll(content) > content.length);
    const rowNodes = rows.map((row) => {
      const cells = row.map(({ handle, look, span, isHeader, content }) => {
        const name = this.#blockLook(JSON.stringify(look), handle);
        const attrs: CellAttrs = { handle, look: name, span: isApart ? [1, 1] : span, isHeader };
        return this.#node("cell", attrs, content);
      });
      return this.#node("row", null, cells);
    });
    const widths = rows[0]?.map(({ columnWidth }) => columnWidth) ?? [];
    const whole = widths.reduce((sum, width) => sum + width, 0);
    const attrs: TableAttrs = {
      handle,
      look: this.#blockLook(`table ${JSON.stringify(layout.properties)}`, handle),
      columnWidths: widths.map((width) => Math.round((width * 10_000) / whole) / 100),
    };
    return this.#node("table", attrs, rowNodes);
  }

  #blockLook(key: string, handle: Handle): string {
    return this.looks.fixedClassOf(key, () => this.document.query({ view: "blockCss", handle }) ?? {});
  }

  /** The paragraph, and after it what its notes, comments and frames hold. */
  #paragraph({ handle, format, depth }: ParagraphPiece): Node[] {
    this.#index++;
    this.#unit++;
    const [inline, asides]: [Node[], Node[]] = [[], []];
    for (;;) {
      this.#takeFloating(inline);
      const piece = this.#pieces[this.#index];
      const holder = this.#nextParagraph(depth + 1)?.containers[0];
      if (holder !== undefined) this.#holder(holder, depth, inline, asides);
      else if (piece?.depth !== depth || piece.type === "paragraph") break;
      else if (piece.type === "text") this.#text(piece.text, piece.format, inline);
      else inline.push(this.#object(piece, 0));
    }
    const key = `paragraph ${JSON.stringify([format.style, format.properties])}`;
    const look = this.looks.classOf(key, paragraphLook(this.document, format));
    const attrs: ParagraphAttrs = { handle, look, headingLevel: format.headingLevel ?? 0, listLevel: format.listLevel };
    return [this.#node("paragraph", attrs, inline), ...asides];
  }

  #text(text: string, format: TextFormat, inline: Node[]): void {
    const marks = this.#marksOf(format);
    this.#index++;
    while (text) {
      const length = Math.min(text.length, (this.#floating.at(-1)?.position ?? Infinity) + 1 - this.#unit);
      for (const part of text.slice(0, length).split(/(\u2028)/)) {
        if (part)
          inline.push(part === "\u2028" ? this.#node("lineBreak", null, [], marks) : this.schema.text(part, marks));
      }
      text = text.slice(length);
      this.#unit += length;
      this.#takeFloating(inline);
    }
  }

  #object({ object }: Extract<Piece, { type: "object" }>, heldUnits: number): Node {
    this.#index++;
    this.#unit++;
    const { kind, text, picture } = appearanceOf(object.kind, "inline", heldUnits);
    const attrs: ObjectAttrs = { handle: object.handle, heldUnits, kind, text, picture };
    return this.#node("object", attrs, [], this.#marksOf(object.format));
  }

  #holder(handle: Handle, depth: number, inline: Node[], asides: Node[]): void {
    const content = this.blocks(depth + 1, handle);
    const heldUnits = unitsOfAll(content);
    const piece = this.#pieces[this.#index];
    const isObject = piece?.type === "object" && piece.object.handle === handle;
    const appearance = isObject
      ? appearanceOf(piece.object.kind, "inline", heldUnits)
      : this.#appearanceOf(this.#anchors.get(handle), heldUnits);
    inline.push(isObject ? this.#object(piece, heldUnits) : this.#anchor(handle, appearance, heldUnits));
    const { kind, text, isResolved = false, isReply = false, box } = appearance;
    const look = box ? this.looks.fixedClassOf(`frame ${JSON.stringify(box)}`, () => box) : "";
    const attrs: AsideAttrs = {
      handle,
      kind: kind === "picture" ? "frame" : kind,
      title: text,
      look,
      isResolved,
      isReply,
    };
    asides.push(this.#node("aside", attrs, content));
  }

  #takeFloating(inline: Node[]): void {
    while ((this.#floating.at(-1)?.position ?? Infinity) < this.#unit) {
      const anchor = this.#floating.pop()!;
      // One that stands between paragraphs shows its own paragraphs as those of the body.
      const isDrawing = anchor.kind.type === "frame" && anchor.kind.content.type === "drawing";
      if (!isDrawing) inline.push(this.#anchor(anchor.handle, this.#appearanceOf(anchor, 0), 0));
    }
  }

  #appearanceOf(anchor: Anchor | undefined, heldUnits: number): Appearance {
    const kind = anchor?.kind;
    if (kind?.type === "frame") {
      return appearanceOf(
        kind.content,
        sideOf(this.document.properties("graphic", kind.style ? [kind.style] : [])),
        heldUnits,
      );
    }
    if (kind?.type !== "comment") return { kind: "frame", text: "", picture: null };
    const when = kind.date?.slice(0, 16).replace("T", " ");
    const text = [kind.author, when, kind.isResolved && "resolved"].filter(Boolean).join(" · ");
    return { kind: "comment", text, picture: null, isResolved: kind.isResolved, isReply: kind.repliesTo !== null };
  }

  #marksOf(format: TextFormat): Mark[] {
    const key = JSON.stringify(format);
    let marks = this.#marks.get(key);
    if (!marks) this.#marks.set(key, (marks = marksOf(this.document, this.looks, this.schema, format)));
    return marks;
  }
}

// Looks outlive a reader, so this does not close over one.
function paragraphLook(document: DocumentView, { style, properties }: ParagraphPiece["format"]) {
  const styles = style === null ? [] : [style];
  return () => document.query({ view: "css", family: "paragraph", styles, direct: properties });
}

function appearanceOf(object: ObjectKind, side: Picture["side"], heldUnits: number): Appearance {
  if (object.type === "note") return { kind: object.class, text: object.label ?? "", picture: null };
  if (object.type === "field") return { kind: "field", text: object.text, picture: null };
  if (object.type === "drawing" && heldUnits > 0)
    return { kind: "frame", text: "", picture: null, box: frameCss(object.width, side) };
  const { width, height, description } = object;
  const { source, data } = object.type === "image" ? object : { source: null, data: null };
  return { kind: "picture", text: "", picture: { source, data, description, width, height, side } };
}

function sideOf(properties: Partial<Record<string, string>>): Picture["side"] {
  const [place, wrap] = [properties["style:horizontal-pos"], properties["style:wrap"]];
  if (place === "center" || wrap === "none") return "center";
  return place === "right" || wrap === "left" ? "right" : "left";
}
