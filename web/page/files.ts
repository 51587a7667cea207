import type { Editor } from "lychgate";
import { element } from "./dom.js";

/** Lets the writer choose a file. */
export function choose(accept: string): Promise<File | undefined> {
  const input = element("input", { type: "file", accept });
  input.click();
  return new Promise((resolve) => (input.onchange = input.oncancel = () => resolve(input.files?.[0])));
}

/** Saves an editor's document as an .odt in the browser's downloads. */
export function download(editor: Editor, name: string): void {
  const file = new Blob([editor.save("odt") as BlobPart], { type: "application/vnd.oasis.opendocument.text" });
  const href = URL.createObjectURL(file);
  element("a", { href, download: `${name.replace(/\.(odt|ott|fodt)$/i, "")}.odt` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Makes Mod+S and Mod+O press the page's buttons `download` and `open`. */
export function fileShortcuts(): void {
  addEventListener("keydown", (event) => {
    const id = (event.ctrlKey || event.metaKey) && !event.altKey && { s: "download", o: "open" }[event.key];
    const button = id && document.getElementById(id);
    if (!button || button.hidden) return;
    event.preventDefault();
    button.click();
  });
}
