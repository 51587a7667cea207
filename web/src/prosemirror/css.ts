// From ODF's formatting properties to CSS. A value is passed on only if it has the form that its property expects, so
// that a document cannot name an address or cover the page.

import type { Border, CellLook } from "../index.js";

export type Properties = Partial<Record<string, string>>;
export type Css = Record<string, string | undefined>;

const POINTS: Partial<Record<string, number>> = { pt: 1, pc: 12, in: 72, cm: 72 / 2.54, mm: 72 / 25.4, px: 0.75 };
const MAX_POINTS = 2000;

/** A length in points. */
export function points(value: string | undefined): number | undefined {
  const [, number, unit] = /^(-?\d*\.?\d+)([a-z]{2})$/.exec(value ?? "") ?? [];
  const result = Number(number) * (POINTS[unit ?? ""] ?? NaN);
  return Number.isNaN(result) ? undefined : Math.max(-MAX_POINTS, Math.min(result, MAX_POINTS));
}

export const length = (value: string | undefined) => points(value)?.toFixed(2).concat("pt");
export const color = (value: string | undefined) => value?.match(/^(#[\da-f]{6}|transparent)$/i)?.[0];
const percentage = (value: string | undefined) => value?.match(/^\d{1,3}(\.\d+)?%$/)?.[0];
const oneOf = (value: string | undefined, ...allowed: string[]) => allowed.find((word) => word === value);
const isOn = (value: string | undefined) => value !== undefined && value !== "none";

/** Fonts with the same metrics, for readers who lack the one that is named. */
const TWINS = [
  ["Liberation Serif", "Times New Roman", "Times", "Thorndale", "Thorndale AMT"],
  ["Liberation Sans", "Arial", "Helvetica", "Albany", "Albany AMT"],
  ["Liberation Mono", "Courier New", "Courier", "Cumberland", "Cumberland AMT"],
  ["Carlito", "Calibri"],
  ["Caladea", "Cambria"],
];

function fontFamily(properties: Properties): string | undefined {
  const names = (properties["fo:font-family"] ?? properties["style:font-name"])?.split(/[,;]/);
  const name = names?.[0]?.replace(/[^\p{L}\p{N} _.-]/gu, "").trim();
  if (!name) return undefined;
  // LibreOffice tells two declarations of one font apart by a digit.
  const plain = name.replace(/(?<=\p{L})\d$/u, "");
  const kind = `${name} ${properties["style:font-family-generic"] ?? ""}`;
  const isSans = /sans|swiss|arial|albany|helvet|calibri|carlito|verdana|tahoma|segoe|gothic|aptos/i.test(kind);
  const generic = /mono|courier|cumberland|consol/i.test(kind) ? "monospace" : isSans ? "sans-serif" : "serif";
  const families = new Set([name, plain, ...(TWINS.find((twins) => twins.includes(plain)) ?? [])]);
  return [...families].map((family) => `"${family}", `).join("") + generic;
}

function decoration(properties: Properties): Css {
  const [under, through] = [properties["style:text-underline-style"], properties["style:text-line-through-style"]];
  const isDouble = properties["style:text-underline-type"] === "double";
  const styles: Properties = { dotted: "dotted", dash: "dashed", "long-dash": "dashed", wave: "wavy" };
  return {
    "text-decoration-line": [isOn(under) && "underline", isOn(through) && "line-through"].filter(Boolean).join(" "),
    "text-decoration-style": isDouble ? "double" : styles[under ?? ""],
    "text-decoration-color": color(properties["style:text-underline-color"]),
  };
}

function characters(properties: Properties): Css {
  return {
    "font-family": fontFamily(properties),
    "font-size": length(properties["fo:font-size"]) ?? percentage(properties["fo:font-size"]),
    "font-weight": properties["fo:font-weight"]?.match(/^(normal|bold|[1-9]00)$/)?.[0],
    "font-style": oneOf(properties["fo:font-style"], "normal", "italic", "oblique"),
    "font-variant-caps": oneOf(properties["fo:font-variant"], "normal", "small-caps"),
    "text-transform": oneOf(properties["fo:text-transform"], "none", "uppercase", "lowercase", "capitalize"),
    "letter-spacing": length(properties["fo:letter-spacing"]),
    color: color(properties["fo:color"]),
    "background-color": color(properties["fo:background-color"]),
    ...decoration(properties),
  };
}

export function textCss(properties: Properties): Css {
  const css = characters(properties);
  const [shift = "0", scale = "58%"] = properties["style:text-position"]?.split(" ") ?? [];
  const rise = shift === "super" ? 1 : shift === "sub" ? -1 : parseFloat(shift);
  if (!rise) return css;
  const size = `calc(${css["font-size"] ?? "1em"} * ${parseFloat(percentage(scale) ?? "58") / 100})`;
  return { ...css, "vertical-align": rise > 0 ? "super" : "sub", "font-size": size, "line-height": "0" };
}

function border(value: string | undefined): string | undefined {
  if (value === undefined) return undefined;
  const words = value.split(" ");
  const style = words
    .map((word) => /^(solid|double|dotted|dashed|groove|ridge|inset|outset)/.exec(word)?.[0])
    .find(Boolean);
  const width = Math.min(words.map(points).find((width) => width !== undefined) ?? 1, 12);
  return style ? `max(1px, ${width}pt) ${style} ${words.map(color).find(Boolean) ?? "#000000"}` : "none";
}

const SIDES = ["top", "right", "bottom", "left"];

function box(properties: Properties): Css {
  const sides = SIDES.flatMap((side) => [
    [`border-${side}`, border(properties[`fo:border-${side}`] ?? properties["fo:border"])],
    [`padding-${side}`, length(properties[`fo:padding-${side}`] ?? properties["fo:padding"])],
  ]);
  return { ...(Object.fromEntries(sides) as Css), "background-color": color(properties["fo:background-color"]) };
}

/** A single line is about so many times as high as its font. */
const LEADING = 1.15;

function lineHeight(properties: Properties): string | undefined {
  const [height, least] = [properties["fo:line-height"], length(properties["style:line-height-at-least"])];
  if (percentage(height)) return String((Math.max(parseFloat(height!), 50) / 100) * LEADING);
  return (points(height) ?? 0) > 0 ? length(height) : least && `max(${least}, ${LEADING}em)`;
}

/** Both are in points. A view's margin is narrow, so nothing may hang far out into it. */
export function indentCss(left: number, firstLine: number): Css {
  const hang = Math.max(-firstLine, 0);
  return {
    "margin-inline-start": `min(${Math.max(left, hang - 18)}pt, 75%)`,
    "text-indent": `${firstLine}pt`,
    "--lychgate-hang": `${hang}pt`,
  };
}

export function paragraphCss(properties: Properties): Css {
  const margin = (side: string) => points(properties[`fo:margin-${side}`] ?? properties["fo:margin"]) ?? 0;
  return {
    ...characters(properties),
    ...box(properties),
    "margin-top": `${Math.max(margin("top"), 0)}pt`,
    "margin-bottom": `${Math.max(margin("bottom"), 0)}pt`,
    ...indentCss(margin("left"), points(properties["fo:text-indent"]) ?? 0),
    "margin-inline-end": `${Math.max(margin("right"), 0)}pt`,
    "text-align": oneOf(properties["fo:text-align"], "start", "end", "left", "right", "center", "justify"),
    "line-height": lineHeight(properties),
    direction: properties["style:writing-mode"]?.startsWith("rl") ? "rtl" : undefined,
  };
}

export const millimetres = (hundredths: number) => `${Math.min(hundredths, 50_000) / 100}mm`;

export function cellCss({ background, borders, padding, verticalAlign }: CellLook): Css {
  const line = (side: Border | null) => side && `max(1px, ${millimetres(side.width)}) ${side.style} ${side.color}`;
  return {
    ...(Object.fromEntries(SIDES.map((side, index) => [`border-${side}`, line(borders[index]!)])) as Css),
    padding: padding.map(millimetres).join(" "),
    "background-color": background ?? undefined,
    "vertical-align": verticalAlign,
  };
}

export function frameCss(width: number | null, side: string): Css {
  return {
    width: width ? `min(max(${millimetres(width)}, 3cm), 100% - 10pt)` : undefined,
    "margin-left": side === "center" || side === "right" ? "auto" : undefined,
    "margin-right": side === "center" ? "auto" : undefined,
  };
}

export function tableCss(properties: Properties): Css {
  const align = properties["table:align"] ?? "margins";
  const width = percentage(properties["style:rel-width"]) ?? length(properties["style:width"]);
  const indent = Math.max(points(properties["fo:margin-left"]) ?? 0, 0);
  return {
    width: `min(${(align !== "margins" && width) || "100%"}, 100% - ${indent}pt)`,
    "margin-left": align === "center" || align === "right" ? "auto" : `${indent}pt`,
    "margin-right": align === "center" ? "auto" : undefined,
    "margin-top": length(properties["fo:margin-top"]),
    "margin-bottom": length(properties["fo:margin-bottom"]),
    "background-color": color(properties["fo:background-color"]),
  };
}
