// ProseMirror commands that the engine carries out.

import type { Command, EditorState } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { type Editor, type ListKind, LychgateError, type Operation, type SelectionFormat } from "../index.js";
import { bindingKey } from "./binding.js";
import { insertPictureFile } from "./clipboard.js";
import { TOGGLES } from "./marks.js";
import { paragraphStepsOf, type Steps, stepsOf } from "./selection.js";

const editorOf = (state: EditorState) => bindingKey.getState(state)?.binding.editor;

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

/** As `edit`, for an operation on paragraphs. It leaves out one at whose very start the selection ends. */
export const editParagraphs =
  (make: (steps: Steps, editor: Editor) => Operation): Command =>
  (state, ...rest) =>
    edit((_, editor) => make(paragraphStepsOf(state.selection, editor.document), editor))(state, ...rest);

/** One key takes one step. Passing over a step that shows nothing would take one that the writer did not mean. */
function travel(depth: "undoDepth" | "redoDepth", step: "undoOne" | "redoOne"): Command {
  const takeStep = command((_, editor) => {
    let isInSight = false;
    const stop = editor.on("updates", (updates) => {
      isInSight ||= updates.some(({ events }) => events.some(({ type }) => type !== "selection"));
    });
    try {
      if (editor[step]() && !isInSight) throw new LychgateError("overtaken", "others have changed that since");
    } finally {
      stop();
    }
  });
  return (state, dispatch, view) => Boolean(editorOf(state)?.[depth] || view?.composing) && takeStep(state, dispatch);
}

export const undo = travel("undoDepth", "undoOne");
export const redo = travel("redoDepth", "redoOne");

/** The selection in the engine's steps. */
export const selectedSteps = (state: EditorState): Steps => stepsOf(state.doc, state.selection);

/** What the selection has, for a toolbar. */
export function selectionFormat(state: EditorState): SelectionFormat | undefined {
  const editor = editorOf(state);
  if (!editor || state.doc.childCount === 0) return undefined;
  const { position, length } = paragraphStepsOf(state.selection, editor.document);
  return editor.selectionFormat(position, length);
}

/** The ids of the tracked changes that the selection touches. */
export function selectedChanges(state: EditorState): string[] {
  const found = bindingKey.getState(state)?.highlights.find(state.selection.from, state.selection.to) ?? [];
  return [...new Set(found.flatMap(({ spec }) => (spec as { id?: string }).id ?? []))];
}

/** Properties by their ODF names. Null removes one. */
type Properties = Record<string, string | null>;

const styling = (steps: Steps, kind: "text" | "paragraph", properties: Properties): Operation => ({
  optype: "ApplyDirectStyling",
  ...steps,
  setProperties: { [`style:${kind}-properties`]: properties },
});

/** Sets properties such as `fo:color`. At a caret they hold for what is typed next. */
export const formatText = (properties: Properties): Command => edit((steps) => styling(steps, "text", properties));

/** Sets properties such as `fo:line-height`. */
export const formatParagraphs = (properties: Properties): Command =>
  editParagraphs((steps) => styling(steps, "paragraph", properties));

/** Turns a format on, or off if all of the selection has it. At a caret it holds for what is typed next. */
export const toggle = (name: "bold" | "italic" | "underline" | "strikethrough"): Command =>
  edit((steps, editor) => {
    const isOn = editor.selectionFormat(steps.position, steps.length)[name] === "on";
    const { property, on } = TOGGLES[name];
    const forOtherScripts = property.startsWith("fo:")
      ? ["asian", "complex"].map((script) => `style:${property.slice(3)}-${script}`)
      : [];
    return styling(
      steps,
      "text",
      Object.fromEntries([property, ...forOtherScripts].map((each) => [each, isOn ? null : on])),
    );
  });

export const toggleList = (kind: ListKind): Command =>
  editParagraphs((steps, editor) => {
    const { listKind } = editor.selectionFormat(steps.position, steps.length);
    const isOn = listKind.type === "same" && listKind.value === kind;
    return isOn ? { optype: "UnmakeList", ...steps } : { optype: "MakeList", ...steps, kind };
  });

/** Level 0 makes a plain paragraph. */
export const setHeading = (level: number): Command =>
  editParagraphs((steps) => ({ optype: "SetHeading", ...steps, level }));

export const align = (side: "start" | "center" | "end" | "justify"): Command =>
  formatParagraphs({ "fo:text-align": side });

/** How far a paragraph outside a list moves, in hundredths of a millimetre. */
const INDENT = 1250;

/** Items change their level, and other paragraphs their margin. Undefined if nothing can move out any further. */
function shift({ selection }: EditorState, editor: Editor, way: 1 | -1): Operation | undefined {
  const { document } = editor;
  const steps = paragraphStepsOf(selection, document);
  const { ranges } = document.selected(steps.position, steps.length);
  const found = ranges.flatMap(({ start, end }) => {
    const later = document.pieces(start + 1, end + 1).filter((piece) => piece.type === "paragraph");
    // The first step of a range can also be the last of a comment.
    const first = document.paragraphAt(end > start && later.length === 0 ? end : start);
    return [first.handle, ...later.map(({ handle }) => handle)];
  });
  const paragraphs = [...new Set(found)]
    .map((handle) => document.block(handle))
    .filter((block) => block?.type === "paragraph");
  const items = paragraphs.filter(({ format }) => format.listLevel > 0);
  if (way < 0 && items.length > 0 && items.every(({ format }) => format.listLevel === 1)) return undefined;
  if (items.length > 0) return { optype: way > 0 ? "Indent" : "Outdent", ...steps };
  const operations = paragraphs.flatMap(({ handle, position }) => {
    const left = document.indentation(handle)?.left ?? 0;
    const next = Math.max(0, (way > 0 ? Math.floor(left / INDENT) + 1 : Math.ceil(left / INDENT) - 1) * INDENT);
    if (way < 0 && left <= 0) return [];
    return styling({ position, length: 0 }, "paragraph", { "fo:margin-left": `${next / 1000}cm` });
  });
  return operations.length > 0 ? { optype: "Batch", operations } : undefined;
}

const shifting =
  (way: 1 | -1): Command =>
  (state, dispatch) => {
    const editor = editorOf(state);
    const operation = editor && state.doc.childCount > 0 && shift(state, editor, way);
    return operation ? edit(() => operation)(state, dispatch) : false;
  };

export const indent = shifting(1);
export const outdent = shifting(-1);
export const clearFormatting = edit((steps) => ({ optype: "ClearFormatting", ...steps }));

/** Inserts a picture file after the selection. */
export async function insertPicture(view: EditorView, file: Blob): Promise<void> {
  const binding = bindingKey.getState(view.state)?.binding;
  if (binding) await insertPictureFile(binding, file);
}
