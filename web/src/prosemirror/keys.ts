// What the keys do.

import type { ResolvedPos } from "prosemirror-model";
import { AllSelection, type Command, Selection, TextSelection } from "prosemirror-state";
import {
  align,
  clearFormatting,
  command,
  edit,
  indent,
  outdent,
  redo,
  selectedSteps,
  setHeading,
  toggle,
  toggleList,
  undo,
} from "./commands.js";
import { positionAt } from "./positions.js";
import { type CellAttrs, type ParagraphAttrs, schema } from "./schema.js";

const type = (text: string) => edit((steps) => ({ optype: "Type", ...steps, text }));
const backspace = edit((steps) => ({ optype: "Backspace", ...steps }));
const forwardDelete = edit((steps) => ({ optype: "Delete", ...steps }));

/** The browser knows where a word ends, so it removes one itself, except across a paragraph's edge. */
function removeWord(atEdge: Command, isAtEdge: ($head: ResolvedPos) => boolean): Command {
  return (state, ...rest) => (!state.selection.empty || isAtEdge(state.selection.$head)) && atEdge(state, ...rest);
}
const wordBefore = removeWord(backspace, ($head) => $head.parentOffset === 0);
const wordAfter = removeWord(forwardDelete, ($head) => $head.parentOffset === $head.parent.content.size);

/** Goes to the next or the previous cell. After the last, it adds a row. */
function toCell(way: 1 | -1): Command {
  return (state, dispatch, view) => {
    const { $head } = state.selection;
    if ($head.depth < 4 || $head.node(-1).type !== schema.nodes.cell) return false;
    const cells: number[] = [];
    $head.node(-3).descendants((node, offset) => {
      if (node.type === schema.nodes.cell && (node.attrs as CellAttrs).span && node.childCount)
        cells.push($head.start(-3) + offset);
      return node.type === schema.nodes.row;
    });
    const next = cells[cells.indexOf($head.before(-1)) + way];
    if (next !== undefined) {
      dispatch?.(state.tr.setSelection(Selection.near(state.doc.resolve(next + 1))).scrollIntoView());
    } else if (way === 1 && dispatch && view) {
      const { position } = selectedSteps(state);
      command((_, editor) => editor.apply({ optype: "InsertRow", position, after: true }))(state, dispatch, view);
      if (view.state.doc !== state.doc) {
        const $head = view.state.doc.resolve(positionAt(view.state.doc, position));
        dispatch(
          view.state.tr.setSelection(TextSelection.near(view.state.doc.resolve($head.after(-2)))).scrollIntoView(),
        );
      }
    }
    return true;
  };
}

function tab(way: 1 | -1): Command {
  return (state, ...rest) => {
    const { $from, empty } = state.selection;
    const isItem = ($from.parent.attrs as Partial<ParagraphAttrs>).listLevel;
    const shift = way === 1 ? indent : outdent;
    if (isItem && (!empty || $from.parentOffset === 0)) return shift(state, ...rest);
    return toCell(way)(state, ...rest) || (isItem ? shift(state, ...rest) : way === 1 && type("\t")(state, ...rest));
  };
}

const selectAll: Command = (state, dispatch) => {
  dispatch?.(state.tr.setSelection(new AllSelection(state.doc)));
  return true;
};

export const keys: Record<string, Command> = {
  Enter: edit((steps) => ({ optype: "Enter", ...steps })),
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
  "Mod-a": selectAll,
  "Mod-z": undo,
  "Mod-y": redo,
  "Mod-Shift-z": redo,
  "Mod-b": toggle("bold"),
  "Mod-i": toggle("italic"),
  "Mod-u": toggle("underline"),
  "Mod-Shift-x": toggle("strikethrough"),
  "Mod-\\": clearFormatting,
  "Mod-Shift-7": toggleList("number"),
  "Mod-Shift-8": toggleList("bullet"),
  "Mod-]": indent,
  "Mod-[": outdent,
  "Mod-Shift-l": align("start"),
  "Mod-Shift-e": align("center"),
  "Mod-Shift-r": align("end"),
  "Mod-Shift-j": align("justify"),
  ...Object.fromEntries([0, 1, 2, 3, 4, 5, 6].map((level) => [`Mod-Alt-${level}`, setHeading(level)])),
};
