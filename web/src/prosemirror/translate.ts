// The operations that a host's transactions mean. What has no meaning in the document is refused.

import { Mark, type Node, type ResolvedPos } from "prosemirror-model";
import {
  AddMarkStep,
  AttrStep,
  RemoveMarkStep,
  ReplaceAroundStep,
  ReplaceStep,
  type Step,
  type Transform,
} from "prosemirror-transform";
import { type DocumentView, LychgateError, type Operation } from "../index.js";
import { afterAnchor, asideDepths, flowOf } from "./flows.js";
import { isKnown, remark } from "./marks.js";
import { stepAt, unitsBeforeBlock, unitsOf, unitsOfAll } from "./positions.js";
import { is, type ParagraphAttrs } from "./schema.js";
import { type Steps, stepsOf } from "./selection.js";

export const unsupported = (what: string) =>
  new LychgateError("unsupportedTransaction", `a transaction cannot ${what}`);

/** The positions in each operation refer to the document as the earlier ones left it, as in a `Batch`. */
export function translate(transforms: readonly Transform[], document: DocumentView): Operation[] {
  const operations: Operation[] = [];
  // The engine removes notes, comments and cells by rules of its own. Past such a removal the two may count differently.
  let trustedUpTo = Infinity;
  let before = transforms[0]!.before;
  for (const step of transforms.flatMap(({ steps }) => steps)) {
    if (reachOf(step) > trustedUpTo) throw unsupported("go on after it has removed a note, a comment or a table");
    let after = step.apply(before).doc!;
    operations.push(...operationsOf(step, before, after, document));
    if (step instanceof ReplaceStep) {
      if (isPlain(before, step.from, step.to)) trustedUpTo += after.content.size - before.content.size;
      else trustedUpTo = step.from;
      after = recounted(after, step.from);
    }
    before = after;
  }
  return operations;
}

/** An anchor counts the units of its aside, so it must be told of a change to the text there. */
function recounted(doc: Node, position: number): Node {
  for (const depth of asideDepths(doc.resolve(position)).reverse()) {
    const $position = doc.resolve(position);
    const units = unitsOfAll($position.node(depth).children);
    doc = new AttrStep(afterAnchor($position, depth) - 1, "heldUnits", units).apply(doc).doc ?? doc;
  }
  return doc;
}

function reachOf(step: Step): number {
  if (step instanceof AttrStep) return step.pos;
  if (step instanceof ReplaceAroundStep) return step.from;
  return step instanceof ReplaceStep || step instanceof AddMarkStep || step instanceof RemoveMarkStep ? step.to : 0;
}

/** Whether a range holds only paragraphs and their text. */
function isPlain(doc: Node, from: number, to: number): boolean {
  let isPlain = true;
  doc.nodesBetween(from, to, (node, position) => {
    const isAround = position < from && to < position + node.nodeSize;
    if (!isAround && !node.isText && !node.isTextblock && !is(node, "lineBreak")) isPlain = false;
  });
  return isPlain;
}

function operationsOf(step: Step, before: Node, after: Node, document: DocumentView): Operation[] {
  if (step instanceof ReplaceStep) return replacement(step, before, after, document);
  if (step instanceof AddMarkStep || step instanceof RemoveMarkStep) return marking(step, before, after);
  if (step instanceof AttrStep) return retyping(step.pos, before, after);
  const isRetyping = step instanceof ReplaceAroundStep && step.insert === 1 && step.slice.size === 2;
  if (isRetyping && step.gapFrom === step.from + 1 && step.gapTo === step.to - 1)
    return retyping(step.from, before, after);
  throw unsupported("wrap, lift or annotate blocks");
}

function marking({ from, to, mark }: AddMarkStep | RemoveMarkStep, before: Node, after: Node): Operation[] {
  if (!isKnown(mark)) throw unsupported(`use the mark ${mark.type.name}`);
  const operations: Operation[] = [];
  const $from = before.resolve(from);
  before.nodesBetween(from, to, (node, position) => {
    // An aside that is merely passed is not selected.
    if (is(node, "aside")) return position < $from.pos;
    if (!node.isInline || is(node, "anchor")) return true;
    const [anchor, head] = [Math.max(from, position), Math.min(to, position + node.nodeSize)];
    operations.push(...remark(stepsOf(before, { anchor, head }), node.marks, after.nodeAt(anchor)!.marks));
    return false;
  });
  return operations;
}

function retyping(position: number, before: Node, after: Node): Operation[] {
  const [old, next] = [before.nodeAt(position)!, after.nodeAt(position)!];
  if (!is(old, "paragraph") || !is(next, "paragraph")) throw unsupported("change other blocks than paragraphs");
  const [was, wanted] = [old.attrs as ParagraphAttrs, next.attrs as ParagraphAttrs];
  if (wanted.look && wanted.look !== was.look) throw unsupported("set a paragraph's look");
  return reshape(stepAt(before, position + 1), was, wanted);
}

function reshape(position: number, was: ParagraphAttrs, wanted: ParagraphAttrs): Operation[] {
  const operations: Operation[] = [];
  if (wanted.headingLevel !== was.headingLevel)
    operations.push({ optype: "SetHeading", position, level: wanted.headingLevel });
  // `setBlockType` gives the attributes that it is not told their defaults, and does not mean to end a list by that.
  const level = wanted.handle === -1 ? wanted.listLevel || was.listLevel : wanted.listLevel;
  if (level === was.listLevel) return operations;
  if (!Number.isInteger(level) || level < 0 || level > 10) throw unsupported(`give an item the level ${level}`);
  if (level === 0) return [...operations, { optype: "UnmakeList", position }];
  if (was.listLevel === 0) operations.push({ optype: "MakeList", position, kind: "bullet" });
  const levels = level - Math.max(1, was.listLevel);
  const shift: Operation = { optype: levels > 0 ? "Indent" : "Outdent", position };
  return [...operations, ...Array<Operation>(Math.abs(levels)).fill(shift)];
}

/** The units that a step brings, with a line feed for each paragraph's start, and the nodes at their offsets. */
function spellInserted({ from, slice }: ReplaceStep, after: Node): { text: string; nodes: [number, Node][] } {
  const nodes: [number, Node][] = [];
  let text = "";
  const to = from + slice.size;
  after.nodesBetween(from, to, (node, position) => {
    if (!node.isInline && position < from) return true;
    if (!node.isText && !is(node, "paragraph") && !is(node, "lineBreak"))
      throw unsupported(`insert a node of the type ${node.type.name}`);
    const unknown = node.marks.find((mark) => !isKnown(mark));
    if (unknown) throw unsupported(`use the mark ${unknown.type.name}`);
    const part = node.isText ? node.cut(Math.max(0, from - position), Math.min(node.nodeSize, to - position)) : node;
    nodes.push([text.length, part]);
    text += part.isInline ? part.textContent : "\n";
    return true;
  });
  return { text, nodes };
}

function siblingParagraph($position: ResolvedPos, way: 1 | -1): Node | undefined {
  let index = $position.index() - Number(way < 0);
  while (is($position.parent.maybeChild(index), "aside")) index += way;
  const node = $position.parent.maybeChild(index);
  return node?.isTextblock ? node : undefined;
}

function replacement(step: ReplaceStep, before: Node, after: Node, document: DocumentView): Operation[] {
  const [$from, $to] = [before.resolve(step.from), before.resolve(step.to)];
  if (flowOf($from) !== flowOf($to)) throw unsupported("reach from one note or comment into other text");
  if ([$from, $to].some(({ parent }) => is(parent, "table") || is(parent, "row")))
    throw unsupported("change a table's rows or cells");
  const { text, nodes } = step.slice.size > 0 ? spellInserted(step, after) : { text: "", nodes: [] };
  const end = $to.parent.isTextblock ? stepAt(before, step.to) : unitsBeforeBlock($to) - 1;
  const marks = (step.to > step.from ? $from.marksAcross($to) : null) ?? $from.marks();

  // `start` is the step that the first inserted unit follows, and `like` the paragraph that new ones are split from.
  const write = (steps: Steps, typed: string, start: number, like: Node): Operation[] => [
    ...replaceText(steps, typed),
    ...nodes.flatMap(([offset, node]) =>
      node.isInline
        ? remark(
            { position: start + offset, length: node.nodeSize },
            $from.parent.isTextblock ? marks : Mark.none,
            node.marks,
          )
        : reshape(start + offset + 1, like.attrs as ParagraphAttrs, node.attrs as ParagraphAttrs),
    ),
  ];
  if ($from.parent.isTextblock) {
    const { position } = stepsOf(before, { anchor: step.from, head: step.to });
    return write({ position, length: end - position }, text, position, $from.parent);
  }

  const first = unitsBeforeBlock($from);
  const [previous, next] = [siblingParagraph($from, -1), siblingParagraph($from, 1)];
  if (end < first && step.to > step.from && !text) throw unsupported("remove a note's text without its anchor");
  if (next && text && end >= first)
    return write({ position: first, length: end - first }, text.slice(1), first - 1, next);
  if (next && !text && siblingParagraph($to, 1)) return replaceText({ position: first, length: end + 1 - first }, "");
  if (previous) return write({ position: first - 1, length: end + 1 - first }, text, first - 1, previous);
  if (next && text) return write({ position: first, length: 0 }, `${text.slice(1)}\n`, first - 1, next);
  if (end >= first && $from.depth === 0 && step.to === before.content.size && step.from === 0)
    return write({ position: 0, length: end }, text.slice(1), -1, before.type.schema.node("paragraph"));
  if (text && first > 0 && first === unitsOf(before) && $from.depth === 0 && first === document.stepCount) {
    // Only a path can name the place after a table that ends the document.
    const s = `/${Number(document.path(first - 1).split("/")[1]) + 1}`;
    const plain = before.type.schema.node("paragraph");
    return [
      { optype: "Add", type: "paragraph", s },
      ...write({ position: first, length: 0 }, text.slice(1), first - 1, plain),
    ];
  }
  throw unsupported("add or remove a block at this place");
}

function replaceText({ position, length }: Steps, text: string): Operation[] {
  if (length > 0)
    return [text ? { optype: "ReplaceText", position, length, text } : { optype: "RemoveText", position, length }];
  return text ? [{ optype: "InsertText", position, text }] : [];
}
