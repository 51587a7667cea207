// Between the engine's steps and ProseMirror's positions.
//
// Step n lies just after unit n. The units of an aside count where its anchor is, and not where the aside is shown.

import type { Node, ResolvedPos } from "prosemirror-model";
import { Selection } from "prosemirror-state";
import { handleOf, is, objectAttrs } from "./schema.js";

const counted = new WeakMap<Node, number>();

const heldUnitsOf = (node: Node) => (is(node, "object") || is(node, "anchor") ? objectAttrs(node).heldUnits : 0);

/** How many units a node takes among its siblings. */
export function unitsOf(node: Node): number {
  if (node.isInline) return heldUnitsOf(node) + (is(node, "anchor") ? 0 : node.nodeSize);
  if (is(node, "aside")) return 0;
  let units = counted.get(node);
  if (units === undefined) counted.set(node, (units = Number(is(node, "paragraph")) + unitsOfAll(node.children)));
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
  if (!is(child, "aside")) return unitsOfAll(parent.children, index);
  while (index > 0 && is(parent.child(index), "aside")) index--;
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
    if (!is(child, "anchor")) step = unit;
  }
  return step;
}

/** How many units come before a position between blocks. */
export function unitsBeforeBlock($position: ResolvedPos): number {
  let units = unitsOfAll($position.parent.children, $position.index());
  for (let depth = 0; depth < $position.depth; depth++)
    units += unitsBefore($position.node(depth), $position.index(depth));
  return units;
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
      return is(child, "paragraph")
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
