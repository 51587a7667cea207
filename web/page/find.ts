// The bar for finding and replacing. The engine searches, so notes and text boxes are covered.

import type { Editor, Search } from "lychgate";
import { command, edit, positionAt, selectedSteps } from "lychgate/prosemirror";
import type { Node } from "prosemirror-model";
import { type Command, type EditorState, Plugin, TextSelection } from "prosemirror-state";
import { Decoration, DecorationSet, type EditorView } from "prosemirror-view";
import { element } from "./dom.js";
import { startOf } from "./tools/tool.js";

type Match = { start: number; end: number };

/** How many matches are highlighted on each side of the selection. */
const HIGHLIGHTED = 100;

/** The step before a match can also be the last one in a comment, so its start is found from its first character. */
const placeOf = (doc: Node, { start, end }: Match) => [positionAt(doc, start + 1) - 1, positionAt(doc, end)] as const;

export class FindBar {
  readonly element: HTMLElement;
  readonly plugin = new Plugin({ props: { decorations: (state) => this.#highlights(state) } });
  readonly #text = element("input", { type: "text", "aria-label": "Find", placeholder: "Find" });
  readonly #replacement = element("input", { type: "text", "aria-label": "Replace with", placeholder: "Replace with" });
  readonly #matchCase = element("input", { type: "checkbox" });
  readonly #wholeWords = element("input", { type: "checkbox" });
  readonly #count = element("output");
  readonly #replacing: HTMLElement;
  #found: { doc: Node; key: string; matches: Match[] } | undefined;

  constructor(
    private readonly editor: Editor,
    private readonly view: () => EditorView,
  ) {
    const button = (label: string, onclick: () => void, text = label) =>
      Object.assign(element("button", { type: "button", "aria-label": label, title: label }, text), { onclick });
    this.#replacing = element(
      "div",
      {},
      this.#replacement,
      button("Replace", () => this.#replace()),
      button("Replace all", () => this.#replaceAll()),
    );
    this.element = element(
      "div",
      { class: "find", role: "search", hidden: "" },
      element(
        "div",
        {},
        this.#text,
        button("Previous match", () => this.#go(-1), "↑"),
        button("Next match", () => this.#go(1), "↓"),
        element("label", {}, this.#matchCase, "Match case"),
        element("label", {}, this.#wholeWords, "Whole words"),
        this.#count,
        button("Close", () => this.toggle(), "×"),
      ),
      this.#replacing,
    );
    this.#text.oninput = this.#matchCase.onchange = this.#wholeWords.onchange = () => this.#go(0);
    this.element.onkeydown = (event) => {
      if (event.key === "Escape") this.toggle();
      else if (event.key === "Enter" && event.target === this.#text) this.#go(event.shiftKey ? -1 : 1);
      else if (event.key === "Enter" && event.target === this.#replacement) this.#replace();
    };
  }

  get isOpen(): boolean {
    return !this.element.hidden;
  }

  open(): void {
    const { position, length } = selectedSteps(this.view().state);
    const selected = length !== 0 && Math.abs(length) < 100 ? this.editor.copyText(position, length) : "";
    if (selected && !selected.includes("\n")) this.#text.value = selected;
    this.element.hidden = false;
    this.#text.focus();
    this.#text.select();
    this.view().dispatch(this.view().state.tr);
  }

  toggle(): void {
    if (!this.isOpen) return this.open();
    this.element.hidden = true;
    this.view().dispatch(this.view().state.tr);
    this.view().focus();
  }

  draw(): void {
    if (!this.isOpen) return;
    const { state } = this.view();
    const [{ length }, current] = [this.#matches(state), this.#current(state)];
    this.#count.value = !this.#text.value ? "" : current >= 0 ? `${current + 1} of ${length}` : `${length} found`;
    this.#replacing.hidden = this.editor.isReadOnly;
  }

  #search(): Search {
    return { text: this.#text.value, matchCase: this.#matchCase.checked, wholeWords: this.#wholeWords.checked };
  }

  #matches({ doc }: EditorState): Match[] {
    if (!this.isOpen || !this.#text.value) return [];
    const key = JSON.stringify(this.#search());
    if (this.#found?.doc !== doc || this.#found.key !== key)
      this.#found = { doc, key, matches: this.editor.document.find(this.#search()) };
    return this.#found.matches;
  }

  /** The index of the first match that ends after the selection's start. */
  #next(state: EditorState): number {
    const position = startOf(selectedSteps(state));
    return Math.max(
      0,
      this.#matches(state).findIndex(({ end }) => end > position),
    );
  }

  /** The index of the match that is selected, or -1. */
  #current(state: EditorState): number {
    const index = this.#next(state);
    const match = this.#matches(state)[index];
    const [from, to] = match ? placeOf(state.doc, match) : [];
    return from === state.selection.from && to === state.selection.to ? index : -1;
  }

  #highlights(state: EditorState): DecorationSet | null {
    const matches = this.#matches(state);
    if (matches.length === 0) return null;
    const [next, current] = [this.#next(state), matches[this.#current(state)]];
    const near = matches.slice(Math.max(0, next - HIGHLIGHTED), next + HIGHLIGHTED);
    const highlight = (match: Match) =>
      Decoration.inline(...placeOf(state.doc, match), { class: match === current ? "match current" : "match" });
    return DecorationSet.create(state.doc, near.map(highlight));
  }

  #go(way: -1 | 0 | 1): void {
    const view = this.view();
    const { state } = view;
    const matches = this.#matches(state);
    const step = way > 0 && this.#current(state) < 0 ? 0 : way;
    const match = matches.at((this.#next(state) + step) % matches.length);
    view.dispatch(
      match ? state.tr.setSelection(TextSelection.create(state.doc, ...placeOf(state.doc, match))) : state.tr,
    );
    // ProseMirror scrolls only while it has the focus.
    view.dom.querySelector(".match.current")?.scrollIntoView({ block: "nearest" });
  }

  #run(action: Command): void {
    action(this.view().state, this.view().dispatch, this.view());
  }

  #replace(): void {
    const { state } = this.view();
    const [match, text] = [this.#matches(state)[this.#current(state)], this.#replacement.value];
    const replace = ({ start, end }: Match) =>
      command((_, editor) => {
        editor.apply({ optype: "ReplaceText", position: start, length: end - start, text });
        editor.select(start + text.length);
      });
    if (match) this.#run(replace(match));
    this.#go(0);
  }

  #replaceAll(): void {
    const { text: find, ...how } = this.#search();
    if (find) this.#run(edit(() => ({ optype: "ReplaceAll", find, replacement: this.#replacement.value, ...how })));
  }
}
