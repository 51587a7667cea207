// Bullets, numbers and the indents that come with them. They are kept beside ProseMirror's state, so that renumbering
// a long list takes no steps.

import type { Node } from "prosemirror-model";
import type { NodeView } from "prosemirror-view";
import type { DocumentView, Handle } from "../index.js";
import { type ParagraphAttrs, paragraphTag } from "./schema.js";

/** Word takes its bullets from private characters of the fonts Symbol and Wingdings. */
const SYMBOLS: Partial<Record<string, string>> = { "\uf0a7": "▪", "\uf0d8": "➢", "\uf0fc": "✓", "\uf076": "❖" };
const readable = (label: string) => label.replace(/[\ue000-\uf8ff]/g, (symbol) => SYMBOLS[symbol] ?? "•");

interface Shown {
  dom: HTMLElement;
  attrs: ParagraphAttrs;
}

export class Labels {
  #labels = new Map<Handle, string>();
  readonly #shown = new Map<Handle, Shown>();

  constructor(private readonly document: DocumentView) {}

  readAll(): void {
    this.#labels = this.document.labels();
    this.drawAll();
  }

  drawAll(): void {
    for (const shown of this.#shown.values()) this.#draw(shown);
  }

  set(paragraph: Handle, label: string | null): void {
    if (label) this.#labels.set(paragraph, label);
    else this.#labels.delete(paragraph);
    const shown = this.#shown.get(paragraph);
    if (shown) this.#draw(shown);
  }

  #draw({ dom, attrs }: Shown): void {
    const label = this.#labels.get(attrs.handle);
    if (label) dom.setAttribute("data-label", readable(label));
    else dom.removeAttribute("data-label");
    const isItem = attrs.listLevel > 0 && attrs.headingLevel === 0;
    dom.role = isItem ? "listitem" : null;
    dom.ariaLevel = isItem ? String(attrs.listLevel) : null;
    const css = label || attrs.listLevel ? this.document.query({ view: "blockCss", handle: attrs.handle }) : undefined;
    if (!css) return dom.removeAttribute("style");
    for (const [property, value] of Object.entries(css)) dom.style.setProperty(property, value ?? null);
  }

  /** The view of a paragraph, with its label as an attribute. */
  viewOf(node: Node, page: Document): NodeView {
    const dom = page.createElement(paragraphTag(node.attrs));
    const shown = { dom, attrs: node.attrs as ParagraphAttrs };
    const { handle, headingLevel, look } = shown.attrs;
    const claim = () => {
      this.#shown.set(handle, shown);
      this.#draw(shown);
    };
    dom.className = look;
    claim();
    return {
      dom,
      contentDOM: dom,
      update: (next) => {
        const [before, attrs] = [shown.attrs, next.attrs as ParagraphAttrs];
        if (next.type !== node.type || attrs.handle !== handle || attrs.headingLevel !== headingLevel) return false;
        if (attrs.look !== before.look) dom.classList.replace(before.look, attrs.look);
        shown.attrs = attrs;
        if (attrs !== before || this.#shown.get(handle) !== shown) claim();
        return true;
      },
      ignoreMutation: (mutation) => mutation.type === "attributes" && mutation.target === dom,
      destroy: () => void (this.#shown.get(handle) === shown && this.#shown.delete(handle)),
    };
  }
}
