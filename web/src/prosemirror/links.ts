// What counts as an address, and what following a link does.

import { TextSelection } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import type { DocumentView } from "../index.js";
import { positionAt } from "./positions.js";

const MAIL = /^[^\s@/:]+@[\p{L}\d-]+(\.[\p{L}\d-]+)+$/u;
const HOST = /^([\p{L}\d-]+(\.[\p{L}\d-]+)+(:\d+)?|localhost:\d+)([/?#]|$)/u;

/** The address that a writer means by a text such as `example.org` or `ann@example.org`. */
export function linkAddress(text: string): string {
  if (MAIL.test(text)) return `mailto:${text}`;
  return HOST.test(text) ? `https://${text}` : text;
}

/** Whether a word in running text can only be an address. */
export const isAddress = (word: string) => /^(https?:\/\/|www\.)[^\s.]\S*$/i.test(word) || MAIL.test(word);

/** Opens an address in a new tab, or goes to the bookmark or the heading that `#name` means. */
export function followLink(view: EditorView, document: DocumentView, address: string): void {
  if (!address.startsWith("#")) return void window.open(address, "_blank", "noreferrer");
  const names = [address.slice(1), decoded(address.slice(1))];
  const { doc, tr } = view.state;
  const bookmark = document.bookmarks().find(({ name }) => names.includes(name));
  let target = bookmark && positionAt(doc, bookmark.range.start);
  // Writer names a heading by its number and its text.
  const heading = /^[\d.]*(.*)\|outline$/.exec(names[1]!)?.[1];
  doc.forEach((node, position) => {
    if (heading && node.attrs["headingLevel"] && node.textContent === heading) target ??= position + 1;
  });
  if (target !== undefined) view.dispatch(tr.setSelection(TextSelection.near(doc.resolve(target))).scrollIntoView());
}

function decoded(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
