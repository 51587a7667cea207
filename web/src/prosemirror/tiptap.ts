// The binding as a Tiptap extension. It brings the document's nodes and marks, so it takes the place of a starter kit.

import { type AnyExtension, type CommandProps, Extension, Mark, Node } from "@tiptap/core";
import type { AttributeSpec } from "prosemirror-model";
import type { Command as ViewCommand } from "prosemirror-state";
import type { Editor } from "../index.js";
import { Binding, type BindingOptions } from "./binding.js";
import { redo, undo } from "./commands.js";
import { bindingPlugins, keysPlugin } from "./plugin.js";
import { schema } from "./schema.js";

declare module "@tiptap/core" {
  interface Commands<ReturnType> {
    lychgate: {
      /** Runs a command of `lychgate/prosemirror`. It takes effect at once, so put it last in a chain of its own. */
      lychgate: (command: ViewCommand) => ReturnType;
    };
  }
}

const attributesOf = (attrs: Record<string, AttributeSpec> = {}) =>
  Object.fromEntries(
    Object.entries(attrs).map(([name, spec]) => [
      name,
      { default: (spec.default as unknown) ?? null, rendered: false },
    ]),
  );

const nodes = Object.values(schema.nodes).map(({ name, spec }) => {
  const { content, group, inline, isolating, selectable, attrs, toDOM, parseDOM } = spec;
  return Node.create({
    name,
    topNode: name === "doc",
    ...{ content, group, inline, isolating, selectable },
    addAttributes: () => attributesOf(attrs),
    ...(toDOM && { renderHTML: ({ node }) => toDOM(node) }),
    ...(parseDOM && { parseHTML: () => parseDOM }),
  });
});

const marks = Object.values(schema.marks).map(({ name, spec }) =>
  Mark.create({
    name,
    addAttributes: () => attributesOf(spec.attrs),
    renderHTML: ({ mark }) => spec.toDOM!(mark, true),
  }),
);

const run =
  (command: ViewCommand) =>
  ({ tr, view, dispatch }: CommandProps) => {
    // The engine changes the view by itself, which leaves Tiptap's transaction out of date.
    if (dispatch) tr.setMeta("preventDispatch", true);
    return command(view.state, dispatch && view.dispatch.bind(view), view);
  };

/** Tiptap's own Enter and Backspace know nothing of lists and notes here, so these keys come before them. */
const keys = Extension.create({ name: "lychgateKeys", priority: 101, addProseMirrorPlugins: () => [keysPlugin()] });

/** The extension that makes a Tiptap editor show and edit an editor's document. */
export function lychgate(editor: Editor, options: BindingOptions = {}): AnyExtension {
  return Extension.create({
    name: "lychgate",
    // Typing reaches the input rules of other extensions first.
    priority: 1,
    addExtensions: () => [...nodes, ...marks, keys],
    extendNodeSchema: ({ name }) => {
      const leafText = schema.nodes[name as "lineBreak"]?.spec.leafText;
      return leafText ? { leafText } : {};
    },
    addCommands: () => ({ lychgate: run, undo: () => run(undo), redo: () => run(redo) }),
    addProseMirrorPlugins() {
      return bindingPlugins(new Binding(editor, options, this.editor.schema));
    },
  });
}
