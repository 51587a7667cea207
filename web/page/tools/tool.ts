// What a control of the toolbar is made of.

import type { Editor, Operation, SelectionFormat } from "lychgate";
import { edit, type Steps } from "lychgate/prosemirror";
import type { Command } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { ask } from "../dom.js";

/** A part of the pane that a tool opens and closes. */
export interface Panel {
  readonly isOpen: boolean;
  toggle(): void;
}

export interface Context {
  view: EditorView;
  editor: Editor;
  author: string;
  format: SelectionFormat | undefined;
  find: Panel & { open(): void };
  outline: Panel;
  /** Shows a sentence until the next key or click. */
  tell(message: string): void;
}

export interface Tool {
  label: string;
  /** An SVG path in a square of 20. A tool without one shows its label. */
  icon?: string;
  /** A colour to show in place of the label. */
  swatch?: string;
  /** In ProseMirror's notation. */
  shortcut?: string;
  run(context: Context): unknown;
  isPressed?(context: Context): boolean | "mixed";
  isEnabled?(context: Context): boolean;
}

export interface Menu {
  label: string;
  icon?: string;
  /** For items that are shown as a grid. */
  columns?: number;
  items: Tool[];
}

export interface Choice {
  label: string;
  /** Values and their labels. */
  options(context: Context): [string, string][];
  /** Undefined if the selection has several. */
  value(context: Context): string | undefined;
  choose(value: string): Command;
}

export interface Group {
  label: string;
  tools: (Tool | Menu | Choice)[];
  /** For a group that is shown only in some places. */
  applies?(context: Context): boolean;
  /** Whether it is also shown to a member who cannot write. */
  isForReaders?: boolean;
}

export const run =
  (command: Command) =>
  ({ view }: Context) =>
    command(view.state, view.dispatch, view);
export const shared = <T>(value: { type: "same"; value: T } | { type: "mixed" } | undefined) =>
  value?.type === "same" ? value.value : undefined;
export const startOf = ({ position, length }: Steps) => Math.min(position, position + length);

/** The local time, as ODF spells it. */
export const now = () => new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString().slice(0, 19);

export function isIn({ view }: Context, type: string, ...kinds: string[]): boolean {
  const { $from } = view.state.selection;
  const around = Array.from({ length: $from.depth }, (_, depth) => $from.node(depth + 1));
  return around.some(
    (node) => node.type.name === type && (kinds.length === 0 || kinds.includes(node.attrs["kind"] as string)),
  );
}

/** A tool that asks for a text first. The selection follows others' edits meanwhile. */
export function asking(
  label: string,
  question: string,
  make: (text: string, steps: Steps, author: string) => Operation,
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

export const atStart = (rest: WithoutPosition<Operation>) =>
  run(edit((steps) => ({ ...rest, position: startOf(steps) })));
export const atEnd = (rest: WithoutPosition<Operation>) =>
  run(edit((steps) => ({ ...rest, position: startOf(steps) + Math.abs(steps.length) })));

/** A tool that asks for a number, and says so if the answer is none or lies outside `least..most`. */
export function askingNumber(
  label: string,
  question: string,
  [least, most]: [number, number],
  make: (value: number, steps: Steps) => Operation,
): Tool {
  return {
    label,
    async run(context) {
      const answer = await ask(question);
      if (!answer) return;
      const value = parseFloat(answer.replace(",", "."));
      if (value >= least && value <= most) run(edit((steps) => make(value, steps)))(context);
      else context.tell(`Not done: give a number from ${least} to ${most}.`);
    },
  };
}

const STRONG = {
  Black: "#000000",
  Grey: "#666666",
  Red: "#c01c28",
  Orange: "#c64600",
  Green: "#1b7a43",
  Blue: "#1a5fb4",
  Purple: "#813d9c",
};
const PALE = {
  Yellow: "#fff59d",
  Orange: "#ffd8a8",
  Red: "#ffc9c9",
  Green: "#c3f0c8",
  Blue: "#cfe3ff",
  Purple: "#e5d0fa",
  Grey: "#e6e6e6",
};

/** A menu of colours, of which the first is none. */
export function palette(label: string, tone: "strong" | "pale", paint: (color: string | null) => Command): Menu {
  const colors = Object.entries(tone === "strong" ? STRONG : PALE);
  const items = colors.map(([label, swatch]) => ({ label, swatch, run: run(paint(swatch)) }));
  return {
    label,
    columns: 4,
    items: [{ label: "No colour", icon: "M4 4h12v12H4zM4 16 16 4", run: run(paint(null)) }, ...items],
  };
}
