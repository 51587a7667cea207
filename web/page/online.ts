// One member of a document on lychgate-server. The address is `/?document=NAME`, with `#token=TOKEN` if one is needed.

import { type Editor, init } from "lychgate";
import { Provider, type Status } from "lychgate/provider";
import { choose, download, fileShortcuts } from "./files.js";
import { mountPane } from "./pane.js";

const COLORS = ["#b3261e", "#1a5fb4", "#1b7a43", "#8a4b00", "#7b2fa3", "#00707a"];
const byId = <Kind extends HTMLElement>(id: string) => document.getElementById(id) as Kind;
const addressOf = (name: string) => `documents/${encodeURIComponent(name)}`;

declare global {
  /** For the browser's console, and for tests. */
  var provider: Provider;
}

// The part after # never reaches a server's log.
const token = new URLSearchParams(location.hash.slice(1)).get("token") ?? undefined;

function claimsOf(token: string): { sub?: string; name?: unknown } {
  try {
    const claims = atob(token.split(".")[1]!.replaceAll("-", "+").replaceAll("_", "/"));
    const text = new TextDecoder().decode(Uint8Array.from(claims, (byte) => byte.charCodeAt(0)));
    return (JSON.parse(text) as object | null) ?? {};
  } catch {
    return {};
  }
}

/** Makes a document under a name that cannot be guessed, and gives its page's address. */
async function create(file?: File): Promise<string | undefined> {
  const title = (file?.name ?? "Untitled").replace(/\.\w+$/, "");
  const stem = title.replace(/[^\w.-]+/g, "-").slice(0, 100);
  const name = `${stem}-${crypto.getRandomValues(new BigUint64Array(1))[0]!.toString(36)}`;
  const response = await fetch(addressOf(name), { method: "PUT", body: file }).catch(() => undefined);
  // A name is ASCII, so the address carries a title that is not.
  if (response?.ok) return `?${new URLSearchParams({ document: name, ...(stem !== title && { title }) }).toString()}`;
  const refusal = (await response?.json().catch(() => undefined)) as { error: string } | undefined;
  byId("notice").textContent = `No document was made: ${refusal?.error ?? "the server cannot be reached"}.`;
  return undefined;
}

function describe({ state, isSaved, isKept }: Status): string {
  if (state === "connecting") return "Connecting…";
  if (state === "online") return isSaved ? "Saved" : "Saving…";
  const place = state === "offline" ? "Offline" : "Disconnected";
  if (isSaved) return place;
  return isKept ? `${place}; your edits are kept in this browser` : `${place}; closing this tab loses your edits`;
}

/** Joining anew would not help with these, and would give up edits that another token can deliver. */
const needsToken = ({ error }: Status) => ["unauthorized", "forbidden"].includes(error?.code ?? "");

function advise(status: Status): string {
  if (status.state !== "ended") return "";
  if (needsToken(status) && (status.isSaved || status.isKept)) {
    return status.isSaved ? " Open a new link to go on." : " Open a new link in this browser to deliver your edits.";
  }
  return status.isSaved ? "" : " Download your copy: the server lacks some of it.";
}

function show(status: Status): void {
  const { state, error, hasStrandedWork } = status;
  byId("state").textContent = describe(status);
  const isWorthTelling = error && !["unreachable", "silent", "closed"].includes(error.code);
  const stranded = hasStrandedWork
    ? "A closed tab has edits that the server lacks. Open this address in a new tab to see them."
    : "";
  byId("notice").textContent = isWorthTelling ? `The server says: ${error.message}.${advise(status)}` : stranded;
  byId("rejoin").hidden = state !== "ended" || needsToken(status);
}

function mount(editor: Editor, title: string, person: string | undefined): void {
  const field = byId<HTMLInputElement>("person");
  field.value = person ?? localStorage.getItem("lychgate name") ?? `Guest ${editor.member}`;
  field.readOnly = person !== undefined;
  const shownName = () => field.value.slice(0, 60);
  const pane = mountPane(document.body, editor, { name: shownName(), color: COLORS[editor.member % COLORS.length] });
  pane.view.focus();
  field.onchange = () => {
    localStorage.setItem("lychgate name", field.value);
    pane.rename(shownName());
  };
  // What is typed after the end would reach nobody.
  provider.onStatus(({ state }) => state === "ended" && editor.setReadOnly(true));
  byId<HTMLButtonElement>("download").disabled = false;
  byId("download").onclick = () => download(editor, title);
}

async function join(name: string): Promise<void> {
  const title = new URLSearchParams(location.search).get("title") ?? name;
  byId("name").textContent = document.title = title;
  await init("engine_bg.wasm");
  const { sub: person, name: shownAs } = token ? claimsOf(token) : {};
  globalThis.provider = new Provider({ url: addressOf(name), token, person });
  provider.onStatus(show);
  byId("rejoin").onclick = async () => {
    if (!provider.status.isSaved && !confirm("Give up the edits that the server lacks?")) return;
    await provider.close({ discard: true });
    location.reload();
  };
  addEventListener("beforeunload", (event) => {
    const { isSaved, isKept, error } = provider.status;
    if (!isSaved && !isKept && error?.code !== "closed") event.preventDefault();
  });
  await provider.ready.then(
    (editor) => mount(editor, title, typeof shownAs === "string" && shownAs ? shownAs : person),
    () => {},
  );
}

const go = (address: string | undefined) => address && location.assign(address);
// A token is for one document, so it cannot make another.
byId("new").hidden = byId("open").hidden = token !== undefined;
byId("new").onclick = async () => go(await create());
byId("open").onclick = async () => {
  const file = await choose(".odt,.ott,.fodt");
  if (file) go(await create(file));
};
fileShortcuts();
addEventListener("hashchange", () => location.reload());

const name = new URLSearchParams(location.search).get("document");
if (name) await join(name);
else await create().then((address) => address && location.replace(address));
