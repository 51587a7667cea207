// What happens beneath a pane: the primitives of each change as they were applied there, and the graveyard.

import type { ChangeId, Editor, Update } from "lychgate";
import { element, oncePerFrame } from "./dom.js";

const MAX_ROWS = 50;
const MAX_PRIMITIVES = 12;
const MAX_CHARACTERS = 200;

const shorten = (text: string) => (text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}…` : text);

/** Returns how to stop it. */
export function mountInspector(parent: Element, editor: Editor, nameOf: (member: number) => string): () => void {
  const section = (title: string) => {
    const list = element("ol", { tabindex: "0", "aria-label": `${title} of ${nameOf(editor.member)}` });
    return { list, whole: element("section", {}, element("h3", {}, title), list) };
  };
  const [primitives, graveyard] = [section("Primitives"), section("Graveyard")];
  parent.append(element("div", { class: "inspector" }, primitives.whole, graveyard.whole));
  const title = ({ author, serial }: ChangeId) =>
    element("b", { "data-member": String(author) }, `${nameOf(author)} ${author}.${serial}`);

  const drawGraveyard = oncePerFrame(() => {
    const graves = editor.graveyard().filter(({ content }) => content);
    const rows = graves
      .slice(-MAX_ROWS)
      .map(({ change, content }) => element("li", {}, title(change), " ", element("del", {}, shorten(content))));
    graveyard.list.replaceChildren(...rows.reverse());
  });

  const log = ({ change, primitives: lines = [] }: Update) => {
    if (!change) return;
    const shown = lines.slice(0, MAX_PRIMITIVES).map((line) => element("code", {}, shorten(line)));
    if (lines.length > MAX_PRIMITIVES) shown.push(element("code", {}, `and ${lines.length - MAX_PRIMITIVES} more`));
    primitives.list.prepend(element("li", {}, title(change), ` ${change.kind}`, ...shown));
    primitives.list.children[MAX_ROWS]?.remove();
    drawGraveyard();
  };

  editor.tellsPrimitives = true;
  const stop = editor.on("updates", (updates) => updates.slice(-MAX_ROWS).forEach(log));
  return () => {
    stop();
    drawGraveyard.cancel();
  };
}
