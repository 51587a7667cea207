// ProseMirror commands that the engine carries out.

import type { Command, EditorState } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import type { Editor, ListKind, Operation, SelectionFormat } from "../index.js";
import { bindingKey, type Steps, stepsOf } from "./binding.js";
import { insertPictureFile } from "./clipboard.js";

/** A command that calls the editor with the selection. A refusal goes to `onRefusal`. */
export function command(action: (steps: Steps, editor: Editor) => unknown): Command {
  return (state, dispatch) => {
    const binding = bindingKey.getState(state)?.binding;
    if (!binding || binding.editor.isReadOnly) return false;
    if (dispatch) binding.edit(action);
    return true;
  };
}

/** A command that applies the operation which `make` makes of the selection. */
export const edit = (make: (steps: Steps, editor: Editor) => Operation): Command =>
  command((steps, editor) => editor.apply(make(steps, editor), { time: performance.now() }));

export const undo = command((_, editor) => editor.undo());
export const redo = command((_, editor) => editor.redo());

/** The selection in the engine's steps. */
export const selectedSteps = (state: EditorState): Steps => stepsOf(state.doc, state.selection);

/** What the selection has, for a toolbar. */
export function selectionFormat(state: EditorState): SelectionFormat | undefined {
  const { position, length } = selectedSteps(state);
  return state.doc.childCount > 0
    ? bindingKey.getState(state)?.binding.editor.selectionFormat(position, length)
    : undefined;
}

/** The ids of the tracked changes that the selection touches. */
export function selectedChanges(state: EditorState): string[] {
  const found = bindingKey.getState(state)?.highlights.find(state.selection.from, state.selection.to) ?? [];
  return [...new Set(found.flatMap(({ spec }) => (spec as { id?: string }).id ?? []))];
}

const TOGGLES = {
  bold: { "fo:font-weight": "bold", "style:font-weight-asian": "bold", "style:font-weight-complex": "bold" },
  italic: { "fo:font-style": "italic", "style:font-style-asian": "italic", "style:font-style-complex": "italic" },
  underline: { "style:text-underline-style": "solid" },
  strikethrough: { "style:text-line-through-style": "solid" },
};

/** Turns a format on, or off if all of the selection has it. At a caret it holds for what is typed next. */
export const toggle = (name: keyof typeof TOGGLES): Command =>
  edit((steps, editor) => {
    const isOn = editor.selectionFormat(steps.position, steps.length)[name] === "on";
    const properties = Object.entries(TOGGLES[name]).map(
      ([property, value]) => [property, isOn ? null : value] as const,
    );
    return {
      optype: "ApplyDirectStyling",
      ...steps,
      setProperties: { "style:text-properties": Object.fromEntries(properties) },
    };
  });

export const toggleList = (kind: ListKind): Command =>
  edit((steps, editor) => {
    const { listKind } = editor.selectionFormat(steps.position, steps.length);
    const isOn = listKind.type === "same" && listKind.value === kind;
    return isOn ? { optype: "UnmakeList", ...steps } : { optype: "MakeList", ...steps, kind };
  });

/** Level 0 makes a plain paragraph. */
export const setHeading = (level: number): Command => edit((steps) => ({ optype: "SetHeading", ...steps, level }));

export const align = (side: "start" | "center" | "end" | "justify"): Command =>
  edit((steps) => ({
    optype: "ApplyDirectStyling",
    ...steps,
    setProperties: { "style:paragraph-properties": { "fo:text-align": side } },
  }));

export const indent = edit((steps) => ({ optype: "Indent", ...steps }));
export const outdent = edit((steps) => ({ optype: "Outdent", ...steps }));
export const clearFormatting = edit((steps) => ({ optype: "ClearFormatting", ...steps }));

/** Inserts a picture file after the selection. */
export async function insertPicture(view: EditorView, file: Blob): Promise<void> {
  const binding = bindingKey.getState(view.state)?.binding;
  if (binding) await insertPictureFile(binding, file);
}
