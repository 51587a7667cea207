// How pictures, fields and the anchors of notes, comments and frames are shown.

import type { Node } from "prosemirror-model";
import type { NodeView } from "prosemirror-view";
import { type Editor, toBase64 } from "../index.js";
import { objectAttrs, type Picture } from "./schema.js";

export function objectView(node: Node, document: Document, editor: Editor): NodeView {
  const { kind, text, picture } = objectAttrs(node);
  const dom = document.createElement("span");
  dom.className = `lychgate-object lychgate-${kind}`;
  dom.dataset["type"] = node.type.name;
  if (picture) return pictureView(dom, picture, editor);
  dom.textContent = text;
  return { dom };
}

function pictureView(dom: HTMLElement, picture: Picture, editor: Editor): NodeView {
  const document = dom.ownerDocument;
  dom.classList.add(`lychgate-${picture.side}`);
  if (picture.width) dom.style.width = `${picture.width / 100}mm`;
  if (picture.width && picture.height) dom.style.aspectRatio = `${picture.width} / ${picture.height}`;
  const [source, description] = [picture.source ?? "", picture.description ?? ""];

  const showPlaceholder = (...content: (string | HTMLElement)[]) => {
    dom.classList.add("lychgate-missing");
    dom.replaceChildren(...content);
  };
  const show = (src: string) => {
    const image = Object.assign(document.createElement("img"), { alt: description, referrerPolicy: "no-referrer" });
    image.onerror = () => showPlaceholder(description || "Picture");
    image.src = src;
    dom.classList.remove("lychgate-missing");
    dom.replaceChildren(image);
  };

  const bytes = picture.data ? fromBase64(picture.data) : editor.part(source);
  const local = bytes && addressOf(bytes);
  const host = /^https?:\/\/([^/?#]*@)?([^/?#]+)/i.exec(source)?.[2];
  if (local) {
    show(local);
  } else if (host) {
    // Fetching would tell that host who reads the document, and when.
    const button = Object.assign(document.createElement("button"), { type: "button", title: source });
    button.textContent = `Load picture from ${host}`;
    button.onclick = () => show(source);
    showPlaceholder(button);
  } else {
    showPlaceholder(description || "Picture");
  }
  return {
    dom,
    ignoreMutation: (mutation) => mutation.type !== "selection",
    stopEvent: (event) => (event.target as Element).tagName === "BUTTON",
    destroy: () => local && URL.revokeObjectURL(local),
  };
}

function addressOf(bytes: Uint8Array): string {
  const isSvg = /^\s*<[^]*svg/.test(new TextDecoder().decode(bytes.subarray(0, 2048)));
  // Opened in a tab of its own, an SVG at a blob address would run its scripts as this page.
  if (isSvg) return `data:image/svg+xml;base64,${toBase64(bytes)}`;
  // Browsers tell the other formats apart by their content.
  return URL.createObjectURL(new Blob([bytes as BlobPart], { type: "image/png" }));
}

function fromBase64(data: string): Uint8Array | undefined {
  try {
    return Uint8Array.from(atob(data), (character) => character.charCodeAt(0));
  } catch {
    return undefined;
  }
}
