// Between the engine's text formats and ProseMirror's marks.

import type { Mark, Schema } from "prosemirror-model";
import type { DocumentView, Operation, TextFormat } from "../index.js";
import type { Looks } from "./looks.js";
import type { FormatAttrs } from "./schema.js";
import type { Steps } from "./selection.js";

type Properties = TextFormat["properties"];

/** The formats that are switched on and off: the mark, the property, its value when on, and when off. */
export const TOGGLES = {
  bold: { mark: "bold", property: "fo:font-weight", on: "bold", off: /^(normal|[1-5]00)$/ },
  italic: { mark: "italic", property: "fo:font-style", on: "italic", off: /^normal$/ },
  underline: { mark: "underline", property: "style:text-underline-style", on: "solid", off: /^none$/ },
  strikethrough: { mark: "strike", property: "style:text-line-through-style", on: "solid", off: /^none$/ },
};

/** A language tag for HTML, if the properties name a language. */
export function languageOf(properties: Properties): string | null {
  const [language, country] = [properties["fo:language"], properties["fo:country"]];
  if (!language || language === "zxx" || language === "none") return null;
  return country && country !== "none" ? `${language}-${country}` : language;
}

export function marksOf(document: DocumentView, looks: Looks, schema: Schema, format: TextFormat): Mark[] {
  const { styles, properties, link } = format;
  if (styles.length === 0 && Object.keys(properties).length === 0 && !link) return [];
  const source = JSON.stringify([styles, properties]);
  const look = looks.classOf(`text ${source}`, () =>
    document.query({ view: "css", family: "text", styles, direct: properties }),
  );
  const language = languageOf(properties);
  const attrs: FormatAttrs = { look, link: link?.url ?? null, isSafe: link?.isSafe ?? false, source, language };
  const toggles = Object.values(TOGGLES).filter(({ property, off }) => {
    const value = properties[property];
    return value !== undefined && !off.test(value);
  });
  return [schema.mark("format", attrs), ...toggles.map(({ mark }) => schema.mark(mark))];
}

/** Whether the document has a meaning for a mark. A host's schema can have others. */
export const isKnown = ({ type: { name } }: Mark) =>
  name === "format" || Object.values(TOGGLES).some(({ mark }) => mark === name);

function formatOf(marks: readonly Mark[]): { style: string; properties: Properties; link: string | null } {
  const attrs = marks.find(({ type }) => type.name === "format")?.attrs as FormatAttrs | undefined;
  const [styles, properties] = JSON.parse(attrs?.source ?? "[[],{}]") as [string[], Properties];
  for (const { mark, property, on, off } of Object.values(TOGGLES)) {
    const [value, isOn] = [properties[property], marks.some(({ type }) => type.name === mark)];
    const saysOn = value !== undefined && !off.test(value);
    if (isOn !== saysOn) properties[property] = isOn ? on : undefined;
  }
  return { style: styles.at(-1) ?? "", properties, link: attrs?.link ?? null };
}

/** The operations that give text with some marks other ones. */
export function remark(steps: Steps, before: readonly Mark[], after: readonly Mark[]): Operation[] {
  const [old, next] = [formatOf(before), formatOf(after)];
  const changed = Object.keys({ ...old.properties, ...next.properties })
    .filter((name) => old.properties[name] !== next.properties[name])
    .map((name) => [name, next.properties[name] ?? null] as const);
  const operations: Operation[] = [];
  if (old.style !== next.style) operations.push({ optype: "SetCharacterStyle", ...steps, styleName: next.style });
  if (changed.length > 0) {
    const setProperties = { "style:text-properties": Object.fromEntries(changed) };
    operations.push({ optype: "ApplyDirectStyling", ...steps, setProperties });
  }
  if (old.link !== next.link)
    operations.push(next.link ? { optype: "SetLink", ...steps, url: next.link } : { optype: "ClearLink", ...steps });
  return operations;
}
