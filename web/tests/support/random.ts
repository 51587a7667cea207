// Seeded random edits of every kind.

import type { Operation } from "lychgate";
import { PNG } from "./files.js";

export class Random {
  constructor(private state: number) {}

  /** From 0 to `limit - 1`. */
  below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  /** It may be one that the engine refuses. */
  operation(stepCount: number): Operation {
    const [position, other] = [this.below(stepCount), this.below(stepCount)];
    const length = this.pick([
      0,
      0,
      Math.min(this.below(12), stepCount - 1 - position),
      Math.trunc((other - position) / 4),
    ]);
    const selection = { position, length };
    const bold = { "style:text-properties": { "fo:font-weight": this.pick(["bold", null]) } };
    const shaded = { "style:table-cell-properties": { "fo:background-color": "#ffeeaa" } };
    return this.pick<Operation>([
      { optype: "Type", ...selection, text: this.pick(["a", "aa", "word ", "😀", "x\ny", "\u2028", "\t"]) },
      { optype: "Type", position, text: "some more text" },
      { optype: "Enter", ...selection },
      { optype: "EnterInItem", position },
      { optype: "Backspace", ...selection },
      { optype: "Delete", ...selection },
      { optype: "ApplyDirectStyling", ...selection, setProperties: bold },
      { optype: "SetLink", ...selection, url: "https://example.org/" },
      { optype: "SetHeading", ...selection, level: this.below(3) },
      { optype: "MakeList", ...selection, kind: this.pick(["bullet", "number"] as const) },
      { optype: this.pick(["UnmakeList", "Indent", "Outdent"] as const), ...selection },
      { optype: "InsertTable", position, initialRows: 2, initialColumns: 2 },
      { optype: this.pick(["InsertRow", "InsertColumn"] as const), position, after: this.below(2) === 0 },
      { optype: this.pick(["RemoveRow", "RemoveColumn", "SplitCell"] as const), position },
      { optype: "MergeCells", ...selection },
      { optype: "SetCellProperties", position, setProperties: shaded },
      { optype: "InsertImage", position, data: PNG, width: 300, height: 300 },
      { optype: "InsertNote", position, text: "note" },
      { optype: "AddComment", ...selection, text: "comment", author: "Ann" },
      { optype: "ResolveComment", position, resolved: true },
      { optype: this.pick(["RemoveComment", "RemoveNote"] as const), position },
      { optype: "Paste", ...selection, html: "<ol><li>one<li><i>two</i></ol><table><tr><td>cell</table>" },
      { optype: "MoveBlocks", startParagraphPosition: position, endParagraphPosition: position, beforePosition: other },
    ]);
  }
}
