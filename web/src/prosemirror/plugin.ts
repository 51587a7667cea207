// The ProseMirror plugin: it sends typing, keys and the clipboard to the engine.

import { keydownHandler } from "prosemirror-keymap";
import { EditorState, Plugin, TextSelection } from "prosemirror-state";
import { DecorationSet, type EditorProps, type EditorView } from "prosemirror-view";
import type { Editor } from "../index.js";
import { Binding, bindingKey, type BindingOptions, type BindingState, type Decorations } from "./binding.js";
import { clipboardHandlers } from "./clipboard.js";
import { redo, undo } from "./commands.js";
import { keys } from "./keys.js";
import { objectView } from "./objects.js";
import { positionAt } from "./positions.js";

export interface StateOptions extends BindingOptions {
  /** Your own plugins. They see keys first. Leave out ProseMirror's history, base keymap and table editing. */
  plugins?: readonly Plugin[];
}

/** The state for one `EditorView` that shows an editor's document and edits it. */
export function createState(editor: Editor, options: StateOptions = {}): EditorState {
  const binding = new Binding(editor, options);
  const { doc } = binding.mirror;
  const selection = TextSelection.near(doc.resolve(positionAt(doc, editor.selection()?.position ?? 0)));
  const highlights = new Plugin({ props: { decorations: (state) => bindingKey.getState(state)?.highlights } });
  return EditorState.create({ doc, selection, plugins: [...(options.plugins ?? []), highlights, plugin(binding)] });
}

function plugin(binding: Binding): Plugin<BindingState> {
  return new Plugin<BindingState>({
    key: bindingKey,
    state: {
      init: () => ({ binding, cursors: DecorationSet.empty, highlights: DecorationSet.empty, isAhead: false }),
      apply(transaction, state) {
        const decorations = transaction.getMeta(bindingKey) as Decorations | undefined;
        if (decorations) return { binding, ...decorations, isAhead: false };
        if (!transaction.docChanged) return state;
        const map = (set: DecorationSet) => set.map(transaction.mapping, transaction.doc);
        return { binding, cursors: map(state.cursors), highlights: map(state.highlights), isAhead: true };
      },
    },
    view: (view) => ({ destroy: binding.attach(view), update: (view, before) => binding.follow(view, before) }),
    props: { ...showing(binding), ...editing(binding) },
  });
}

function showing({ editor, mirror }: Binding): EditorProps {
  const object: NonNullable<EditorProps["nodeViews"]>[string] = (node, view) =>
    objectView(node, view.dom.ownerDocument, editor);
  return {
    attributes: { class: "lychgate", role: "textbox", "aria-multiline": "true", tabindex: "0" },
    editable: () => !editor.isReadOnly,
    decorations: (state) => bindingKey.getState(state)?.cursors,
    nodeViews: {
      paragraph: (node, view) => mirror.labels.viewOf(node, view.dom.ownerDocument),
      object,
      anchor: object,
    },
  };
}

/** The browser tells of a moved caret a little later, which can be after the next key. */
function readSelection(view: EditorView): void {
  if (!view.composing) view.dom.ownerDocument.dispatchEvent(new Event("selectionchange"));
}

function editing(binding: Binding): EditorProps {
  const handleKey = keydownHandler(keys);
  let isAfterEscape = false;
  return {
    handleKeyDown(view, event) {
      // Tab edits, so Escape and then Tab is the keyboard's way out.
      const leaves = isAfterEscape && event.key === "Tab";
      if (event.key !== "Shift") isAfterEscape = event.key === "Escape";
      return !leaves && handleKey(view, event);
    },
    handleTextInput(view, anchor, head, text) {
      if (view.composing) return false;
      const time = performance.now();
      binding.edit((steps, editor) => editor.apply({ optype: "Type", ...steps, text }, { time }), { anchor, head });
      return true;
    },
    handleClick(view, _, event) {
      const link = (event.target as Element).closest<HTMLAnchorElement>("a[href]");
      if (!link || !view.editable || !(event.ctrlKey || event.metaKey)) return false;
      window.open(link.href, "_blank", "noreferrer");
      return true;
    },
    handleDOMEvents: {
      ...clipboardHandlers(binding),
      keydown: readSelection,
      focus: (view) => void binding.select(view.state.selection),
      compositionstart(view) {
        binding.composition.begin(view);
        const { $from, $to } = view.state.selection;
        if ($from.sameParent($to) && $from.parent.isTextblock) return;
        binding.edit((steps, editor) => editor.apply({ optype: "Backspace", ...steps }), view.state.selection);
      },
      beforeinput(view, event) {
        const command = { historyUndo: undo, historyRedo: redo }[event.inputType];
        // The browser's own formatting would change the page and not the document.
        if (command || event.inputType.startsWith("format")) event.preventDefault();
        return command?.(view.state, view.dispatch, view);
      },
    },
  };
}
