// A pane's toolbar. It is one stop for the Tab key, and the arrow keys move within it.

import type { Editor } from "lychgate";
import { edit, selectionFormat, setHeading } from "lychgate/prosemirror";
import { keymap } from "prosemirror-keymap";
import type { Command, Plugin } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { element, oncePerFrame } from "./dom.js";
import { type Context, FIRST_ROW, type Group, SECOND_ROW, shared, type Tool } from "./tools.js";

const SVG = "http://www.w3.org/2000/svg";
const MODIFIER = /Mac|iP(hone|ad)/.test(navigator.platform) ? "Meta" : "Control";
const HEADINGS = ["Paragraph", "Heading 1", "Heading 2", "Heading 3", "Heading 4", "Heading 5", "Heading 6"];

function icon(outline: string): Element {
  const [svg, path] = [document.createElementNS(SVG, "svg"), document.createElementNS(SVG, "path")];
  svg.setAttribute("viewBox", "0 0 20 20");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", outline);
  svg.append(path);
  return svg;
}

export class Toolbar {
  readonly element: HTMLElement;
  readonly refresh = oncePerFrame(() => this.#draw());
  readonly #drawers: ((context: Context) => void)[] = [];

  constructor(
    private readonly editor: Editor,
    private readonly author: string,
    private readonly view: () => EditorView,
  ) {
    const row = (groups: Group[], ...more: Element[]) =>
      element("div", { class: "row" }, ...groups.map((group) => this.#group(group)), ...more);
    const [first, second] = [row(FIRST_ROW), row(SECOND_ROW)];
    first.firstElementChild!.after(this.#styles());
    this.element = element(
      "div",
      { class: "toolbar", role: "toolbar", "aria-label": `Toolbar of ${author}` },
      first,
      second,
    );
    this.element.hidden = editor.isReadOnly;
    this.element.addEventListener("keydown", (event) => this.#moveFocus(event));
    this.#controls()[0]!.tabIndex = 0;
  }

  /** The shortcuts of the tools that the binding does not have. */
  shortcuts(): Plugin {
    const keys: Record<string, Command> = { "Alt-F10": () => (this.#controls()[0]?.focus(), true) };
    for (const tool of SECOND_ROW.flatMap(({ tools }) => tools)) {
      if (tool.shortcut) keys[tool.shortcut] = () => (tool.run(this.#context()), true);
    }
    return keymap(keys);
  }

  #context(): Context {
    const view = this.view();
    return { view, editor: this.editor, author: this.author, format: selectionFormat(view.state) };
  }

  #draw(): void {
    const context = this.#context();
    for (const draw of this.#drawers) draw(context);
  }

  #controls(): HTMLElement[] {
    return [...this.element.querySelectorAll<HTMLElement>("[role=group]:not([hidden]) > button, select")];
  }

  #moveFocus(event: KeyboardEvent): void {
    if (event.key === "Escape") return this.view().focus();
    const controls = this.#controls();
    const index = controls.indexOf(event.target as HTMLElement);
    const next = { ArrowLeft: index - 1, ArrowRight: (index + 1) % controls.length, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    controls.at(next)?.focus();
  }

  #group(group: Group): HTMLElement {
    const whole = element(
      "div",
      { role: "group", "aria-label": group.label },
      ...group.tools.map((tool) => this.#button(tool)),
    );
    this.#drawers.push((context) => (whole.hidden = !(group.applies?.(context) ?? true)));
    return whole;
  }

  #button(tool: Tool): HTMLElement {
    const shortcut = tool.shortcut
      ?.replace("Mod", MODIFIER)
      .replace(/-(?=.)/g, "+")
      .replace(/.$/, (key) => key.toUpperCase());
    const title = shortcut ? `${tool.label} (${shortcut})` : tool.label;
    const attributes = {
      type: "button",
      tabindex: "-1",
      title,
      "aria-label": tool.label,
      ...(shortcut && { "aria-keyshortcuts": shortcut }),
    };
    const button = element("button", attributes, tool.icon ? icon(tool.icon) : tool.label);
    // The document keeps the focus, and so its selection stays in sight.
    button.onmousedown = (event) => event.preventDefault();
    button.onclick = () => {
      const context = this.#context();
      context.view.focus();
      if (tool.isEnabled?.(context) ?? true) tool.run(context);
    };
    this.#drawers.push((context) => {
      if (tool.isPressed) button.ariaPressed = String(tool.isPressed(context));
      if (tool.isEnabled) button.ariaDisabled = String(!tool.isEnabled(context));
    });
    return button;
  }

  /** The heading levels, and then the document's other paragraph styles. */
  #styles(): HTMLElement {
    const named = element("optgroup", { label: "Styles of this document" });
    const levels = HEADINGS.map((label, level) => new Option(label, String(level)));
    const select = element("select", { "aria-label": "Paragraph style", tabindex: "-1" }, ...levels, named);
    const list = () => {
      const styles = this.editor.document
        .styles()
        .filter(({ family, outlineLevel }) => family === "paragraph" && !outlineLevel);
      named.replaceChildren(...styles.map(({ name, displayName }) => new Option(displayName, `style ${name}`)));
    };
    list();
    select.onfocus = list;
    let isByPointer = false;
    select.onpointerdown = () => (isByPointer = true);
    select.onkeydown = () => void (isByPointer = false);
    select.onchange = () => {
      const [view, styleName] = [this.view(), /^style (.*)/.exec(select.value)?.[1]];
      const command = styleName
        ? edit((steps) => ({ optype: "SetParagraphStyle", ...steps, styleName }))
        : setHeading(Number(select.value));
      command(view.state, view.dispatch, view);
      if (isByPointer) view.focus();
    };
    this.#drawers.push(({ format }) => {
      const [level, style] = [shared(format?.headingLevel), shared(format?.paragraphStyle)];
      if (level === undefined) return void (select.selectedIndex = -1);
      select.value = level ? String(level) : `style ${style}`;
      if (select.selectedIndex < 0 && !level) select.value = "0";
    });
    return select;
  }
}
