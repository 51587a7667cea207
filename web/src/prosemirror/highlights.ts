// The ranges of comments and of tracked changes. Finding them takes a pass over the document, so they are mapped
// through edits, and found again only when they may have changed.

import type { Node } from "prosemirror-model";
import type { Transform } from "prosemirror-transform";
import { Decoration, DecorationSet } from "prosemirror-view";
import type { DocumentView, TrackedChange, Update } from "../index.js";
import { flowOf, positionInFlow } from "./flows.js";
import { positionAt } from "./positions.js";

export class Highlights {
  #isStale = true;
  #hasHadTrackedChanges = false;

  constructor(private readonly document: DocumentView) {}

  invalidate(): void {
    this.#isStale = true;
  }

  notice({ change, events }: Update): void {
    const mayReview = change && ["review", "undo", "redo", "revert", "move", "other"].includes(change.kind);
    if (events.some(({ type }) => type === "anchors") || (this.#hasHadTrackedChanges && mayReview)) this.invalidate();
  }

  /** `before` belongs to the document that the transform started from. */
  after({ doc, mapping }: Transform, before: DecorationSet): DecorationSet {
    const mapped = before.map(mapping, doc, { onRemove: () => this.invalidate() });
    if (!this.#isStale) return mapped;
    this.#isStale = false;
    const open = this.document.comments().filter(({ isResolved }) => !isResolved);
    const changes = this.document.trackedChanges();
    this.#hasHadTrackedChanges ||= changes.length > 0;
    return DecorationSet.create(doc, [
      ...open.flatMap(({ range }) => highlight(doc, range.start, range.end, { class: "lychgate-commented" })),
      ...changes.flatMap((change) => tracked(doc, change)),
    ]);
  }
}

function highlight(doc: Node, start: number, end: number, attrs: Record<string, string>, spec?: object): Decoration[] {
  const to = positionAt(doc, end);
  // The step before commented text is also the last one in its comment.
  const from = positionInFlow(doc, start, flowOf(doc.resolve(to)));
  return to > from ? [Decoration.inline(from, to, attrs, spec)] : [];
}

function tracked(doc: Node, change: TrackedChange): Decoration[] {
  const { id, kind, author, date, position, length, deletedText } = change;
  const attrs = { class: `lychgate-tracked lychgate-${kind}`, title: `${author}: ${kind}, ${date.slice(0, 10)}` };
  if (length > 0) return highlight(doc, position, position + length, attrs, { id });
  const draw = ({ dom }: { dom: HTMLElement }) => {
    const element = Object.assign(dom.ownerDocument.createElement("del"), {
      className: attrs.class,
      title: attrs.title,
    });
    element.dataset["text"] = deletedText.replaceAll("\n", "¶") || "¶";
    return element;
  };
  return kind === "deletion" ? [Decoration.widget(positionAt(doc, position), draw, { key: id, id, side: 1 })] : [];
}
