// Copy, cut, paste and drop go through the engine. ProseMirror never parses what a clipboard holds.

import type { EditorProps, EditorView } from "prosemirror-view";
import { type Editor, toBase64 } from "../index.js";
import { type Binding, type Steps, stepsOf } from "./binding.js";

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

function paste(binding: Binding, data: DataTransfer, at?: { anchor: number; head: number }): void {
  const content = read(data);
  const pictures = [...data.files].filter(({ type }) => type.startsWith("image/"));
  // Word also puts a picture of its text on the clipboard, and a browser the address of a copied picture.
  if (pictures.length > 0 && !content.odf && !(content.html && content.text)) {
    if (at) binding.edit(() => {}, at);
    return void pictures.reduce((done, file) => done.then(() => insertPictureFile(binding, file)), Promise.resolve());
  }
  if (!content.odf && !content.html && !content.text) return;
  binding.edit((steps, editor) => {
    const operation = { ...steps, ...content, autoConvert: !content.odf && !content.html };
    const omissions = editor.pasteOmissions(operation);
    editor.apply({ optype: "Paste", ...operation });
    if (omissions.pictures.length > 0 || omissions.notes > 0) binding.options.onOmissions?.(omissions);
  }, at);
}

/** Moves the selection by a drag, as one undo step. */
function move(binding: Binding, view: EditorView, target: number): void {
  const { from, to } = view.state.selection;
  if (from <= target && target <= to) return;
  const destination = stepsOf(view.state.doc, { anchor: target, head: target }).position;
  binding.edit((steps, editor) => {
    const odf = editor.copy(steps.position, steps.length);
    const ends = [steps.position, steps.position + steps.length].map((step) => editor.mark(step));
    editor.beginGroup();
    try {
      // The paste comes first, so that a refusal loses nothing.
      editor.apply({ optype: "Paste", position: destination, odf });
      const [position = 0, end = 0] = ends.map((marker) => editor.markedPosition(marker));
      const caret = editor.mark(editor.selection()!.position);
      ends.push(caret);
      editor.apply({ optype: "Backspace", position, length: end - position });
      editor.select(editor.markedPosition(caret)!);
    } finally {
      editor.endGroup();
      for (const marker of ends) editor.unmark(marker);
    }
  });
}

export function clipboardHandlers(binding: Binding): EditorProps["handleDOMEvents"] {
  let isDragging = false;
  const copy = (view: EditorView, event: ClipboardEvent) => {
    event.preventDefault();
    const data = event.clipboardData;
    if (!data || view.state.selection.empty) return true;
    binding.edit((steps, editor) => {
      write(data, editor, steps);
      if (event.type === "cut" && steps.length) editor.apply({ optype: "Backspace", ...steps });
    });
    return true;
  };
  return {
    copy,
    cut: copy,
    paste(view, event) {
      event.preventDefault();
      if (event.clipboardData && view.editable) paste(binding, event.clipboardData);
      return true;
    },
    dragstart(view, { dataTransfer }) {
      isDragging = !view.state.selection.empty;
      if (dataTransfer && isDragging) binding.edit((steps, editor) => write(dataTransfer, editor, steps));
      return true;
    },
    dragend: () => void (isDragging = false),
    drop(view, event) {
      event.preventDefault();
      const target = view.posAtCoords({ left: event.clientX, top: event.clientY })?.pos;
      if (target === undefined || !event.dataTransfer || !view.editable) return true;
      if (isDragging && !event.ctrlKey && !event.altKey) move(binding, view, target);
      else paste(binding, event.dataTransfer, { anchor: target, head: target });
      view.focus();
      return true;
    },
  };
}
