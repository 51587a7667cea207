// The other members' selections, with their names.

import type { Node } from "prosemirror-model";
import { Decoration, DecorationSet } from "prosemirror-view";
import type { Editor } from "../index.js";
import { color } from "./css.js";
import { positionAt } from "./positions.js";

const COLORS = ["#b3261e", "#1a5fb4", "#1b7a43", "#8e3fa8", "#9c5700", "#00747a"];

export function cursors(editor: Editor, doc: Node): DecorationSet {
  const decorations: Decoration[] = [];
  for (const [member, { position, length }] of editor.selections()) {
    if (member === editor.member) continue;
    const presence = editor.presence(member);
    const name = presence?.name || `Member ${member}`;
    const tint = color(presence?.color ?? undefined) ?? COLORS[member % COLORS.length]!;
    const head = positionAt(doc, position + length);
    const key = JSON.stringify([member, name, tint]);
    decorations.push(Decoration.widget(head, (view) => caret(view.dom.ownerDocument, name, tint), { key, side: 1 }));
    if (length === 0) continue;
    const anchor = positionAt(doc, position);
    const style = `background-color: ${tint}30`;
    decorations.push(Decoration.inline(Math.min(anchor, head), Math.max(anchor, head), { style }));
  }
  return DecorationSet.create(doc, decorations);
}

function caret(document: Document, name: string, tint: string): HTMLElement {
  const element = document.createElement("span");
  element.className = "lychgate-caret";
  element.dataset["name"] = name;
  element.style.setProperty("--lychgate-member", tint);
  return element;
}
