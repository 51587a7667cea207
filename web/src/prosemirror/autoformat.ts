// What a space or Enter makes of the text before it. Each is an undo step of its own, so one undo gives the text back.

import type { ResolvedPos } from "prosemirror-model";
import type { Operation } from "../index.js";
import { isAddress, linkAddress } from "./links.js";
import { spell } from "./patch.js";
import { stepAt } from "./positions.js";
import type { ParagraphAttrs } from "./schema.js";

/** The operation to apply once `key` has been typed at `$caret`. */
export function autoFormat($caret: ResolvedPos, key: " " | "\n"): Operation | undefined {
  if (!$caret.parent.isTextblock) return undefined;
  const before = spell($caret.parent).slice(0, $caret.parentOffset);
  const { listLevel, headingLevel } = $caret.parent.attrs as ParagraphAttrs;
  const stepOf = (offset: number) => stepAt($caret.doc, $caret.start() + offset);
  if (key === " " && !listLevel && !headingLevel && /^([-*]|1[.)])$/.test(before)) {
    const position = stepOf(0);
    const operations: Operation[] = [
      { optype: "RemoveText", position, length: before.length + 1 },
      { optype: "MakeList", position, kind: before.startsWith("1") ? "number" : "bullet" },
    ];
    return { optype: "Batch", operations };
  }
  const start = Math.max(...[..." \t\u2028\ufffc\u00a0(<"].map((gap) => before.lastIndexOf(gap))) + 1;
  const word = before.slice(start).replace(/[.,;:!?)>]+$/, "");
  if (!isAddress(word) || $caret.marks().some(({ attrs }) => attrs["link"])) return undefined;
  return {
    optype: "SetLink",
    position: stepOf(start + word.length) - word.length,
    length: word.length,
    url: linkAddress(word),
  };
}
