// Copy, cut, paste and drop go through the engine. ProseMirror never parses what a clipboard holds.

import { Fragment, Slice } from "prosemirror-model";
import { NodeSelection } from "prosemirror-state";
import type { EditorProps, EditorView } from "prosemirror-view";
import { type Editor, toBase64 } from "../index.js";
import type { Binding } from "./binding.js";
import { isAddress, linkAddress } from "./links.js";
import { is } from "./schema.js";
import { type Ends, type Steps, stepsOf } from "./selection.js";

const ODF = "application/x-lychgate-odf";

function write(data: DataTransfer, editor: Editor, { position, length }: Steps): void {
  data.clearData();
  data.setData(ODF, editor.copy(position, length));
  data.setData("text/html", editor.copyHtml(position, length));
  data.setData("text/plain", editor.copyText(position, length));
}

function read(data: DataTransfer) {
  const [odf, html, rtf, text] = [ODF, "text/html", "text/rtf", "text/plain"].map(
    (type) => data.getData(type) || undefined,
  );
  return { odf, html, rtf, text };
}

/** Inserts a picture file at the selection, as it is once the file has been read. */
export async function insertPictureFile(binding: Binding, file: Blob): Promise<void> {
  const data = toBase64(new Uint8Array(await file.arrayBuffer()));
  binding.edit(({ position, length }, editor) =>
    editor.apply({ optype: "InsertImage", position: Math.max(position, position + length), data }),
  );
}

/** What the clipboard holds, as the host's plugins have transformed it. */
function transformed(view: EditorView, data: DataTransfer): ReturnType<typeof read> {
  const content = read(data);
  const { html, text } = content;
  if (html) view.someProp("transformPastedHTML", (change) => void (content.html = change(content.html!, view)));
  else if (text)
    view.someProp("transformPastedText", (change) => void (content.text = change(content.text!, false, view)));
  return content.html === html && content.text === text ? content : { ...content, odf: undefined };
}

/** The plain text as the slice that the host's handlers expect. */
function sliceOf({ state: { schema } }: EditorView, text = ""): Slice {
  const lines = text.split(/\r\n?|\n/).map((line) => schema.node("paragraph", null, line ? schema.text(line) : []));
  return text ? new Slice(Fragment.from(lines), 1, 1) : Slice.empty;
}

function paste(binding: Binding, data: DataTransfer, content: ReturnType<typeof read>, at?: Ends): void {
  const pictures = [...data.files].filter(({ type }) => type.startsWith("image/"));
  // Word also puts a picture of its text on the clipboard, and a browser the address of a copied picture.
  if (pictures.length > 0 && !content.odf && !(content.html && content.text)) {
    if (at) binding.edit(() => {}, at);
    return void pictures.reduce((done, file) => done.then(() => insertPictureFile(binding, file)), Promise.resolve());
  }
  if (!content.odf && !content.html && !content.text) return;
  binding.edit((steps, editor) => {
    const { autoFormat, fillCells } = binding.options;
    const address = content.text?.trim() ?? "";
    if (autoFormat && isAddress(address) && isOnWords(editor, steps))
      return void editor.apply({ optype: "SetLink", ...steps, url: linkAddress(address) });
    const operation = { ...steps, ...content, autoConvert: !content.odf && !content.html, fillCells };
    const omissions = editor.pasteOmissions(operation);
    editor.apply({ optype: "Paste", ...operation });
    if (omissions.pictures.length > 0 || omissions.notes > 0) binding.options.onOmissions?.(omissions);
  }, at);
}

function isOnWords(editor: Editor, { position, length }: Steps): boolean {
  const text = length === 0 ? "" : editor.copyText(position, length).trim();
  return text !== "" && !/[\n\t]/.test(text) && !isAddress(text);
}

/** Moves the selection by a drag, as one undo step. */
function move(binding: Binding, view: EditorView, target: number): void {
  const { from, to } = view.state.selection;
  if (from <= target && target <= to) return;
  const destination = stepsOf(view.state.doc, { anchor: target, head: target }).position;
  binding.edit((_, editor) => {
    const steps = stepsOf(view.state.doc, view.state.selection, true);
    const odf = editor.copy(steps.position, steps.length);
    const ends = [steps.position, steps.position + steps.length].map((step) => editor.mark(step));
    const start = editor.mark(destination);
    editor.beginGroup();
    try {
      // The paste comes first, so that a refusal loses nothing.
      editor.select(destination);
      editor.apply({ optype: "Paste", position: destination, odf });
      const [position = 0, end = 0] = ends.map((marker) => editor.markedPosition(marker));
      const caret = editor.mark(editor.selection()!.position);
      ends.push(caret);
      editor.apply({ optype: "Backspace", position, length: end - position });
      const first = editor.markedPosition(start)!;
      editor.select(first, editor.markedPosition(caret)! - first);
    } finally {
      editor.endGroup();
      for (const marker of [start, ...ends]) editor.unmark(marker);
    }
  });
}

/** A picture can be dragged without a click before. */
function selectDraggedPicture(view: EditorView, target: EventTarget | null): void {
  const picture = target instanceof Element && target.closest(".lychgate-picture");
  if (!picture) return;
  const { doc, selection, tr } = view.state;
  const position = view.posAtDOM(picture, 0);
  const isSelected = selection.from <= position && position < selection.to;
  if (!isSelected && is(doc.nodeAt(position), "object"))
    view.dispatch(tr.setSelection(NodeSelection.create(doc, position)));
}

export function clipboardHandlers(binding: Binding): EditorProps["handleDOMEvents"] {
  let isDragging = false;
  const copy = (view: EditorView, event: ClipboardEvent) => {
    event.preventDefault();
    const data = event.clipboardData;
    if (!data || view.state.selection.empty) return true;
    binding.edit((_, editor) => {
      // A comment travels with the words that it is about.
      const steps = stepsOf(view.state.doc, view.state.selection, true);
      write(data, editor, steps);
      if (event.type === "cut" && view.editable && steps.length) editor.apply({ optype: "Backspace", ...steps });
    });
    return true;
  };
  return {
    copy,
    cut: copy,
    paste(view, event) {
      event.preventDefault();
      if (!event.clipboardData || !view.editable) return true;
      const content = transformed(view, event.clipboardData);
      const isHandled = view.someProp("handlePaste", (handle) => handle(view, event, sliceOf(view, content.text)));
      if (!isHandled) paste(binding, event.clipboardData, content);
      return true;
    },
    dragstart(view, { dataTransfer, target }) {
      selectDraggedPicture(view, target);
      isDragging = !view.state.selection.empty;
      if (dataTransfer && isDragging) binding.edit((steps, editor) => write(dataTransfer, editor, steps));
      return true;
    },
    dragend: () => void (isDragging = false),
    drop(view, event) {
      event.preventDefault();
      const target = view.posAtCoords({ left: event.clientX, top: event.clientY })?.pos;
      if (target === undefined || !event.dataTransfer || !view.editable) return true;
      const content = transformed(view, event.dataTransfer);
      if (view.someProp("handleDrop", (handle) => handle(view, event, sliceOf(view, content.text), isDragging)))
        return true;
      if (isDragging && !event.ctrlKey && !event.altKey) move(binding, view, target);
      else paste(binding, event.dataTransfer, content, { anchor: target, head: target });
      view.focus();
      return true;
    },
  };
}
