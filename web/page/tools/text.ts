// The tools for characters.

import * as commands from "lychgate/prosemirror";
import { type Choice, type Context, type Group, palette, run, shared, type Tool } from "./tool.js";

const { formatText } = commands;
const FONTS = [
  "Liberation Serif",
  "Liberation Sans",
  "Liberation Mono",
  "Arial",
  "Georgia",
  "Times New Roman",
  "Verdana",
];
const SIZES = [8, 9, 10, 11, 12, 14, 16, 18, 24, 36, 48];

/** Undefined if the selection has several values. */
function property({ format }: Context, name: string, usual: string): string | undefined {
  const value = format?.textProperties[name];
  return value ? shared(value) : usual;
}

function toggle(label: string, name: Parameters<typeof commands.toggle>[0], shortcut: string, icon?: string): Tool {
  const isPressed = ({ format }: Context) => (format?.[name] === "mixed" ? "mixed" : format?.[name] === "on");
  return { label, icon, shortcut, run: run(commands.toggle(name)), isPressed };
}

function raised(label: string, value: "super" | "sub", shortcut: string): Tool {
  const isPressed = (context: Context) => {
    const position = property(context, "style:text-position", "") ?? "";
    return position.startsWith(value) || Math.sign(parseFloat(position)) === (value === "super" ? 1 : -1);
  };
  const set = (context: Context) =>
    run(formatText({ "style:text-position": isPressed(context) ? null : `${value} 58%` }))(context);
  return { label, shortcut, isPressed, run: set };
}

const font: Choice = {
  label: "Font",
  options: () => FONTS.map((name) => [name, name]),
  value: (context) =>
    (property(context, "fo:font-family", "") || property(context, "style:font-name", FONTS[0]!))?.replace(/['"]/g, ""),
  choose: (name) => formatText({ "fo:font-family": `'${name}'`, "style:font-name": null }),
};

const size: Choice = {
  label: "Font size",
  options: () => SIZES.map((points) => [String(points), String(points)]),
  value: (context) => property(context, "fo:font-size", "12pt")?.replace("pt", ""),
  choose: (value) => formatText({ "fo:font-size": /\d$/.test(value) ? `${value}pt` : value }),
};

export const FONT: Group = { label: "Typeface", tools: [font, size] };

export const TEXT: Group = {
  label: "Text",
  tools: [
    toggle("Bold", "bold", "Mod-b", "M6 10h5a3 3 0 0 1 0 6H6V4h4a3 3 0 0 1 0 6M7 4v12"),
    toggle("Italic", "italic", "Mod-i", "M9 4h6M5 16h6M12 4 8 16"),
    toggle("Underline", "underline", "Mod-u", "M6 3v6a4 4 0 0 0 8 0V3M5 17h10"),
    {
      ...palette("Text colour", "strong", (color) => formatText({ "fo:color": color })),
      icon: "m6 13 4-10 4 10M7.5 10h5M4 17h12",
    },
    {
      ...palette("Highlight", "pale", (color) => formatText({ "fo:background-color": color })),
      icon: "m6 10 6-7 4 3-6 7H6zM6 13l-2 1M4 17h12",
    },
    {
      label: "More formats",
      icon: "M4 10h.5M9.75 10h.5M15.5 10h.5",
      items: [
        toggle("Strikethrough", "strikethrough", "Mod-Shift-x"),
        raised("Superscript", "super", "Mod-."),
        raised("Subscript", "sub", "Mod-,"),
        { label: "Clear formatting", shortcut: "Mod-\\", run: run(commands.clearFormatting) },
      ],
    },
  ],
};
