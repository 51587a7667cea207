// The toolbar's buttons, menus and lists of choices.

import { element } from "./dom.js";
import type { Choice, Context, Menu, Tool } from "./tools/tool.js";

const SVG = "http://www.w3.org/2000/svg";
const MODIFIER = /Mac|iP(hone|ad)/.test(navigator.platform) ? "Meta" : "Control";

export interface Control {
  elements: HTMLElement[];
  draw(context: Context): void;
}

function icon(outline: string): Element {
  const [svg, path] = [document.createElementNS(SVG, "svg"), document.createElementNS(SVG, "path")];
  svg.setAttribute("viewBox", "0 0 20 20");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", outline);
  svg.append(path);
  return svg;
}

function button({ label, icon: outline, swatch, shortcut }: Omit<Tool, "run">): HTMLButtonElement {
  const keys = shortcut
    ?.replace("Mod", MODIFIER)
    .replace(/-(?=.)/g, "+")
    .replace(/\+.$/, (key) => key.toUpperCase());
  const title = keys ? `${label} (${keys})` : label;
  const attributes = {
    type: "button",
    tabindex: "-1",
    title,
    "aria-label": label,
    ...(keys && { "aria-keyshortcuts": keys }),
  };
  const made = element("button", attributes, outline ? icon(outline) : swatch ? "" : label);
  if (swatch) made.style.background = swatch;
  // The document keeps the focus, and so its selection stays in sight.
  made.onmousedown = (event) => event.preventDefault();
  return made;
}

function toolControl(tool: Tool, context: () => Context, isInMenu = false): Control {
  const made = button(tool);
  if (isInMenu) made.role = tool.isPressed ? "menuitemcheckbox" : "menuitem";
  made.onclick = () => {
    made.closest<HTMLElement>("[popover]")?.hidePopover();
    const now = context();
    now.view.focus();
    if (tool.isEnabled?.(now) ?? true) tool.run(now);
  };
  const draw = (now: Context) => {
    if (tool.isPressed) made[isInMenu ? "ariaChecked" : "ariaPressed"] = String(tool.isPressed(now));
    if (tool.isEnabled) made.ariaDisabled = String(!tool.isEnabled(now));
  };
  return { elements: [made], draw };
}

function menuControl(menu: Menu, context: () => Context): Control {
  const items = menu.items.map((tool) => toolControl(tool, context, true));
  const buttons = items.flatMap(({ elements }) => elements);
  const list = element("div", { popover: "", role: "menu", "aria-label": menu.label }, ...buttons);
  const columns = menu.columns ?? 1;
  list.classList.toggle("grid", columns > 1);
  list.style.setProperty("--columns", String(columns));
  const opener = Object.assign(button(menu), { popoverTargetElement: list, ariaHasPopup: "menu" });
  list.addEventListener("beforetoggle", ({ newState }) => {
    if (newState !== "open") return;
    const [{ left, bottom }, now] = [opener.getBoundingClientRect(), context()];
    Object.assign(list.style, { left: `${Math.max(0, Math.min(left, innerWidth - 260))}px`, top: `${bottom + 2}px` });
    for (const item of items) item.draw(now);
  });
  list.addEventListener("toggle", ({ newState }) => newState === "open" && buttons[0]!.focus());
  list.onkeydown = (event) => {
    event.stopPropagation();
    if (event.key === "Tab") return list.hidePopover();
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    buttons.at((buttons.indexOf(event.target as HTMLButtonElement) + step) % buttons.length)?.focus();
  };
  // A grid of sizes shows the rectangle that an item stands for.
  const span = (index: number) =>
    buttons.forEach((each, at) => each.classList.toggle("spanned", at <= index && at % columns <= index % columns));
  if (columns > 1 && !menu.items.some(({ swatch }) => swatch))
    buttons.forEach((each, index) => (each.onpointerenter = each.onfocus = () => span(index)));
  return { elements: [opener, list], draw() {} };
}

function choiceControl(choice: Choice, context: () => Context): Control {
  const select = element("select", { "aria-label": choice.label, title: choice.label, tabindex: "-1" });
  const has = (value: string) => [...select.options].some((option) => option.value === value);
  const show = (now: Context, isListedAnew: boolean) => {
    const value = choice.value(now);
    if (isListedAnew || (value !== undefined && !has(value)))
      select.replaceChildren(...choice.options(now).map(([value, label]) => new Option(label, value)));
    if (value !== undefined && !has(value)) select.add(new Option(value, value));
    if (value === undefined) select.selectedIndex = -1;
    else select.value = value;
  };
  let isByPointer = false;
  select.onfocus = () => show(context(), true);
  select.onpointerdown = () => (isByPointer = true);
  select.onkeydown = () => void (isByPointer = false);
  select.onchange = () => {
    const { view } = context();
    choice.choose(select.value)(view.state, view.dispatch, view);
    if (isByPointer) view.focus();
  };
  return { elements: [select], draw: (now) => show(now, false) };
}

export function control(tool: Tool | Menu | Choice, context: () => Context): Control {
  if ("items" in tool) return menuControl(tool, context);
  return "choose" in tool ? choiceControl(tool, context) : toolControl(tool, context);
}
