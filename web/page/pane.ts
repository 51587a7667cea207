// One member's toolbar and sheet.

import type { Editor, Omissions } from "lychgate";
import { createState } from "lychgate/prosemirror";
import { Plugin } from "prosemirror-state";
import { EditorView } from "prosemirror-view";
import { element } from "./dom.js";
import { Toolbar } from "./toolbar.js";

export interface PaneOptions {
  /** What the others see at this member's caret, and the author of their comments. */
  name: string;
  color?: string;
  readOnly?: boolean;
}

export interface Pane {
  view: EditorView;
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

  const status = element("p", { class: "status", role: "status" });
  const sheet = element("div", { class: "sheet" });
  const toolbar = new Toolbar(editor, name, () => view);
  const pane = parent.appendChild(
    element("div", { class: "pane" }, toolbar.element, element("div", { class: "desk" }, sheet), status),
  );
  pane.addEventListener("keydown", () => status.replaceChildren(), { capture: true });
  pane.addEventListener("pointerdown", () => status.replaceChildren(), { capture: true });

  const state = createState(editor, {
    plugins: [toolbar.shortcuts(), new Plugin({ view: () => ({ update: toolbar.refresh }) })],
    onRefusal: ({ message }) => status.replaceChildren(`Not done: ${message}.`),
    onOmissions: (omissions) => status.replaceChildren(describe(omissions)),
  });
  const attributes = {
    "aria-label": `Document of ${name}`,
    "aria-description": "Alt+F10 goes to the toolbar. Escape and then Tab leaves the document.",
  };
  const view: EditorView = new EditorView(sheet, { state, attributes, scrollMargin: 40 });
  toolbar.refresh();
  return {
    view,
    destroy() {
      toolbar.refresh.cancel();
      view.destroy();
      pane.remove();
    },
  };
}
