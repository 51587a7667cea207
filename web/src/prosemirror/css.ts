// The CSS that belongs to the view. That of formats, tables and cells comes from the engine.

export type Css = Record<string, string | undefined>;

/** A color that is safe to put into a page. */
export const color = (value: string | undefined) => value?.match(/^(#[\da-f]{6}|transparent)$/i)?.[0];

/** The box that shows a frame's paragraphs after their anchor. The width is in hundredths of a millimetre. */
export function frameCss(width: number | null, side: string): Css {
  return {
    width: width ? `min(max(${Math.min(width, 50_000) / 100}mm, 3cm), 100% - 10pt)` : undefined,
    "margin-left": side === "center" || side === "right" ? "auto" : undefined,
    "margin-right": side === "center" ? "auto" : undefined,
  };
}
