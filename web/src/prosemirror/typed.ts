// What was typed, when ProseMirror changed its document first: in a composition, by the spell checker, or by a plugin.

import type { Node } from "prosemirror-model";
import { Selection } from "prosemirror-state";
import { isLowSurrogate, spell } from "./patch.js";

/** `from` and `to` are positions of the old document. */
export interface Typed {
  from: number;
  to: number;
  text: string;
}

/** The text of the paragraphs around `from..to`, and the position before each character and after the last. */
function spellAround(doc: Node, from: number, to: number): { text: string; positions: number[] } {
  const near = (position: number, way: 1 | -1) => Selection.findFrom(doc.resolve(position), way, true)?.head;
  const texts: string[] = [];
  const positions: number[] = [];
  doc.nodesBetween(near(from, -1) ?? 0, near(to, 1) ?? doc.content.size, (node, position) => {
    if (!node.isTextblock) return true;
    texts.push(spell(node));
    for (let offset = 0; offset <= node.content.size; offset++) positions.push(position + 1 + offset);
    return false;
  });
  return { text: texts.join("\n"), positions };
}

/** The smallest replacement of text that turns one document into the other. Formatting is no part of it. */
export function typedBetween(old: Node, next: Node, caret: number): Typed | undefined {
  const [start, end] = [old.content.findDiffStart(next.content), old.content.findDiffEnd(next.content)];
  if (start === null || end === null) return undefined;
  // With repeated text the two searches pass each other.
  const overlap = Math.max(0, start - Math.min(end.a, end.b));
  const before = spellAround(old, start - overlap, end.a + overlap);
  const after = spellAround(next, start - overlap, end.b + overlap);
  if (before.text === after.text || before.positions.length === 0) return undefined;

  const shorter = Math.min(before.text.length, after.text.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before.text[head] === after.text[head]) head++;
  while (tail < shorter && before.text.at(-1 - tail) === after.text.at(-1 - tail)) tail++;
  if (head + tail > shorter) {
    // Either `a` of `aa` could be the new one. The caret stands after it.
    const afterCaret = after.positions.filter((position) => position > caret).length;
    tail = Math.max(shorter - head, Math.min(afterCaret, tail));
    head = shorter - tail;
  }
  if (isLowSurrogate(before.text, head) || isLowSurrogate(after.text, head)) head--;
  if (isLowSurrogate(after.text, after.text.length - tail)) tail--;
  return {
    from: before.positions[head]!,
    to: before.positions[before.text.length - tail]!,
    text: after.text.slice(head, after.text.length - tail).replaceAll("\ufffc", ""),
  };
}
