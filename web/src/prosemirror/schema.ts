// The ProseMirror schema of an OpenDocument text.
//
// List items are flat paragraphs, and sections are left out. What a note, a comment or a frame holds is an `aside`
// after the paragraph that it is anchored in, so that one caret can reach all text.

import { type Attrs, type DOMOutputSpec, type MarkSpec, type Node, type NodeSpec, Schema } from "prosemirror-model";
import type { Handle } from "../index.js";

export interface ParagraphAttrs {
  handle: Handle;
  /** The CSS class that gives it its formatting. */
  look: string;
  /** 0 for a plain paragraph. */
  headingLevel: number;
  /** 0 outside a list. */
  listLevel: number;
}

export interface Picture {
  /** A path in the package, or an address. */
  source: string | null;
  /** Its bytes in base64, if it has no source. */
  data: string | null;
  description: string | null;
  /** In hundredths of a millimetre. */
  width: number | null;
  height: number | null;
  side: "inline" | "left" | "right" | "center";
}

export interface ObjectAttrs {
  handle: Handle;
  kind: "picture" | "field" | "footnote" | "endnote" | "comment" | "frame";
  /** The units of the paragraphs that it holds. */
  heldUnits: number;
  text: string;
  picture: Picture | null;
}

export interface AsideAttrs {
  /** That of its anchor. */
  handle: Handle;
  kind: ObjectAttrs["kind"];
  title: string;
  look: string;
  isResolved: boolean;
  isReply: boolean;
}

export interface TableAttrs {
  handle: Handle;
  look: string;
  /** In percent. */
  columnWidths: number[];
}

export interface CellAttrs {
  handle: Handle;
  look: string;
  /** Rows and columns; null if another cell covers it. */
  span: [number, number] | null;
  isHeader: boolean;
}

export interface FormatAttrs {
  look: string;
  link: string | null;
  isSafe: boolean;
  /** The named styles and the direct properties that the look stands for, as JSON. */
  source: string;
  language: string | null;
}

type TypeName = "paragraph" | "aside" | "table" | "row" | "cell" | "lineBreak" | "object" | "anchor";

/** Types are told apart by name, because Tiptap makes a schema of its own from these specs. */
export const is = (node: Node | null | undefined, type: TypeName) => node?.type.name === type;

export const handleOf = (node: Node) => node.attrs["handle"] as Handle | undefined;
export const objectAttrs = (node: Node) => node.attrs as ObjectAttrs;

const required = <T>(...names: (keyof T & string)[]) => Object.fromEntries(names.map((name) => [name, {}]));

export function paragraphTag(attrs: Attrs): string {
  const { headingLevel } = attrs as ParagraphAttrs;
  return headingLevel ? `h${Math.min(headingLevel, 6)}` : "p";
}

function tableToDOM({ look, columnWidths }: TableAttrs): DOMOutputSpec {
  const columns = columnWidths.map((width) => ["col", { width: `${width}%` }]);
  return ["table", { class: look }, ["colgroup", ...columns], ["tbody", 0]];
}

function cellToDOM({ look, span, isHeader }: CellAttrs): DOMOutputSpec {
  return [isHeader ? "th" : "td", span ? { class: look, rowspan: span[0], colspan: span[1] } : { hidden: "" }, 0];
}

function asideToDOM({ kind, title, look, isResolved, isReply }: AsideAttrs): DOMOutputSpec {
  const states = `${isResolved ? " lychgate-resolved" : ""}${isReply ? " lychgate-reply" : ""}`;
  const names = `lychgate-aside ${look} lychgate-${kind}${states}`;
  return [
    "div",
    { class: names, role: "note", "aria-label": `${isReply ? "reply" : kind} ${title}`, "data-title": title },
    0,
  ];
}

function formatToDOM({ look, link, isSafe, language }: FormatAttrs): DOMOutputSpec {
  if (link === null) return ["span", { class: look, lang: language }, 0];
  return [
    "a",
    { class: look, lang: language, title: link, ...(isSafe && { href: link, target: "_blank", rel: "noreferrer" }) },
    0,
  ];
}

const object: NodeSpec = {
  group: "inline",
  inline: true,
  attrs: required<ObjectAttrs>("handle", "kind", "heldUnits", "text", "picture"),
  toDOM: (node) => ["span", objectAttrs(node).text],
};

/** The mark `format` gives text its look. These tell commands and screen readers what it has. */
const toggle = (tag: string): MarkSpec => ({ toDOM: () => [tag, 0] });

export const schema = new Schema({
  nodes: {
    doc: { content: "block*" },
    paragraph: {
      group: "block",
      content: "inline*",
      attrs: {
        handle: { default: -1 },
        look: { default: "" },
        headingLevel: { default: 0 },
        listLevel: { default: 0 },
      },
      toDOM: ({ attrs }) => [paragraphTag(attrs), { class: (attrs as ParagraphAttrs).look }, 0],
      parseDOM: [{ tag: "p" }],
    },
    aside: {
      group: "block",
      content: "block*",
      isolating: true,
      selectable: false,
      attrs: { ...required<AsideAttrs>("handle", "kind", "title", "look", "isResolved"), isReply: { default: false } },
      toDOM: ({ attrs }) => asideToDOM(attrs as AsideAttrs),
    },
    table: {
      group: "block",
      content: "row*",
      isolating: true,
      selectable: false,
      attrs: required<TableAttrs>("handle", "look", "columnWidths"),
      toDOM: ({ attrs }) => tableToDOM(attrs as TableAttrs),
    },
    row: { content: "cell*", selectable: false, toDOM: () => ["tr", 0] },
    cell: {
      content: "block*",
      isolating: true,
      selectable: false,
      attrs: required<CellAttrs>("handle", "look", "span", "isHeader"),
      toDOM: ({ attrs }) => cellToDOM(attrs as CellAttrs),
    },
    text: { group: "inline" },
    lineBreak: {
      group: "inline",
      inline: true,
      selectable: false,
      leafText: () => "\u2028",
      toDOM: () => ["br"],
      parseDOM: [{ tag: "br" }],
    },
    object,
    // What takes no unit of its own: a comment or a floating frame.
    anchor: { ...object, selectable: false },
  },
  marks: {
    format: {
      attrs: {
        look: { default: "" },
        link: { default: null },
        isSafe: { default: false },
        source: { default: "[[],{}]" },
        language: { default: null },
      },
      toDOM: ({ attrs }) => formatToDOM(attrs as FormatAttrs),
    },
    bold: toggle("b"),
    italic: toggle("i"),
    underline: toggle("u"),
    strike: toggle("s"),
  },
});
