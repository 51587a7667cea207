// One member's toolbar and sheet.

import type { Editor, Omissions } from "lychgate";
import { createState, selectionFormat, viewport } from "lychgate/prosemirror";
import { Plugin } from "prosemirror-state";
import { EditorView } from "prosemirror-view";
import { element, oncePerFrame } from "./dom.js";
import { FindBar } from "./find.js";
import { PictureHandle } from "./handle.js";
import { Outline, People } from "./navigation.js";
import { Toolbar } from "./toolbar.js";
import type { Context } from "./tools/tool.js";

export interface PaneOptions {
  /** What the others see at this member's caret, and the author of their comments. */
  name: string;
  color?: string;
  readOnly?: boolean;
}

export interface Pane {
  view: EditorView;
  rename(name: string): void;
  destroy(): void;
}

function describe({ pictures, notes }: Omissions): string {
  const parts = [
    pictures.length > 0 && `${pictures.length} picture(s) that the clipboard does not hold`,
    notes > 0 && `${notes} note(s) or comment(s), which cannot stand inside another`,
  ];
  return `The paste left out ${parts.filter(Boolean).join(" and ")}.`;
}

export function mountPane(parent: Element, editor: Editor, { name, color, readOnly }: PaneOptions): Pane {
  editor.setPresence({ name, color });
  if (readOnly) editor.setReadOnly(true);

  const shown = () => view;
  const status = element("p", { class: "status", role: "status" });
  const tell = (message: string) => status.replaceChildren(message);
  const [find, outline, people] = [new FindBar(editor, shown), new Outline(shown), new People(editor, shown)];
  const context = (): Context => ({
    view,
    editor,
    author: name,
    format: selectionFormat(view.state),
    find,
    outline,
    tell,
  });
  const [toolbar, handle] = [new Toolbar(context, people.element), new PictureHandle(shown)];
  const sheet = element("div", { class: "sheet" }, handle.element);
  const workspace = element("div", { class: "workspace" }, outline.element, element("div", { class: "desk" }, sheet));
  const pane = parent.appendChild(element("div", { class: "pane" }, toolbar.element, find.element, workspace, status));
  pane.addEventListener("keydown", () => status.replaceChildren(), { capture: true });
  pane.addEventListener("pointerdown", () => status.replaceChildren(), { capture: true });
  pane.addEventListener("keydown", toolbar.shortcuts());

  const comments = sheet.getElementsByClassName("lychgate-comment");
  const draw = () => {
    sheet.classList.toggle("commented", comments.item(0) !== null);
    for (const part of [people, toolbar, find, outline, handle]) part.draw();
  };
  const refresh = oncePerFrame(draw);
  const state = createState(editor, {
    plugins: [viewport(), find.plugin, new Plugin({ view: () => ({ update: refresh }) })],
    fillCells: true,
    autoFormat: true,
    onRefusal: ({ message }) => tell(`Not done: ${message}.`),
    onOmissions: (omissions) => tell(describe(omissions)),
  });
  const attributes = () => ({
    "aria-label": `Document of ${name}`,
    "aria-description": "Alt+F10 goes to the toolbar. Escape and then Tab leaves the document.",
  });
  const view: EditorView = new EditorView(sheet, { state, attributes, scrollMargin: 40 });
  draw();
  return {
    view,
    rename(next) {
      editor.setPresence({ name: (name = next), color });
      view.dispatch(view.state.tr);
    },
    destroy() {
      refresh.cancel();
      view.destroy();
      pane.remove();
    },
  };
}
