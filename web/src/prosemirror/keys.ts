// What the keys do.

import type { ResolvedPos } from "prosemirror-model";
import { AllSelection, type Command } from "prosemirror-state";
import { autoFormat } from "./autoformat.js";
import { bindingKey } from "./binding.js";
import { leaveAside, passComments, toCell, toRow } from "./caret.js";
import {
  align,
  clearFormatting,
  command,
  edit,
  indent,
  outdent,
  redo,
  setHeading,
  toggle,
  toggleList,
  undo,
} from "./commands.js";
import { is, type ParagraphAttrs } from "./schema.js";

const type = (text: string) => edit((steps) => ({ optype: "Type", ...steps, text }));
const backspace = edit((steps) => ({ optype: "Backspace", ...steps }));
const forwardDelete = edit((steps) => ({ optype: "Delete", ...steps }));

/** The browser knows where a word ends, so it removes one itself, except across a paragraph's edge. */
function removeWord(atEdge: Command, isAtEdge: ($head: ResolvedPos) => boolean): Command {
  return (state, ...rest) => (!state.selection.empty || isAtEdge(state.selection.$head)) && atEdge(state, ...rest);
}
const wordBefore = removeWord(backspace, ($head) => $head.parentOffset === 0);
const wordAfter = removeWord(forwardDelete, ($head) => $head.parentOffset === $head.parent.content.size);

const enter: Command = (state, ...rest) => {
  const { empty, $head } = state.selection;
  const formatting = empty && bindingKey.getState(state)?.binding.options.autoFormat && autoFormat($head, "\n");
  return command((steps, editor) => {
    editor.apply({ optype: "Enter", ...steps }, { time: performance.now() });
    if (formatting) editor.apply(formatting);
  })(state, ...rest);
};

/** Keeps a key from the browser even when its command has nothing to do. */
function always(command: Command): Command {
  return (...given) => command(...given) || true;
}

function tab(way: 1 | -1): Command {
  return (state, ...rest) => {
    const { $from, empty } = state.selection;
    const isItem = ($from.parent.attrs as Partial<ParagraphAttrs>).listLevel;
    const shift = always(way === 1 ? indent : outdent);
    // Tab arrives at a cell's start, and must be able to go on from there.
    const startsCell = $from.depth > 1 && is($from.node(-1), "cell") && $from.index(-1) === 0;
    if (isItem && (!empty || ($from.parentOffset === 0 && !startsCell))) return shift(state, ...rest);
    return toCell(way)(state, ...rest) || (isItem ? shift(state, ...rest) : way === 1 && type("\t")(state, ...rest));
  };
}

const selectAll: Command = (state, dispatch) => {
  dispatch?.(state.tr.setSelection(new AllSelection(state.doc)));
  return true;
};

const sideways = ["", "Mod-", "Alt-"].flatMap((unit): [string, Command][] => [
  [`${unit}ArrowLeft`, passComments("left", false)],
  [`${unit}ArrowRight`, passComments("right", false)],
  [`${unit}Shift-ArrowLeft`, passComments("left", true)],
  [`${unit}Shift-ArrowRight`, passComments("right", true)],
]);

export const keys: Record<string, Command> = {
  ...Object.fromEntries(sideways),
  Enter: enter,
  "Shift-Enter": type("\u2028"),
  "Mod-Enter": edit((steps) => ({ optype: "EnterInItem", ...steps })),
  Backspace: backspace,
  "Shift-Backspace": backspace,
  Delete: forwardDelete,
  "Mod-Backspace": wordBefore,
  "Alt-Backspace": wordBefore,
  "Mod-Delete": wordAfter,
  "Alt-Delete": wordAfter,
  Tab: tab(1),
  "Shift-Tab": tab(-1),
  ArrowDown: toRow(1),
  ArrowUp: toRow(-1),
  Escape: leaveAside,
  "Mod-a": selectAll,
  "Mod-z": always(undo),
  "Mod-y": always(redo),
  "Mod-Shift-z": always(redo),
  "Mod-b": toggle("bold"),
  "Mod-i": toggle("italic"),
  "Mod-u": toggle("underline"),
  "Mod-Shift-x": toggle("strikethrough"),
  "Mod-\\": clearFormatting,
  "Mod-Shift-7": toggleList("number"),
  "Mod-Shift-8": toggleList("bullet"),
  "Mod-]": always(indent),
  "Mod-[": always(outdent),
  "Mod-Shift-l": align("start"),
  "Mod-Shift-e": align("center"),
  "Mod-Shift-r": align("end"),
  "Mod-Shift-j": align("justify"),
  ...Object.fromEntries([0, 1, 2, 3, 4, 5, 6].map((level) => [`Mod-Alt-${level}`, setHeading(level)])),
};
