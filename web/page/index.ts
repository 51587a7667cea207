// Two members side by side, with their sequencer in the same page.

import { Editor, init, LychgateError, Sequencer } from "lychgate";
import type { EditorView } from "prosemirror-view";
import { element } from "./dom.js";
import { choose, download, fileShortcuts } from "./files.js";
import { mountInspector } from "./inspector.js";
import { Network } from "./network.js";
import { mountPane } from "./pane.js";
import welcome from "./welcome.fodt";

const PEOPLE = [
  { name: "Ann", color: "#b3261e" },
  { name: "Bob", color: "#1a5fb4" },
];
const nameOf = (member: number) => PEOPLE[member - 1]?.name ?? "";
const byId = (id: string) => document.getElementById(id)!;

export interface Member {
  editor: Editor;
  view: EditorView;
  close(): void;
}

declare global {
  /** For the browser's console, and for tests. */
  var members: Member[];
}

let network: Network | undefined;
let active: Editor;
let hasUnsavedEdits = false;
globalThis.members = [];

function mountMember(network: Network, editor: Editor, person: (typeof PEOPLE)[number]): Member {
  const isOnline = element("input", {
    type: "checkbox",
    role: "switch",
    checked: "",
    "aria-label": `${person.name} is online`,
  });
  const state = element("span", { class: "state" });
  const heading = element("h2", { "data-member": String(editor.member) }, person.name);
  const header = element("header", {}, heading, state, element("label", {}, "Online", isOnline));
  const column = element("section", { class: "member", "aria-label": person.name }, header);
  document.querySelector("main")!.append(column);

  const pane = mountPane(column, editor, person);
  const stopInspector = mountInspector(column, editor, nameOf);
  const showState = () => {
    state.textContent = isOnline.checked ? "" : editor.isAcknowledged ? "Offline" : "Offline, with edits that wait";
  };
  isOnline.onchange = () => {
    network.setOnline(editor, isOnline.checked);
    showState();
  };
  editor.on("send", showState);
  editor.on("updates", (updates) => (hasUnsavedEdits ||= updates.some(({ change }) => change)));
  column.addEventListener("focusin", () => (active = editor));
  network.add(editor);
  const close = () => {
    stopInspector();
    pane.destroy();
    column.remove();
    editor.free();
  };
  return { editor, view: pane.view, close };
}

/** The document that is open stays so if `file` is refused. */
function open(file: Uint8Array | ArrayBuffer, name: string): void {
  try {
    const next = new Network(Sequencer.open(file));
    for (const member of members) member.close();
    network?.close();
    network = next;
    members = PEOPLE.map((person, index) => mountMember(next, Editor.open(file, index + 1), person));
    active = members[0]!.editor;
    hasUnsavedEdits = false;
    byId("name").textContent = document.title = name;
    byId("notice").textContent = "";
  } catch (error) {
    if (!(error instanceof LychgateError)) throw error;
    byId("notice").textContent = `${name} cannot be opened: ${error.message}`;
  }
}

const mayDiscard = () => !hasUnsavedEdits || confirm("Discard the edits that you have not downloaded?");

byId("new").onclick = () => {
  const empty = Editor.empty(1);
  if (mayDiscard()) open(empty.save(), "Untitled.odt");
  empty.free();
};
byId("open").onclick = async () => {
  const file = await choose(".odt,.ott,.fodt");
  if (file && mayDiscard()) open(await file.arrayBuffer(), file.name);
};
byId("download").onclick = () => {
  download(active, byId("name").textContent);
  hasUnsavedEdits &&= members.some(({ editor }) => editor !== active && !editor.isAcknowledged);
};
fileShortcuts();
addEventListener("beforeunload", (event) => hasUnsavedEdits && event.preventDefault());

await init();
const name = new URLSearchParams(location.search).get("file");
if (name) open(await (await fetch("document")).arrayBuffer(), name);
if (!network) {
  const notice = byId("notice").textContent;
  open(welcome, "Picnic.odt");
  byId("notice").textContent = notice;
}
