// The tools for paragraphs and lists.

import type { Operation } from "lychgate";
import * as commands from "lychgate/prosemirror";
import {
  askingNumber,
  atStart,
  type Choice,
  type Context,
  type Group,
  run,
  shared,
  startOf,
  type Tool,
} from "./tool.js";

const { editParagraphs, formatParagraphs } = commands;
const HEADINGS = ["Paragraph", "Heading 1", "Heading 2", "Heading 3", "Heading 4", "Heading 5", "Heading 6"];

/** The heading levels, and then the document's other paragraph styles. */
const style: Choice = {
  label: "Paragraph style",
  options({ editor }) {
    const named = editor.document
      .styles()
      .filter(({ family, name, outlineLevel }) => family === "paragraph" && !outlineLevel && name !== "Standard");
    return [
      ...HEADINGS.map((label, level): [string, string] => [String(level), label]),
      ...named.map(({ name, displayName }): [string, string] => [`style ${name}`, displayName]),
    ];
  },
  value({ format, editor }) {
    const [level, name] = [shared(format?.headingLevel), shared(format?.paragraphStyle)];
    if (level !== 0) return level?.toString();
    return name && name !== "Standard" && editor.document.styleXml("paragraph", name) ? `style ${name}` : "0";
  },
  choose(value) {
    const styleName = /^style (.*)/.exec(value)?.[1];
    return styleName
      ? editParagraphs((steps) => ({ optype: "SetParagraphStyle", ...steps, styleName }))
      : commands.setHeading(Number(value));
  },
};

function list(label: string, kind: "bullet" | "number", shortcut: string, marks: string): Tool {
  const isPressed = ({ format }: Context) => shared(format?.listKind) === kind;
  return { label, icon: `M8 5h9M8 10h9M8 15h9${marks}`, shortcut, run: run(commands.toggleList(kind)), isPressed };
}

function align(label: string, side: Parameters<typeof commands.align>[0], key: string): Tool {
  const sides: Record<string, string> = { left: "start", right: "end" };
  const isPressed = ({ format }: Context) => {
    const property = format?.paragraphProperties["fo:text-align"];
    const value = property ? shared(property) : "start";
    return (sides[value ?? ""] ?? value) === side;
  };
  return {
    label,
    shortcut: `Mod-Shift-${key}`,
    run: run(commands.align(side)),
    isPressed,
  };
}

/** A tool that gives paragraphs one value of a property. */
function setting(label: string, name: string, value: string, usual: string): Tool {
  const isPressed = ({ format }: Context) => {
    const present = format?.paragraphProperties[name];
    return (present ? shared(present) : usual) === value;
  };
  return { label, isPressed, run: run(formatParagraphs({ [name]: value })) };
}

function levelFormat(
  label: string,
  look: Omit<Extract<Operation, { optype: "SetListLevel" }>, "optype" | "level">,
): Tool {
  const command = commands.edit((steps, editor) => {
    const position = startOf(steps);
    return { optype: "SetListLevel", position, level: editor.document.paragraphAt(position).format.listLevel, ...look };
  });
  return { label, run: run(command) };
}

const moveItems = (up: boolean) => run(editParagraphs((steps) => ({ optype: "MoveListItems", ...steps, up })));

export const STYLE: Group = { label: "Style", tools: [style] };

export const PARAGRAPH: Group = {
  label: "Paragraph",
  tools: [
    list("Bulleted list", "bullet", "Mod-Shift-8", "M3 5h1M3 10h1M3 15h1"),
    list("Numbered list", "number", "Mod-Shift-7", "M3 4l1-1v5M2.5 12.5c2-2 3 1 0 4H5"),
    {
      label: "Outdent",
      shortcut: "Mod-[",
      icon: "M3 4h14M10 8h7M10 12h7M3 16h14M6 8l-3 2 3 2",
      run: run(commands.outdent),
    },
    {
      label: "Indent",
      shortcut: "Mod-]",
      icon: "M3 4h14M10 8h7M10 12h7M3 16h14M3 8l3 2-3 2",
      run: run(commands.indent),
    },
    {
      label: "Alignment",
      icon: "M3 4h14M3 12h14M3 8h8M3 16h8",
      items: [
        align("Align left", "start", "l"),
        align("Center", "center", "e"),
        align("Align right", "end", "r"),
        align("Justify", "justify", "j"),
        setting("Left to right", "style:writing-mode", "lr-tb", "lr-tb"),
        setting("Right to left", "style:writing-mode", "rl-tb", "lr-tb"),
      ],
    },
    {
      label: "Line spacing",
      icon: "M10 5h7M10 10h7M10 15h7M5 4v12M3 6l2-2 2 2M3 14l2 2 2-2",
      items: [100, 115, 150, 200].map((percent) =>
        setting(`Spacing ${percent / 100}`, "fo:line-height", `${percent}%`, "100%"),
      ),
    },
  ],
};

export const THIS_LIST: Group = {
  label: "This list",
  applies: ({ format }) => Boolean(shared(format?.listKind)),
  tools: [
    {
      label: "List",
      items: [
        { label: "Move up", shortcut: "Alt-Shift-ArrowUp", run: moveItems(true) },
        { label: "Move down", shortcut: "Alt-Shift-ArrowDown", run: moveItems(false) },
        { label: "Restart numbering", run: atStart({ optype: "RestartNumbering", startValue: 1 }) },
        askingNumber("Start at…", "The number of this item", [0, 32767], (value, steps) => ({
          optype: "RestartNumbering",
          position: startOf(steps),
          startValue: Math.round(value),
        })),
        { label: "Continue numbering", run: atStart({ optype: "ContinueNumbering" }) },
      ],
    },
    {
      label: "List format",
      items: [
        ...["1. 2. 3.", "a) b) c)", "A. B. C.", "i. ii. iii.", "I. II. III."].map((label) =>
          levelFormat(label, { numberFormat: label[0]!, suffix: label[1]! }),
        ),
        ...["•", "◦", "▪", "–"].map((bullet) => levelFormat(`${bullet} ${bullet} ${bullet}`, { bullet, suffix: "" })),
      ],
    },
  ],
};
