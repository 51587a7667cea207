// Keys that move the caret where a browser would not, or would take it elsewhere.

import type { Node } from "prosemirror-model";
import { type Command, Selection, TextSelection } from "prosemirror-state";
import { command, selectedSteps } from "./commands.js";
import { afterAnchor, asideDepths } from "./flows.js";
import { positionAt } from "./positions.js";
import { type CellAttrs, is } from "./schema.js";
import { isComment } from "./selection.js";

/** Goes to the next or the previous cell. After the last, it adds a row. */
export function toCell(way: 1 | -1): Command {
  return (state, dispatch, view) => {
    const { $head } = state.selection;
    if ($head.depth < 4 || !is($head.node(-1), "cell")) return false;
    const cells: number[] = [];
    $head.node(-3).descendants((node, offset) => {
      if (is(node, "cell") && (node.attrs as CellAttrs).span && node.childCount) cells.push($head.start(-3) + offset);
      return is(node, "row");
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

/** Goes from a cell's last line to the cell below, or from its first to the one above. Browsers go sideways. */
export function toRow(way: 1 | -1): Command {
  return (state, dispatch, view) => {
    const { $head, empty } = state.selection;
    if (!empty || $head.depth < 4 || !is($head.node(-1), "cell")) return false;
    const isAtEdge = $head.index(-1) === (way > 0 ? $head.node(-1).childCount - 1 : 0);
    if (!isAtEdge || !view?.endOfTextblock(way > 0 ? "down" : "up")) return false;
    const table = $head.node(-3);
    const height = way > 0 ? (($head.node(-1).attrs as CellAttrs).span?.[0] ?? 1) : 1;
    const target = shownCell(table, $head.index(-3) + way * height, $head.index(-2));
    const edge = target && $head.start(-3) + target.offset + (way > 0 ? 1 : target.size - 1);
    const next = Selection.findFrom(
      state.doc.resolve(edge ?? (way > 0 ? $head.after(-3) : $head.before(-3))),
      way,
      true,
    );
    if (!next) return true;
    const line = view.coordsAtPos(next.head);
    const below = view.posAtCoords({ left: view.coordsAtPos($head.pos).left, top: (line.top + line.bottom) / 2 });
    const $below = below && state.doc.resolve(below.pos);
    dispatch?.(
      state.tr.setSelection($below?.sameParent(next.$head) ? new TextSelection($below) : next).scrollIntoView(),
    );
    return true;
  };
}

/** The cell that is shown where a row meets a column, and its offset in the table. */
function shownCell(table: Node, row: number, column: number): { offset: number; size: number } | undefined {
  let found: { offset: number; size: number } | undefined;
  table.forEach((cells, rowOffset, top) =>
    cells.forEach((cell, offset, left) => {
      const [height, width] = (cell.attrs as CellAttrs).span ?? [0, 0];
      if (top <= row && row < top + height && left <= column && column < left + width)
        found = { offset: rowOffset + 1 + offset, size: cell.nodeSize };
    }),
  );
  return found;
}

/** Goes from a note, a comment or a text box to where it is anchored. */
export const leaveAside: Command = (state, dispatch) => {
  const { $head } = state.selection;
  const depth = asideDepths($head).at(-1);
  if (depth === undefined) return false;
  dispatch?.(state.tr.setSelection(TextSelection.create(state.doc, afterAnchor($head, depth))).scrollIntoView());
  return true;
};

/** A comment's anchor takes no room, so it must not use up a key. This passes it, and leaves the key to the browser. */
export function passComments(side: "left" | "right", extend: boolean): Command {
  return (state, dispatch, view) => {
    const { doc, selection } = state;
    if (!view || !(selection instanceof TextSelection) || !(extend || selection.empty)) return false;
    const { $head } = selection;
    if (!isComment($head.nodeBefore) && !isComment($head.nodeAfter)) return false;
    const isRightToLeft = getComputedStyle(view.nodeDOM($head.before()) as Element).direction === "rtl";
    const way = (side === "right") !== isRightToLeft ? 1 : -1;
    let { head } = selection;
    while (isComment(doc.resolve(head)[way > 0 ? "nodeAfter" : "nodeBefore"])) head += way;
    dispatch?.(state.tr.setSelection(TextSelection.create(doc, extend ? selection.anchor : head, head)));
    return false;
  };
}
