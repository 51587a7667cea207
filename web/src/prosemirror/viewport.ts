// Lays out only the part of a long document that is near the screen. A browser goes over all that is laid out for each
// key. The other blocks stay in the view, hidden by one CSS rule, and two spacers stand for their height.

import type { Node } from "prosemirror-model";
import { AllSelection, type EditorState, Plugin } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { is } from "./schema.js";

/** A document with fewer top-level blocks is laid out whole. */
const LONG = 1000;
/** How many blocks are laid out on each side of the one in sight. */
const REACH = 150;
/** What a hidden block is taken to measure, in pixels. */
const BLOCK_HEIGHT = 40;
const COUNTERS = ["footnote", "endnote", "footnote-text", "endnote-text"];

let viewports = 0;

/** A plugin for documents of hundreds of pages. A screen reader and the browser's own search see only the part in sight. */
export function viewport(): Plugin {
  const name = `lychgate-viewport-${viewports++}`;
  let current: Viewport | undefined;
  return new Plugin({
    view: (view) => (current = new Viewport(view, name)),
    props: {
      attributes: { class: name },
      handleScrollToSelection: () => (current?.reachCaret(), false),
      handleDOMEvents: {
        keydown: (_, { key }) => void (/^(Arrow|Page|Home|End)/.test(key) && current?.showCaret()),
      },
    },
  });
}

const counted = new WeakMap<Node, string[]>();

/** The CSS counters that a block advances, once for each time. A hidden one does not do so itself. */
function countersOf(node: Node): string[] {
  if (node.isText) return [];
  let names = counted.get(node);
  if (names) return names;
  const { kind, text, title } = node.attrs as Partial<Record<string, string>>;
  const isNumbered = (kind === "footnote" || kind === "endnote") && !text && !title;
  names = [...(isNumbered ? [is(node, "aside") ? `${kind}-text` : kind] : []), ...node.children.flatMap(countersOf)];
  counted.set(node, names);
  return names;
}

function scrollerOf(element: Element): Element {
  const parent = element.parentElement;
  if (!parent) return element.ownerDocument.scrollingElement ?? element;
  const scrolls = parent.scrollHeight > parent.clientHeight && /auto|scroll/.test(getComputedStyle(parent).overflowY);
  return scrolls ? parent : scrollerOf(parent);
}

class Viewport {
  readonly #sheet: CSSStyleSheet;
  /** The block around which the document is laid out. */
  #middle = 0;
  #drawn = "";

  constructor(
    private readonly view: EditorView,
    private readonly name: string,
  ) {
    const page = view.dom.ownerDocument;
    this.#sheet = new page.defaultView!.CSSStyleSheet();
    view.root.adoptedStyleSheets = [...view.root.adoptedStyleSheets, this.#sheet];
    page.addEventListener("scroll", this.#followScroll, { capture: true, passive: true });
    this.#draw();
  }

  destroy(): void {
    const { root, dom } = this.view;
    root.adoptedStyleSheets = root.adoptedStyleSheets.filter((sheet) => sheet !== this.#sheet);
    dom.ownerDocument.removeEventListener("scroll", this.#followScroll, { capture: true });
  }

  update({ state: { doc, selection } }: EditorView, before: EditorState): void {
    const growth = doc.childCount - before.doc.childCount;
    // The same blocks stay in sight when others come or go above them.
    const isAbove = growth !== 0 && doc.maybeChild(this.#middle + growth) === before.doc.maybeChild(this.#middle);
    if (isAbove) this.#middle += growth;
    const hasMoved = doc === before.doc && !selection.eq(before.selection) && !(selection instanceof AllSelection);
    if (hasMoved) this.showCaret();
    this.#draw();
  }

  /** The blocks `start..end` are laid out. */
  #range(): [number, number] {
    const count = this.view.state.doc.childCount;
    const middle = Math.min(this.#middle, count);
    return count < LONG ? [0, count] : [Math.max(0, middle - REACH), Math.min(count, middle + REACH)];
  }

  /** Lays out the blocks around the caret, and returns whether they were not. */
  reachCaret(): boolean {
    const [[start, end], index] = [this.#range(), this.view.state.selection.$head.index(0)];
    if (start <= index && index < end) return false;
    this.#middle = index;
    this.#draw();
    return true;
  }

  showCaret(): void {
    if (this.reachCaret()) this.view.dom.children[this.#middle]?.scrollIntoView({ block: "center" });
  }

  #draw(): void {
    const { doc, selection } = this.view.state;
    const [[start, end], count] = [this.#range(), doc.childCount];
    // The browser's selection needs its ends laid out, and so do the keys that go to the document's start and end.
    const ends = [0, count - 1, selection.$anchor.index(0), selection.$head.index(0)];
    const kept = ends.filter((index) => index < start || index >= end);
    const key = count < LONG ? "" : [start, end, count, ...kept].join();
    if (key === this.#drawn) return;
    this.#drawn = key;
    const passed = doc.children
      .slice(0, start)
      .flatMap((node, index) => (kept.includes(index) ? [] : countersOf(node)));
    const counts = COUNTERS.map((counter) => `${counter} ${passed.filter((each) => each === counter).length}`);
    const [root, spared] = [`.lychgate.${this.name}`, kept.map((index) => `:not(:nth-child(${index + 1}))`).join("")];
    const rules = `@media screen {
      ${root} { counter-reset: ${counts.join(" ")}; overflow-anchor: none; }
      ${root} > :is(:nth-child(-n + ${start}), :nth-child(n + ${end + 1}))${spared} { display: none; }
      ${root}::before { content: ""; display: block; height: ${start * BLOCK_HEIGHT}px; }
      ${root}::after { height: ${(count - end) * BLOCK_HEIGHT}px; }
    }`;
    this.#sheet.replaceSync(key && rules);
  }

  readonly #followScroll = (): void => {
    if (!this.#drawn) return;
    const { dom, state } = this.view;
    const [[start, end], count] = [this.#range(), state.doc.childCount];
    const boxOf = (index: number) => dom.children[index]!.getBoundingClientRect();
    const [top, bottom, screen] = [boxOf(start).top, boxOf(end - 1).bottom, dom.ownerDocument.defaultView!.innerHeight];
    if ((start === 0 || top < -screen) && (end === count || bottom > 2 * screen)) return;

    const isJump = top > screen || bottom < 0;
    let index = start;
    if (top > screen) index = Math.max(0, start - Math.ceil(top / BLOCK_HEIGHT));
    else if (bottom < 0) index = Math.min(count - 1, end + Math.floor(-bottom / BLOCK_HEIGHT));
    else while (index < end - 1 && boxOf(index).bottom < 0) index++;
    const scroller = scrollerOf(dom);
    const isAtEnd = scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < 1;
    const wanted = isJump ? 0 : boxOf(index).top;
    this.#middle = index;
    this.#draw();
    // Blocks are not as high as their spacer took them to be, and the one in sight must stay where it is.
    if (isAtEnd) scroller.scrollTop = scroller.scrollHeight;
    else if (scroller.scrollTop > 0) scroller.scrollTop += boxOf(index).top - wanted;
  };
}
