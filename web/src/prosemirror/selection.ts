// Between the view's selection and the engine's. The engine says what is selected, and the view highlights just that.

import type { Node, ResolvedPos } from "prosemirror-model";
import { type Selection, TextSelection } from "prosemirror-state";
import { Decoration, DecorationSet, type EditorView } from "prosemirror-view";
import type { DocumentView, Selected } from "../index.js";
import { asideDepths, confine, positionInFlow } from "./flows.js";
import { positionAt, stepAt, unitsOf } from "./positions.js";
import { handleOf, is, objectAttrs } from "./schema.js";

/** A selection in steps, as operations take it. */
export interface Steps {
  position: number;
  length: number;
}

/** A selection in ProseMirror's positions. */
export interface Ends {
  anchor: number;
  head: number;
}

export const isComment = (node: Node | null): node is Node =>
  is(node, "anchor") && objectAttrs(node!).kind === "comment";

/** The units of the comments that stand at a position, on both sides of it. They take no room, so it is one place. */
function commentsAt(doc: Node, position: number): { units: number; end: number } {
  let [start, units] = [position, 0];
  while (isComment(doc.resolve(start).nodeBefore)) start--;
  for (let node; isComment((node = doc.resolve(start).nodeAfter)); start++) units += unitsOf(node);
  return { units, end: start };
}

/** A selection within a paragraph leaves out the comments at its start, so that typing over a word keeps its thread. */
export function stepsOf(doc: Node, { anchor, head }: Ends, takesComments = false): Steps {
  if (anchor === head) return { position: stepAt(doc, anchor), length: 0 };
  const [from, to] = [Math.min(anchor, head), Math.max(anchor, head)];
  const [$from, end] = [doc.resolve(from), stepAt(doc, to)];
  let start = stepAt(doc, from);
  if (!takesComments && $from.parent.isTextblock && to <= $from.end()) {
    const comments = commentsAt(doc, from);
    if (comments.end < to) start += comments.units;
  }
  return anchor < head ? { position: start, length: end - start } : { position: end, length: start - end };
}

/** The steps for a command on paragraphs. Nothing is highlighted of a paragraph at whose start a selection ends. */
export function paragraphStepsOf(selection: Selection, document: DocumentView): Steps {
  const { $from, $to } = selection;
  const steps = stepsOf($from.doc, selection);
  if ($from.sameParent($to) || !$to.parent.isTextblock || $to.parentOffset > 0 || steps.length === 0) return steps;
  if (document.selected(steps.position, steps.length).cells) return steps;
  return { position: Math.min(steps.position, steps.position + steps.length), length: Math.abs(steps.length) - 1 };
}

/** Where the view shows a selection of the engine. */
export function endsOf(doc: Node, document: DocumentView, { position, length }: Steps): Ends {
  if (length === 0) return { anchor: positionAt(doc, position), head: positionAt(doc, position) };
  const { ranges, cells, flow } = document.selected(position, length);
  const at = (step: number) => positionInFlow(doc, step, flow);
  if (cells || ranges.length === 0) return { anchor: at(position), head: at(position + length) };
  const [from, to] = [at(ranges[0]!.start), at(ranges.at(-1)!.end)];
  return length > 0 ? { anchor: from, head: to } : { anchor: to, head: from };
}

/** The stretches of the view that hold what is selected. */
export function selectedText(doc: Node, { ranges, flow }: Selected): { from: number; to: number }[] {
  return ranges.flatMap(({ start, end }) => {
    const [first, to] = [positionInFlow(doc, start, flow), positionInFlow(doc, end, flow)];
    const stretches: { from: number; to: number }[] = [];
    let from = first;
    doc.nodesBetween(first, Math.max(first, to), (node, position) => {
      if (!is(node, "aside") || position < first) return !node.isTextblock;
      stretches.push({ from, to: position });
      from = position + node.nodeSize;
      return false;
    });
    return [...stretches, { from, to }].filter(({ from, to }) => to > from);
  });
}

/** A selection between two places, whose head is brought into the flow of its anchor. */
export function selectionBetween($anchor: ResolvedPos, $head: ResolvedPos, way: 1 | -1): Selection {
  const near = TextSelection.between($anchor, $head);
  const $confined = confine(near.$anchor, near.$head, way);
  return $confined === near.$head ? near : TextSelection.between(near.$anchor, $confined);
}

/** The browser's selection, if it has moved and ProseMirror has not yet been told. */
export function unreadSelection(view: EditorView): Selection | undefined {
  const { doc, selection } = view.state;
  if (!(selection instanceof TextSelection) || view.composing || !view.hasFocus()) return undefined;
  const { anchorNode, anchorOffset = 0, focusNode, focusOffset = 0 } = view.dom.ownerDocument.getSelection() ?? {};
  if (!anchorNode || !focusNode || !view.dom.contains(anchorNode) || !view.dom.contains(focusNode)) return undefined;
  const [anchor, head] = [view.posAtDOM(anchorNode, anchorOffset), view.posAtDOM(focusNode, focusOffset)];
  if (anchor < 0 || head < 0 || (anchor === selection.anchor && head === selection.head)) return undefined;
  const read = selectionBetween(doc.resolve(anchor), doc.resolve(head), head < selection.head ? -1 : 1);
  return read.eq(selection) ? undefined : read;
}

/**
 * Classes that correct the browser's highlight, which runs through all that lies between two ends. The style sheet
 * hides it in asides but for the one with the selection, and in a table that has a rectangle of cells.
 */
export function selectionDecorations(selection: Selection, document: DocumentView): DecorationSet {
  const { $anchor, $head } = selection;
  const around = (depth: number, name: string) =>
    Decoration.node($anchor.before(depth), $anchor.after(depth), { class: name });
  const decorations = asideDepths($anchor).map((depth) => around(depth, "lychgate-current"));
  const depth = $anchor.sharedDepth($head.pos);
  const tableDepth = is($anchor.node(depth), "row") ? depth - 1 : depth;
  const table = $anchor.node(tableDepth);
  if (is(table, "table")) {
    const { position, length } = stepsOf($anchor.doc, selection);
    const { cells } = document.selected(position, length);
    if (cells && cells.table === handleOf(table)) {
      decorations.push(around(tableDepth, "lychgate-rectangle"));
      const holds = ({ start, end }: { start: number; end: number }, index: number) => start <= index && index < end;
      table.forEach((row, rowOffset, rowIndex) =>
        row.forEach((cell, offset, column) => {
          const from = $anchor.start(tableDepth) + rowOffset + 1 + offset;
          if (holds(cells.rows, rowIndex) && holds(cells.columns, column))
            decorations.push(Decoration.node(from, from + cell.nodeSize, { class: "lychgate-selected" }));
        }),
      );
    }
  }
  return decorations.length > 0 ? DecorationSet.create($anchor.doc, decorations) : DecorationSet.empty;
}
