// A pane's toolbar. It is one stop for the Tab key, and the arrow keys move within it.

import { keydownHandler } from "prosemirror-keymap";
import type { Command } from "prosemirror-state";
import { control } from "./controls.js";
import { element } from "./dom.js";
import { ALWAYS, AT_SELECTION } from "./tools/index.js";
import type { Context, Group } from "./tools/tool.js";

const isShown = (group: Group, context: Context) =>
  (group.isForReaders || !context.editor.isReadOnly) && (group.applies?.(context) ?? true);

export class Toolbar {
  readonly element = element("div", { class: "toolbar", role: "toolbar" });
  readonly #drawers: ((context: Context) => void)[] = [];

  constructor(
    private readonly context: () => Context,
    people: HTMLElement,
  ) {
    const groups = (list: Group[]) => list.map((group) => this.#group(group));
    // The second row keeps its height, so that the text does not jump as the caret moves.
    const note = element("span", { class: "access" }, "You can read this document, but not change it.");
    this.#drawers.push(({ editor }) => (note.hidden = !editor.isReadOnly));
    this.element.append(
      element("div", { class: "row" }, ...groups(ALWAYS)),
      element("div", { class: "row selection" }, note, ...groups(AT_SELECTION), people),
    );
    this.element.addEventListener("keydown", (event) => this.#moveFocus(event));
  }

  /** Handles the shortcuts of the tools, if the binding has not. */
  shortcuts(): (event: KeyboardEvent) => void {
    const keys: Record<string, Command> = { "Alt-F10": () => (this.#controls()[0]?.focus(), true) };
    for (const group of [...ALWAYS, ...AT_SELECTION]) {
      for (const tool of group.tools.flatMap((each) => ("items" in each ? each.items : "run" in each ? each : []))) {
        if (tool.shortcut)
          keys[tool.shortcut] = () => isShown(group, this.context()) && (tool.run(this.context()), true);
      }
    }
    const handle = keydownHandler(keys);
    return (event) =>
      void (
        !event.defaultPrevented &&
        isShortcut(event) &&
        handle(this.context().view, event) &&
        event.preventDefault()
      );
  }

  draw(): void {
    const context = this.context();
    this.element.ariaLabel = `Toolbar of ${context.author}`;
    for (const draw of this.#drawers) draw(context);
    this.#controls().forEach((each, index) => (each.tabIndex = index === 0 ? 0 : -1));
  }

  #controls(): HTMLElement[] {
    return [...this.element.querySelectorAll<HTMLElement>("[role=group]:not([hidden]) > :is(button, select)")];
  }

  #moveFocus(event: KeyboardEvent): void {
    if (event.key === "Escape") return this.context().view.focus();
    const controls = this.#controls();
    const index = controls.indexOf(event.target as HTMLElement);
    const next = { ArrowLeft: index - 1, ArrowRight: (index + 1) % controls.length, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    controls.at(next)?.focus();
  }

  #group(group: Group): HTMLElement {
    const controls = group.tools.map((tool) => control(tool, this.context));
    const whole = element(
      "div",
      { role: "group", "aria-label": group.label },
      ...controls.flatMap(({ elements }) => elements),
    );
    this.#drawers.push((context) => {
      whole.hidden = !isShown(group, context);
      if (!whole.hidden) for (const each of controls) each.draw(context);
    });
    return whole;
  }
}

const isShortcut = (event: KeyboardEvent) => event.ctrlKey || event.metaKey || event.altKey;
