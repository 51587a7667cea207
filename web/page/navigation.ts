// The ways to another place in the document: its headings, and the people who are in it.

import type { Editor } from "lychgate";
import { positionAt } from "lychgate/prosemirror";
import type { Node } from "prosemirror-model";
import { TextSelection } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { element } from "./dom.js";

function goTo(view: EditorView, position: number): void {
  const { doc, tr } = view.state;
  view.focus();
  view.dispatch(tr.setSelection(TextSelection.near(doc.resolve(position))).scrollIntoView());
}

function headingsOf(doc: Node): { position: number; level: number; text: string }[] {
  const headings: ReturnType<typeof headingsOf> = [];
  doc.forEach((node, position) => {
    const level = node.attrs["headingLevel"] as number | undefined;
    if (level && node.textContent) headings.push({ position, level, text: node.textContent });
  });
  return headings;
}

export class Outline {
  readonly element = element("nav", { class: "outline", "aria-label": "Outline", hidden: "" });
  #drawn = "";

  constructor(private readonly view: () => EditorView) {}

  get isOpen(): boolean {
    return !this.element.hidden;
  }

  toggle(): void {
    this.element.hidden = this.isOpen;
    this.view().dispatch(this.view().state.tr);
  }

  draw(): void {
    if (!this.isOpen) return;
    const headings = headingsOf(this.view().state.doc);
    const key = JSON.stringify(headings.map(({ level, text }) => [level, text]));
    if (key === this.#drawn) return;
    this.#drawn = key;
    const entries = headings.map(({ level, text }, index) => {
      const entry = element("button", { type: "button" }, text);
      entry.style.paddingInlineStart = `${Math.min(level, 6) * 10}px`;
      entry.onclick = () => goTo(this.view(), (headingsOf(this.view().state.doc)[index]?.position ?? -1) + 1);
      return entry;
    });
    this.element.replaceChildren(
      ...(entries.length > 0 ? entries : [element("p", {}, "Headings will be listed here.")]),
    );
  }
}

/** The other members. A click goes to where one of them writes. */
export class People {
  readonly element = element("div", { class: "people", role: "group", "aria-label": "Who is here" });
  #drawn = "";

  constructor(
    private readonly editor: Editor,
    private readonly view: () => EditorView,
  ) {}

  draw(): void {
    const others = [...this.editor.presences()].filter(([member]) => member !== this.editor.member);
    const key = JSON.stringify(others);
    if (key === this.#drawn) return;
    this.#drawn = key;
    const buttons = others.map(([member, { name, color }]) => {
      const label = `${name} is here`;
      const button = element(
        "button",
        { type: "button", tabindex: "-1", title: label, "aria-label": label },
        [...name][0] ?? "?",
      );
      if (color && /^#[\da-f]{6}$/i.test(color)) button.style.backgroundColor = color;
      button.onclick = () => {
        const selection = this.editor.selection(member);
        if (selection) goTo(this.view(), positionAt(this.view().state.doc, selection.position + selection.length));
      };
      return button;
    });
    this.element.replaceChildren(...buttons);
  }
}
