// What the toolbar offers.

import type { Editor, Operation, SelectionFormat } from "lychgate";
import * as commands from "lychgate/prosemirror";
import { type Command, NodeSelection } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { ask } from "./dom.js";
import { choose } from "./files.js";

export interface Context {
  view: EditorView;
  editor: Editor;
  author: string;
  format: SelectionFormat | undefined;
}

export interface Tool {
  label: string;
  /** An SVG path in a square of 20. A tool without one shows its label. */
  icon?: string;
  /** In ProseMirror's notation. */
  shortcut?: string;
  run(context: Context): unknown;
  isPressed?(context: Context): boolean | "mixed";
  isEnabled?(context: Context): boolean;
}

export interface Group {
  label: string;
  tools: Tool[];
  /** For a group that is shown only in some places. */
  applies?(context: Context): boolean;
}

const { edit } = commands;
const run =
  (command: Command) =>
  ({ view }: Context) =>
    command(view.state, view.dispatch, view);
export const shared = <T>(value: { type: "same"; value: T } | { type: "mixed" } | undefined) =>
  value?.type === "same" ? value.value : undefined;
const startOf = ({ position, length }: commands.Steps) => Math.min(position, position + length);

/** The local time, as ODF spells it. */
const now = () => new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString().slice(0, 19);

function isIn({ view }: Context, type: string, ...kinds: string[]): boolean {
  const { $from } = view.state.selection;
  const around = Array.from({ length: $from.depth }, (_, depth) => $from.node(depth + 1));
  return around.some(
    (node) => node.type.name === type && (kinds.length === 0 || kinds.includes(node.attrs["kind"] as string)),
  );
}

function toggle(label: string, name: Parameters<typeof commands.toggle>[0], shortcut: string, icon: string): Tool {
  const isPressed = ({ format }: Context) => (format?.[name] === "mixed" ? "mixed" : format?.[name] === "on");
  return { label, icon, shortcut, run: run(commands.toggle(name)), isPressed };
}

function list(label: string, kind: "bullet" | "number", shortcut: string, marks: string): Tool {
  const isPressed = ({ format }: Context) => shared(format?.listKind) === kind;
  return { label, icon: `M8 5h9M8 10h9M8 15h9${marks}`, shortcut, run: run(commands.toggleList(kind)), isPressed };
}

function align(label: string, side: Parameters<typeof commands.align>[0], key: string, lines: string): Tool {
  const sides: Record<string, string> = { left: "start", right: "end" };
  const isPressed = ({ format }: Context) => {
    const property = format?.paragraphProperties["fo:text-align"];
    const value = property ? shared(property) : "start";
    return (sides[value ?? ""] ?? value) === side;
  };
  return {
    label,
    icon: `M3 4h14M3 12h14${lines}`,
    shortcut: `Mod-Shift-${key}`,
    run: run(commands.align(side)),
    isPressed,
  };
}

const isInList = ({ format }: Context) => shared(format?.listKind) !== null;

async function link(context: Context): Promise<void> {
  const present = shared(context.format?.link);
  const address = (await ask("Link address (empty to remove the link)", present ?? ""))?.trim();
  if (address === undefined) return;
  const url = /^[\w-]+(\.[\w-]+)+(\/|$)/.test(address) ? `https://${address}` : address;
  const setLink = edit((steps) => {
    if (!url) return { optype: "ClearLink", ...steps };
    if (steps.length || present) return { optype: "SetLink", ...steps, url };
    const operations = [
      { optype: "Type", ...steps, text: address },
      { optype: "SetLink", position: steps.position, length: address.length, url },
    ] as const;
    return { optype: "Batch", operations: [...operations] };
  });
  run(setLink)(context);
}

async function picture({ view }: Context): Promise<void> {
  const file = await choose("image/*");
  if (file) await commands.insertPicture(view, file);
}

/** A tool that asks for a text first. The selection follows others' edits meanwhile. */
function asking(
  label: string,
  question: string,
  make: (text: string, steps: commands.Steps, author: string) => Operation,
): Tool {
  return {
    label,
    async run(context) {
      const text = await ask(question);
      if (text) run(edit((steps) => make(text, steps, context.author)))(context);
    },
  };
}

type WithoutPosition<Each> = Each extends { position: unknown } ? Omit<Each, "position"> : never;

const atStart = (rest: WithoutPosition<Operation>) => run(edit((steps) => ({ ...rest, position: startOf(steps) })));
const atEnd = (rest: WithoutPosition<Operation>) =>
  run(edit((steps) => ({ ...rest, position: startOf(steps) + Math.abs(steps.length) })));

function settle(label: string, optype: "AcceptChange" | "RejectChange"): Tool {
  const batch = ({ view }: Context): Operation => ({
    optype: "Batch",
    operations: commands.selectedChanges(view.state).map((id) => ({ optype, id })),
  });
  return { label, run: (context) => run(edit(() => batch(context)))(context) };
}

export const FIRST_ROW: Group[] = [
  {
    label: "History",
    tools: [
      {
        label: "Undo",
        shortcut: "Mod-z",
        icon: "M7 4 3 8l4 4M3 8h9a4 4 0 0 1 0 8H9",
        run: run(commands.undo),
        isEnabled: ({ editor }) => editor.undoDepth > 0,
      },
      {
        label: "Redo",
        shortcut: "Mod-y",
        icon: "m13 4 4 4-4 4M17 8H8a4 4 0 0 0 0 8h3",
        run: run(commands.redo),
        isEnabled: ({ editor }) => editor.redoDepth > 0,
      },
    ],
  },
  {
    label: "Text",
    tools: [
      toggle("Bold", "bold", "Mod-b", "M6 10h5a3 3 0 0 1 0 6H6V4h4a3 3 0 0 1 0 6M7 4v12"),
      toggle("Italic", "italic", "Mod-i", "M9 4h6M5 16h6M12 4 8 16"),
      toggle("Underline", "underline", "Mod-u", "M6 3v6a4 4 0 0 0 8 0V3M5 17h10"),
      toggle("Strikethrough", "strikethrough", "Mod-Shift-x", "M3 10h14M14 6c-1-3-8-3-8 1 0 4 8 2 8 6s-7 4-8 1"),
      {
        label: "Clear formatting",
        shortcut: "Mod-\\",
        icon: "M4 4h11M10 4 7 16M12 12l5 5M17 12l-5 5",
        run: run(commands.clearFormatting),
      },
    ],
  },
  {
    label: "Lists",
    tools: [
      list("Bulleted list", "bullet", "Mod-Shift-8", "M3 5h1M3 10h1M3 15h1"),
      list("Numbered list", "number", "Mod-Shift-7", "M3 4l1-1v5M2.5 12.5c2-2 3 1 0 4H5"),
      {
        label: "Outdent",
        shortcut: "Mod-[",
        icon: "M3 4h14M10 8h7M10 12h7M3 16h14M6 8l-3 2 3 2",
        run: run(commands.outdent),
        isEnabled: isInList,
      },
      {
        label: "Indent",
        shortcut: "Mod-]",
        icon: "M3 4h14M10 8h7M10 12h7M3 16h14M3 8l3 2-3 2",
        run: run(commands.indent),
        isEnabled: isInList,
      },
    ],
  },
  {
    label: "Alignment",
    tools: [
      align("Align left", "start", "l", "M3 8h8M3 16h8"),
      align("Center", "center", "e", "M6 8h8M6 16h8"),
      align("Align right", "end", "r", "M9 8h8M9 16h8"),
      align("Justify", "justify", "j", "M3 8h14M3 16h14"),
    ],
  },
];

export const SECOND_ROW: Group[] = [
  {
    label: "Insert",
    tools: [
      { label: "Link", shortcut: "Mod-k", icon: "M8 6H6a4 4 0 0 0 0 8h2M12 6h2a4 4 0 0 1 0 8h-2M7 10h6", run: link },
      { label: "Picture", icon: "M3 4h14v12H3zM3 14l4-5 4 5 2-2 4 3M13 8h.1", run: picture },
      {
        label: "Table",
        icon: "M3 4h14v12H3zM3 8h14M3 12h14M10 4v12",
        run: atStart({ optype: "InsertTable", initialRows: 2, initialColumns: 3 }),
      },
      {
        label: "Footnote",
        shortcut: "Mod-Alt-f",
        icon: "M3 16 7 6l4 10M4.5 13h5M14 4l2-1v6",
        run: atEnd({ optype: "InsertNote" }),
      },
      {
        ...asking("Comment", "Comment", (text, steps, author) => ({
          optype: "AddComment",
          ...steps,
          text,
          author,
          date: now(),
        })),
        shortcut: "Mod-Alt-m",
        icon: "M3 4h14v9H9l-4 4v-4H3z",
      },
    ],
  },
  {
    label: "This table",
    applies: (context) => isIn(context, "cell"),
    tools: [
      { label: "Add row", run: atEnd({ optype: "InsertRow", after: true }) },
      { label: "Add column", run: atEnd({ optype: "InsertColumn", after: true }) },
      { label: "Remove row", run: run(edit((steps) => ({ optype: "RemoveRow", ...steps }))) },
      { label: "Remove column", run: run(edit((steps) => ({ optype: "RemoveColumn", ...steps }))) },
      { label: "Merge", run: run(edit((steps) => ({ optype: "MergeCells", ...steps }))) },
      { label: "Split", run: atStart({ optype: "SplitCell" }) },
    ],
  },
  {
    label: "This comment",
    applies: (context) => isIn(context, "aside", "comment"),
    tools: [
      asking("Reply", "Reply", (text, { position }, author) => ({
        optype: "ReplyToComment",
        position,
        text,
        author,
        date: now(),
      })),
      { label: "Resolve", run: atStart({ optype: "ResolveComment", resolved: true }) },
      { label: "Reopen", run: atStart({ optype: "ResolveComment", resolved: false }) },
      { label: "Remove comment", run: atStart({ optype: "RemoveComment" }) },
    ],
  },
  {
    label: "This note",
    applies: (context) => isIn(context, "aside", "footnote", "endnote"),
    tools: [{ label: "Remove note", run: atStart({ optype: "RemoveNote" }) }],
  },
  {
    label: "This tracked change",
    applies: ({ view }) => commands.selectedChanges(view.state).length > 0,
    tools: [settle("Accept", "AcceptChange"), settle("Reject", "RejectChange")],
  },
  {
    label: "This picture",
    applies: ({ view: { state } }) =>
      state.selection instanceof NodeSelection && state.selection.node.attrs["kind"] === "picture",
    tools: [
      asking("Describe", "What the picture shows", (description, steps) => ({
        optype: "UpdateImage",
        position: startOf(steps),
        description,
      })),
      asking("Resize", "Width in centimetres", (width, steps) => ({
        optype: "UpdateImage",
        position: startOf(steps),
        width: Math.round(parseFloat(width.replace(",", ".")) * 1000) || 0,
      })),
    ],
  },
];
