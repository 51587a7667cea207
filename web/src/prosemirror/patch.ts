// Turns one ProseMirror document into another in small steps, so that positions and decorations survive.

import { Fragment, Mark, type Node, Slice } from "prosemirror-model";
import { ReplaceStep, type Transform } from "prosemirror-transform";
import { handleOf, is } from "./schema.js";

/** Each step costs ProseMirror a pass over the top-level blocks, so many changed blocks are replaced in one. */
const MAX_PATCHED_BLOCKS = 64;

/** Siblings that differ, and the position before the old ones. */
interface Run {
  position: number;
  old: readonly Node[];
  next: readonly Node[];
}

export function patch(transform: Transform, target: Node): void {
  patchChildren(transform, 0, transform.doc, target);
}

const sizeOf = (nodes: readonly Node[]) => nodes.reduce((size, node) => size + node.nodeSize, 0);
const keyOf = (node: Node) => handleOf(is(node, "row") ? (node.firstChild ?? node) : node);

/** How many items two sequences share at their start, and how many others at their end. */
function commonEnds<T>(a: ArrayLike<T>, b: ArrayLike<T>, isSame: (a: T, b: T) => boolean): [number, number] {
  const shorter = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shorter && isSame(a[start]!, b[start]!)) start++;
  while (start + end < shorter && isSame(a[a.length - 1 - end]!, b[b.length - 1 - end]!)) end++;
  return [start, end];
}

function patchChildren(transform: Transform, start: number, parent: Node, target: Node): void {
  const [before, after] = commonEnds(parent.children, target.children, (a, b) => a.eq(b));
  const whole = {
    position: start + sizeOf(parent.children.slice(0, before)),
    old: parent.children.slice(before, parent.childCount - after),
    next: target.children.slice(before, target.childCount - after),
  };
  const runs = divide(whole);
  const cost = runs.reduce((sum, run) => sum + (isPaired(run) ? run.old.length : 1), 0);
  if (cost > MAX_PATCHED_BLOCKS) return replace(transform, whole);
  // From the end, so that the positions before stay right.
  for (const run of runs.reverse()) patchRun(transform, run);
}

/** Cuts a run at the paragraphs that stayed as they were, and at the other blocks that are still there. */
function divide({ position, old, next }: Run): Run[] {
  const places = new Map(next.map((node, index) => [keyOf(node), index]));
  const placeOf = (node?: Node) => {
    const place = node && places.get(keyOf(node));
    return place !== undefined && (!node?.isTextblock || node.eq(next[place]!)) ? place : -1;
  };
  const runs: Run[] = [];
  let [oldDone, nextDone] = [0, 0];
  const cut = (oldEnd: number, nextEnd: number) => {
    const run = { position, old: old.slice(oldDone, oldEnd), next: next.slice(nextDone, nextEnd) };
    if (!Fragment.from(run.old).eq(Fragment.from(run.next))) runs.push(run);
    [position, oldDone, nextDone] = [position + sizeOf(run.old), oldEnd, nextEnd];
  };
  for (const [index, node] of old.entries()) {
    const [place, following] = [placeOf(node), placeOf(old[index + 1])];
    const hasMovedOn = following >= nextDone && following < place;
    if (place < nextDone || hasMovedOn) continue;
    cut(index, place);
    cut(index + 1, place + 1);
  }
  cut(old.length, next.length);
  return runs;
}

function isPaired({ old, next }: Run): boolean {
  const isPair = (a: Node, b: Node) => a.type === b.type && (is(a, "row") || keyOf(a) === keyOf(b));
  return old.length === next.length && old.every((node, index) => isPair(node, next[index]!));
}

function replace(transform: Transform, { position, old, next }: Run): void {
  transform.step(new ReplaceStep(position, position + sizeOf(old), new Slice(Fragment.from(next), 0, 0)));
}

function patchRun(transform: Transform, run: Run): void {
  const { old, next } = run;
  if (!isPaired(run)) {
    const hasTextAtEnds = [old[0], old.at(-1), next[0], next.at(-1)].every((node) => node?.isTextblock);
    return hasTextAtEnds ? patchParagraphs(transform, run) : replace(transform, run);
  }
  let position = run.position + sizeOf(old);
  for (let index = old.length - 1; index >= 0; index--) {
    const [node, target] = [old[index]!, next[index]!];
    position -= node.nodeSize;
    if (node.isTextblock) {
      patchParagraphs(transform, { position, old: [node], next: [target] });
    } else {
      patchChildren(transform, position + 1, node, target);
      if (!node.sameMarkup(target)) transform.setNodeMarkup(position, null, target.attrs);
    }
  }
}

/** One character for each position in a paragraph. */
export const spell = (paragraph: Node) =>
  paragraph.children.map((node) => node.text ?? (node.textContent || "\ufffc")).join("");

export const isLowSurrogate = (text: string, index: number) => (text.charCodeAt(index) & 0xfc00) === 0xdc00;

/** Keeps the start of the first paragraph and the end of the last, so that a split or a merge moves no text. */
function patchParagraphs(transform: Transform, { position, old, next }: Run): void {
  const [first, last] = [next[0]!, next.at(-1)!];
  const [oldHead, oldTail, head, tail] = [spell(old[0]!), spell(old.at(-1)!), spell(first), spell(last)];
  let [start] = commonEnds(oldHead, head, Object.is);
  if (start > 0 && isLowSurrogate(head, start)) start--;
  const [oldRoom, room] = [
    oldTail.length - (old.length === 1 ? start : 0),
    tail.length - (next.length === 1 ? start : 0),
  ];
  let end = 0;
  while (end < Math.min(oldRoom, room) && oldTail.at(-1 - end) === tail.at(-1 - end)) end++;
  if (end > 0 && isLowSurrogate(tail, tail.length - end)) end--;

  const [from, to] = [position + 1 + start, position + sizeOf(old) - 1 - end];
  const slice = transform.doc.type.create(null, next).slice(1 + start, sizeOf(next) - 1 - end);
  if (to > from || slice.size > 0) transform.step(new ReplaceStep(from, to, slice));
  restyle(transform, position, first);
  if (next.length > 1) restyle(transform, position + sizeOf(next) - last.nodeSize, last);
}

/** Gives a paragraph that has the right characters the right attributes, marks and objects. */
function restyle(transform: Transform, position: number, target: Node): void {
  const paragraph = transform.doc.nodeAt(position)!;
  if (!paragraph.sameMarkup(target)) transform.setNodeMarkup(position, null, target.attrs);
  if (paragraph.content.eq(target.content)) return;
  target.forEach((child, offset) => {
    const [from, to] = [position + 1 + offset, position + 1 + offset + child.nodeSize];
    const present = paragraph.content.cut(offset, offset + child.nodeSize).content;
    if (!present.every((node) => (child.isText ? node.isText : node.eq(child)))) transform.replaceWith(from, to, child);
    else if (!present.every((node) => Mark.sameSet(node.marks, child.marks))) {
      transform.removeMark(from, to);
      for (const mark of child.marks) transform.addMark(from, to, mark);
    }
  });
}
