// Between the engine's steps and ProseMirror's positions.
//
// Step n lies just after unit n. The units of an aside count where its anchor is, and not where the aside is shown.

import type { Node } from "prosemirror-model";
import { Selection } from "prosemirror-state";
import { handleOf, objectAttrs, schema } from "./schema.js";

const { anchor, aside, object, paragraph } = schema.nodes;
const counted = new WeakMap<Node, number>();

const heldUnitsOf = (node: Node) => (node.type === object || node.type === anchor ? objectAttrs(node).heldUnits : 0);

/** How many units a node takes among its siblings. */
export function unitsOf(node: Node): number {
  if (node.isInline) return heldUnitsOf(node) + (node.type === anchor ? 0 : node.nodeSize);
  if (node.type === aside) return 0;
  let units = counted.get(node);
  if (units === undefined) counted.set(node, (units = Number(node.type === paragraph) + unitsOfAll(node.children)));
  return units;
}

export function unitsOfAll(nodes: readonly Node[], count = nodes.length): number {
  let units = 0;
  for (let index = 0; index < count; index++) units += unitsOf(nodes[index]!);
  return units;
}

/** How many units of a parent come before the content of one of its children. */
function unitsBefore(parent: Node, index: number): number {
  const child = parent.child(index);
  if (child.type !== aside) return unitsOfAll(parent.children, index);
  while (parent.child(index).type === aside) index--;
  const inline = parent.child(index).children;
  const place = inline.findIndex((node) => handleOf(node) === handleOf(child));
  return unitsOfAll(parent.children, index) + 1 + unitsOfAll(inline, place);
}

/** The step of a position. One between blocks counts as the nearest in text. */
export function stepAt(doc: Node, position: number): number {
  if (position === doc.content.size) return Math.max(0, unitsOf(doc) - 1);
  let $position = doc.resolve(position);
  if (!$position.parent.inlineContent) {
    const near = Selection.findFrom($position, 1, true) ?? Selection.findFrom($position, -1, true);
    if (!near) return 0;
    $position = near.$head;
  }
  let unit = 0;
  for (let depth = 0; depth < $position.depth; depth++)
    unit += unitsBefore($position.node(depth), $position.index(depth));
  let step = unit;
  for (const child of $position.parent.content.cut(0, $position.parentOffset).content) {
    unit += unitsOf(child);
    // The step after a comment's last unit lies inside the comment.
    if (child.type !== anchor) step = unit;
  }
  return step;
}

/** The position of a step. */
export function positionAt(doc: Node, step: number): number {
  return positionIn(doc, 0, step);
}

/** `start` is the position of the parent's content, and `step` counts from that content. */
function positionIn(parent: Node, start: number, step: number): number {
  for (const [index, child] of parent.children.entries()) {
    const units = unitsOf(child);
    if (step < units) {
      return child.type === paragraph
        ? positionInParagraph(parent, index, start, step)
        : positionIn(child, start + 1, step);
    }
    step -= units;
    start += child.nodeSize;
  }
  return start;
}

function positionInParagraph(parent: Node, index: number, before: number, step: number): number {
  const host = parent.child(index);
  let position = before + 1;
  let asidePosition = before + host.nodeSize;
  for (const child of host.children) {
    if (step === 0) break;
    if (child.isText && step <= child.nodeSize) return position + step;
    const heldUnits = heldUnitsOf(child);
    if (heldUnits > 0) {
      const held = parent.child(++index);
      if (step <= heldUnits) return positionIn(held, asidePosition + 1, step - 1);
      asidePosition += held.nodeSize;
    }
    step -= unitsOf(child);
    position += child.nodeSize;
  }
  return position;
}
