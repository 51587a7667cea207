// A flow is the body, or the text of one note, comment or text box. The view shows a flow's asides in the midst of it,
// but a selection never runs from one flow into another.

import type { Node, ResolvedPos } from "prosemirror-model";
import { Selection } from "prosemirror-state";
import type { Handle } from "../index.js";
import { positionAt } from "./positions.js";
import { handleOf, is } from "./schema.js";

/** The depths of the asides around a position, the outermost first. */
export function asideDepths($position: ResolvedPos): number[] {
  const depths = Array.from({ length: $position.depth }, (_, index) => index + 1);
  return depths.filter((depth) => is($position.node(depth), "aside"));
}

/** Null in the body. */
export function flowOf($position: ResolvedPos): Handle | null {
  const depth = asideDepths($position).at(-1);
  return depth === undefined ? null : handleOf($position.node(depth))!;
}

/** The paragraph that the aside at `depth` is shown after, and the position at its end. */
function hostOf($position: ResolvedPos, depth: number): { host: Node; end: number } {
  const parent = $position.node(depth - 1);
  let index = $position.index(depth - 1);
  while (index > 0 && is(parent.child(index), "aside")) index--;
  return { host: parent.child(index), end: $position.posAtIndex(index + 1, depth - 1) - 1 };
}

/** The position just after the anchor of the aside at `depth`. */
export function afterAnchor($position: ResolvedPos, depth: number): number {
  const { host, end } = hostOf($position, depth);
  const handle = handleOf($position.node(depth));
  const place = host.children.findIndex((child) => handleOf(child) === handle);
  return host.children.slice(place + 1).reduce((position, child) => position - child.nodeSize, end);
}

/** The position of a step in `flow`. The last step in a comment is also the one after it. */
export function positionInFlow(doc: Node, step: number, flow: Handle | null): number {
  const $position = doc.resolve(positionAt(doc, step));
  const depths = asideDepths($position);
  const inner = depths[depths.findIndex((depth) => handleOf($position.node(depth)) === flow) + 1];
  return inner === undefined ? $position.pos : afterAnchor($position, inner);
}

/** The nearest place to `$head` in the flow of `$anchor`. An aside is passed over in the direction `way`. */
export function confine($anchor: ResolvedPos, $head: ResolvedPos, way: 1 | -1): ResolvedPos {
  const { doc } = $anchor;
  const own = asideDepths($anchor).at(-1) ?? 0;
  const [start, end] = [$anchor.start(own), $anchor.end(own)];
  if ($head.pos < start) return Selection.findFrom(doc.resolve(start), 1, true)?.$head ?? $anchor;
  if ($head.pos > end) {
    const $last = Selection.findFrom(doc.resolve(end), -1, true)?.$head;
    return $last ? confine($anchor, $last, -1) : $anchor;
  }
  const inner = asideDepths($head).find((depth) => depth > own);
  if (inner === undefined) return $head;
  const $next = way === 1 ? Selection.findFrom(doc.resolve($head.after(inner)), 1, true)?.$head : undefined;
  return $next ? confine($anchor, $next, 1) : doc.resolve(hostOf($head, inner).end);
}
