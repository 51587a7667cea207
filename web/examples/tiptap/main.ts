// A document in Tiptap, with a button and an input rule of Tiptap's own.

import { Extension, textInputRule, Editor as Tiptap } from "@tiptap/core";
import { Editor, init } from "lychgate";
import { toggleList } from "lychgate/prosemirror";
import "lychgate/prosemirror.css";
import { lychgate } from "lychgate/tiptap";

const arrows = Extension.create({
  name: "arrows",
  addInputRules: () => [textInputRule({ find: /->$/, replace: "→" })],
});

function button(label: string, onclick: () => void): HTMLElement {
  return Object.assign(document.createElement("button"), { textContent: label, onclick });
}

void init().then(() => {
  const editor = Editor.empty(1);
  const element = document.getElementById("app")!;
  const tiptap = new Tiptap({ element, extensions: [lychgate(editor), arrows] });
  const xml = document.createElement("output");
  editor.on("updates", () => (xml.textContent = editor.document.xml()));
  element.before(
    button("Bold", () => tiptap.chain().focus().toggleMark("bold").run()),
    button("List", () => tiptap.commands.lychgate(toggleList("bullet"))),
  );
  element.after(xml);
});
