// The ProseMirror plugins: they send typing, keys and the clipboard to the engine.

import { keydownHandler } from "prosemirror-keymap";
import { EditorState, Plugin, TextSelection } from "prosemirror-state";
import { DecorationSet, type EditorProps, type EditorView } from "prosemirror-view";
import type { Editor } from "../index.js";
import { autoFormat } from "./autoformat.js";
import { Binding, bindingKey, type BindingOptions, type BindingState, type Shown } from "./binding.js";
import { clipboardHandlers } from "./clipboard.js";
import { redo, undo } from "./commands.js";
import { flowOf } from "./flows.js";
import { keys } from "./keys.js";
import { followLink } from "./links.js";
import { languageOf } from "./marks.js";
import { objectView } from "./objects.js";
import { positionAt } from "./positions.js";
import { selectionBetween, selectionDecorations } from "./selection.js";

export interface StateOptions extends BindingOptions {
  /** Your own plugins. They see keys first. Leave out ProseMirror's history and table editing. */
  plugins?: readonly Plugin[];
}

/** The state for one `EditorView` that shows an editor's document and edits it. */
export function createState(editor: Editor, options: StateOptions = {}): EditorState {
  const binding = new Binding(editor, options);
  const { doc } = binding.mirror;
  const selection = TextSelection.near(doc.resolve(positionAt(doc, editor.selection()?.position ?? 0)));
  const plugins = [...(options.plugins ?? []), keysPlugin(), ...bindingPlugins(binding)];
  return EditorState.create({ doc, selection, plugins });
}

export function bindingPlugins(binding: Binding): Plugin[] {
  const highlights = new Plugin({ props: { decorations: (state) => bindingKey.getState(state)?.highlights } });
  return [highlights, selectionPlugin(binding), mainPlugin(binding)];
}

export function keysPlugin(): Plugin {
  const handleKey = keydownHandler(keys);
  let isAfterEscape = false;
  return new Plugin({
    props: {
      handleKeyDown(view, event) {
        // Tab edits, so Escape and then Tab is the keyboard's way out.
        const leaves = isAfterEscape && event.key === "Tab";
        if (event.key !== "Shift") isAfterEscape = event.key === "Escape";
        return !leaves && handleKey(view, event);
      },
    },
  });
}

function selectionPlugin({ editor, mirror }: Binding): Plugin {
  let isByPointer = false;
  return new Plugin({
    appendTransaction(_, before, { selection, tr }) {
      const { $anchor, $head } = selection;
      if (!(selection instanceof TextSelection) || selection.empty || flowOf($anchor) === flowOf($head)) return null;
      // Keys pass over an aside. A pointer that rests on one selects up to it.
      const way = isByPointer || $head.pos < before.selection.head ? -1 : 1;
      return tr.setSelection(selectionBetween($anchor, $head, way));
    },
    props: {
      decorations: ({ doc, selection }) =>
        doc === mirror.doc ? selectionDecorations(selection, editor.document) : null,
      handleDOMEvents: {
        mousedown: () => void (isByPointer = true),
        keydown(view) {
          readSelection(view);
          isByPointer = false;
        },
      },
    },
  });
}

function mainPlugin(binding: Binding): Plugin<BindingState> {
  const { empty } = DecorationSet;
  return new Plugin<BindingState>({
    key: bindingKey,
    state: {
      init: () => ({ binding, cursors: empty, highlights: empty, origin: "remote", ahead: [] }),
      apply(transaction, state) {
        const shown = transaction.getMeta(bindingKey) as Shown | undefined;
        if (shown) return { binding, ...shown, ahead: [] };
        if (!transaction.docChanged) return state;
        const map = (set: DecorationSet) => set.map(transaction.mapping, transaction.doc);
        const ahead = [...state.ahead, transaction];
        return { ...state, cursors: map(state.cursors), highlights: map(state.highlights), ahead };
      },
    },
    filterTransaction: (transaction) =>
      !binding.isSettling || !transaction.docChanged || transaction.getMeta(bindingKey) !== undefined,
    view: (view) => ({ destroy: binding.attach(view), update: (view, before) => binding.follow(view, before) }),
    props: { ...showing(binding), ...editing(binding) },
  });
}

function showing({ editor, mirror }: Binding): EditorProps {
  const object: NonNullable<EditorProps["nodeViews"]>[string] = (node, view) =>
    objectView(node, view.dom.ownerDocument, editor);
  const lang = languageOf(editor.document.properties("paragraph", ["Standard"]));
  const attributes = {
    class: "lychgate",
    role: "textbox",
    "aria-multiline": "true",
    tabindex: "0",
    ...(lang && { lang }),
  };
  return {
    attributes: () => ({ ...attributes, "aria-readonly": String(editor.isReadOnly) }),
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

function typeText(binding: Binding, view: EditorView, anchor: number, head: number, text: string): void {
  const { state } = view;
  if (!binding.allows(state, () => state.tr.insertText(text, anchor, head))) return;
  const formatting =
    binding.options.autoFormat && text === " " && anchor === head && autoFormat(state.doc.resolve(head), " ");
  binding.edit(
    (steps, editor) => {
      editor.apply({ optype: "Type", ...steps, text }, { time: performance.now() });
      // A plugin may have changed the text meanwhile.
      if (formatting && view.state.doc.content.size === state.doc.content.size + 1) editor.apply(formatting);
    },
    { anchor, head },
  );
}

function editing(binding: Binding): EditorProps {
  return {
    handleTextInput(view, anchor, head, text) {
      if (view.composing) return false;
      typeText(binding, view, anchor, head, text);
      return true;
    },
    handleDOMEvents: {
      ...clipboardHandlers(binding),
      click(view, event) {
        const address = (event.target as Element).closest("a[href]")?.getAttribute("href");
        if (!address || (view.editable && !event.ctrlKey && !event.metaKey)) return false;
        event.preventDefault();
        followLink(view, binding.editor.document, address);
        return true;
      },
      focus: (view) => void (view.state.doc === binding.mirror.doc && binding.select(view.state.selection)),
      compositionstart(view) {
        binding.composition.begin(view);
        const { $from, $to } = view.state.selection;
        if ($from.sameParent($to) && $from.parent.isTextblock) return;
        binding.edit((steps, editor) => editor.apply({ optype: "Backspace", ...steps }), view.state.selection);
      },
      compositionupdate: () => binding.composition.goOn(),
      beforeinput(view, event) {
        const { selection } = view.state;
        if (event.inputType === "insertText" && event.data && !selection.empty && !view.composing) {
          // The browser would remove all that lies between the ends, which is more than is selected.
          event.preventDefault();
          const [{ from, to }, text] = [selection, event.data];
          const insert = () => view.state.tr.insertText(text, from, to);
          return view.someProp("handleTextInput", (handle) => handle(view, from, to, text, insert));
        }
        const command = { historyUndo: undo, historyRedo: redo }[event.inputType];
        // The browser's own formatting would change the page and not the document.
        if (command || event.inputType.startsWith("format")) event.preventDefault();
        return command?.(view.state, view.dispatch, view);
      },
    },
    // ProseMirror would take a click with this key for the selection of a whole paragraph.
    handleClick: (_view, _position, event) =>
      (event.ctrlKey || event.metaKey) && (event.target as Element).closest("a[href]") !== null,
  };
}
