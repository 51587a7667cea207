// The other members' selections, with their names.

import type { Node } from "prosemirror-model";
import { Decoration, DecorationSet } from "prosemirror-view";
import type { Editor } from "../index.js";
import { color } from "./css.js";
import { endsOf, selectedText } from "./selection.js";

const COLORS = ["#b3261e", "#1a5fb4", "#1b7a43", "#8e3fa8", "#9c5700", "#00747a"];

export function cursors(editor: Editor, doc: Node): DecorationSet {
  const decorations: Decoration[] = [];
  for (const [member, { position, length }] of editor.selections()) {
    if (member === editor.member) continue;
    const presence = editor.presence(member);
    const name = presence?.name || `Member ${member}`;
    const tint = color(presence?.color ?? undefined) ?? COLORS[member % COLORS.length]!;
    const { head } = endsOf(doc, editor.document, { position, length });
    // The name fades, and shows again when the caret is drawn anew.
    const key = JSON.stringify([member, name, tint, editor.document.paragraphAt(position + length).handle]);
    decorations.push(Decoration.widget(head, (view) => caret(view.dom.ownerDocument, name, tint), { key, side: 1 }));
    if (length === 0) continue;
    const style = `background-color: ${tint}30`;
    for (const { from, to } of selectedText(doc, editor.document.selected(position, length)))
      decorations.push(Decoration.inline(from, to, { style }));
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
