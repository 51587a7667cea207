// The editor page in Chromium, served by the server, with real keys, tabs and IndexedDB.

import assert from "node:assert/strict";
import { readFileSync, copyFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import type { BrowserContext, Page } from "playwright-core";
import { body, launch, memberOf, says, shows, type } from "./support/browser.js";
import { Line } from "./support/line.js";
import { downloadText, endEverything, Member } from "./support/members.js";
import { end, inCheckout, runToEnd, scratchFolder, Server, token, until } from "./support/programs.js";

const browser = await launch();
const SITE = inCheckout("web/site");
const server = await Server.start({ page: SITE });
const complaints: string[] = [];
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(complaints.splice(0), []);
});
after(() => Promise.all([browser.close(), endEverything()]));

async function open(context: BrowserContext, url: string): Promise<Page> {
  const page = await context.newPage();
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (line) => line.text().includes("Content Security Policy") && complaints.push(line.text()));
  await page.goto(url);
  await body(page).waitFor();
  return page;
}

const addressOf = ({ address }: Line | Server, document: string, person: string, access = "write") =>
  `http://${address}/?document=${document}#token=${token(document, person, access)}`;

test("without any configuration, two people open one address and write together", async () => {
  const plain = await Server.start({ key: undefined });
  const ann = await open(await browser.newContext(), `http://${plain.address}/`);
  const bob = await open(await browser.newContext(), ann.url());
  await type(ann, "End", "Bread");
  await shows(bob, "Bread");
  await type(bob, "End", " and cheese");
  await shows(ann, " and cheese");
  await ann.locator(`[data-name="Guest ${await memberOf(bob)}"]`).waitFor({ state: "attached" });
  assert.equal(await downloadText(plain, new URL(ann.url()).searchParams.get("document")!), "Bread and cheese");
});

test("a tab goes offline, types and is closed; the next comes back and merges", async () => {
  await server.create("train");
  const [line, context, bob] = [await Line.to(server), await browser.newContext(), await Member.join(server, "train")];
  let tab = await open(context, addressOf(line, "train", "Ann"));
  const member = await memberOf(tab);
  await type(tab, "End", "one");
  await bob.sees("one");

  line.cut();
  await says(tab, "Offline");
  await type(tab, "End", " two");
  await tab.close();
  bob.type("zero ", 0);
  await bob.saved();

  tab = await open(context, addressOf(line, "train", "Ann"));
  await shows(tab, "one two");
  await says(tab, "Offline; your edits are kept in this browser");
  assert.equal(await memberOf(tab), member);
  await type(tab, "End", " three");
  line.mend();
  await bob.sees("zero one two three");
  await shows(tab, "zero one two three");
  await says(tab, "Saved");
  for (let step = 0; step < 20; step++) await tab.keyboard.press("Control+z");
  await bob.sees("zero ");
});

test("two tabs are two members, and one that is opened again delivers the work of both", async () => {
  await server.create("tabs");
  const [line, context, bob] = [await Line.to(server), await browser.newContext(), await Member.join(server, "tabs")];
  bob.type("-");
  const address = addressOf(line, "tabs", "Ann");
  const [left, right] = [await open(context, address), await open(context, address)];
  assert.notEqual(await memberOf(left), await memberOf(right));
  for (const tab of [left, right]) await shows(tab, "-");
  line.cut();
  await type(left, "Home", "left");
  await type(right, "End", "right");
  await Promise.all([left.close(), right.close()]);
  line.mend();

  // Another person at this browser gets neither their ids nor their work.
  const eve = await open(context, addressOf(line, "tabs", "Eve"));
  await says(eve, "Saved");
  assert.equal(await downloadText(server, "tabs"), "-");
  await open(context, address);
  await bob.sees("left-right");
});

test("a reader cannot type, and a writer whose document is deleted keeps their copy", async () => {
  await server.create("gone");
  const [line, context] = [await Line.to(server), await browser.newContext()];
  const ann = await open(context, addressOf(line, "gone", "Ann"));
  const bob = await open(context, addressOf(server, "gone", "Bob", "read"));
  await type(ann, "End", "<b>kept");
  await shows(bob, "<b>kept");
  assert.equal(await body(bob).getAttribute("contenteditable"), "false");

  line.cut();
  await type(ann, "End", " here");
  await server.request("DELETE", "/documents/gone", token("gone"));
  line.mend();
  await ann.getByText("there is no such document. Download your copy").waitFor();
  await ann.reload();
  await shows(ann, "<b>kept here");
});

/** The page's own class, which it does not export. */
type Providers = typeof import("lychgate/provider").Provider;

const storedEntries = (page: Page) =>
  page.evaluate(async () => {
    const result = <T>(request: IDBRequest<T>) =>
      new Promise<T>((done) => (request.onsuccess = () => done(request.result)));
    const database = await result(indexedDB.open("lychgate"));
    return result(database.transaction("entries").objectStore("entries").count()).finally(() => database.close());
  });

test("after a restore, and with a server in the wrong folder, the browser keeps the only copy and says so", async () => {
  const [database, backup] = [join(scratchFolder(), "live.sqlite"), join(scratchFolder(), "backup.sqlite")];
  const live = await Server.with("week", { database, page: SITE });
  const [line, context] = [await Line.to(live), await browser.newContext()];
  const tab = await open(context, addressOf(line, "week", "Ann"));
  await type(tab, "End", "Monday.");
  await until("Monday is stored", async () => (await downloadText(live, "week")) === "Monday.");

  line.server = await Server.start({ page: SITE });
  line.cut();
  line.mend();
  await tab.getByText("there is no such document. Download your copy").waitFor();
  line.server = live;
  line.cut();
  await tab.reload();
  await shows(tab, "Monday.");
  line.mend();
  await says(tab, "Saved");

  assert.equal((await runToEnd(["backup", backup, "--database", database])).code, 0);
  await type(tab, "End", " Tuesday.");
  await until("Tuesday is stored", async () => (await downloadText(live, "week")) === "Monday. Tuesday.");
  await says(tab, "Saved");
  assert.equal((await runToEnd(["restore", backup, "--database", database])).code, 0);
  await tab.getByText("Download your copy").waitFor();
  await tab.reload();
  await shows(tab, "Monday. Tuesday.");
  await says(tab, "Disconnected; your edits are kept in this browser");

  // Another tab joins anew while this one is open. It must not sweep the copy away once this one is closed.
  const other = await open(context, addressOf(line, "week", "Ann"));
  await says(other, "Saved");
  await tab.close();
  await other.reload();
  await shows(other, "Monday. Tuesday.");
  assert.equal(await storedEntries(other), 2);
});

test("signing out removes the copies of all tabs, and no other person's", async () => {
  await server.create("leave");
  const [context, address] = [await browser.newContext(), addressOf(server, "leave", "Ann")];
  const tabs = [await open(context, address), await open(context, address), await open(context, address)];
  const bob = await open(context, addressOf(server, "leave", "Bob"));
  await until("all are stored", async () => (await storedEntries(bob)) === 4);
  await tabs[2]!.close();
  await tabs[0]!.evaluate(() => (provider.constructor as Providers).signOut("Ann"));
  await tabs[1]!.getByText("the person has signed out").waitFor();
  assert.equal(await storedEntries(bob), 1);
});

test("a reader cannot type after an offline reload, and a commenter only comments", async () => {
  await server.create("roles");
  await server.edit("roles", { operations: [{ optype: "Type", position: 0, text: "Fixed" }] });
  for (const [access, code] of [
    ["read", "readOnly"],
    ["comment", "notPermitted"],
  ]) {
    const line = await Line.to(server);
    const tab = await open(await browser.newContext(), addressOf(line, "roles", "Bob", access));
    await until("it is stored", async () => (await storedEntries(tab)) === 1);
    line.cut();
    await tab.reload();
    await shows(tab, "Fixed");
    const refusal = await tab.evaluate(() =>
      provider.ready
        .then((editor) => editor.apply({ optype: "Type", position: 0, text: "x" }))
        .catch((error: { code: string }) => error.code),
    );
    assert.equal(refusal, code);
    line.mend();
    await says(tab, "Saved");
  }
});

test("with an expired token the page keeps the edits, and a new link delivers them", async () => {
  await server.create("late");
  const [line, context] = [await Line.to(server), await browser.newContext()];
  const tab = await open(context, addressOf(line, "late", "Ann"));
  line.cut();
  await type(tab, "End", "in time");
  await says(tab, "Offline; your edits are kept in this browser");
  await tab.close();
  line.mend();
  const expired = await open(
    context,
    `http://${line.address}/?document=late#token=${token("late", "Ann", "write", -1)}`,
  );
  await expired.getByText("Open a new link in this browser").waitFor();
  assert.equal(await expired.locator("#rejoin").isHidden(), true);
  await expired.goto(addressOf(line, "late", "Ann"));
  await until("the edits are delivered", async () => (await downloadText(server, "late")) === "in time");
});

test("a provider that is closed and made again at once carries on with the stored editor", async () => {
  await server.create("strict");
  const [line, context] = [await Line.to(server), await browser.newContext()];
  const tab = await open(context, addressOf(line, "strict", "Ann"));
  await type(tab, "End", "kept");
  const member = await memberOf(tab);
  for (const isOnline of [true, false]) {
    if (!isOnline) line.cut();
    const found = await tab.evaluate(
      async (token) => {
        const [Provider, options] = [
          provider.constructor as Providers,
          { url: "documents/strict", token, person: "Ann" },
        ];
        void provider.close();
        void new Provider(options).close();
        const editor = await (globalThis.provider = new Provider(options)).ready;
        return [editor.member, editor.document.text(), editor.undoDepth > 0];
      },
      token("strict", "Ann"),
    );
    assert.deepEqual(found, [member, "kept", true]);
  }
});

test("the journal's writes are durable, and the first edit asks for storage that lasts", async () => {
  await server.create("firm");
  const context = await browser.newContext();
  await context.addInitScript(() => {
    const note = (what: string) => (sessionStorage[what] = "yes");
    navigator.storage.persist = () => (note("persist"), Promise.resolve(true));
    const commit = Object.getOwnPropertyDescriptor(IDBTransaction.prototype, "commit")!.value as () => void;
    IDBTransaction.prototype.commit = function (this: IDBTransaction) {
      note(this.durability);
      commit.call(this);
    };
  });
  const tab = await open(context, addressOf(server, "firm", "Ann"));
  await type(tab, "End", "x");
  await until("it is stored", async () => (await downloadText(server, "firm")) === "x");
  assert.deepEqual(await tab.evaluate(() => Object.keys(sessionStorage).sort()), ["persist", "strict"]);
});

test("work that a browser stored with fb4548b is delivered to that release's database", async () => {
  const [golden, database] = [inCheckout("server/tests/golden/fb4548b"), join(scratchFolder(), "old.sqlite")];
  copyFileSync(join(golden, "lychgate.sqlite"), database);
  const upgraded = await Server.start({ database, page: SITE });
  const context = await browser.newContext();
  const tab = await context.newPage();
  await tab.goto(`http://${upgraded.address}/health`);
  const stored = readFileSync(join(golden, "browser.json"), "utf8").replace("ADDRESS", upgraded.address);
  await tab.evaluate(
    async ({ entry, parts }) => {
      const opening = indexedDB.open("lychgate", 1);
      opening.onupgradeneeded = () => {
        const entries = opening.result.createObjectStore("entries", { keyPath: "id" });
        entries.createIndex("scope", "scope");
        entries.put(entry);
        const store = opening.result.createObjectStore("parts");
        parts.forEach((part, index) =>
          store.put(
            Uint8Array.from(atob(part), (byte) => byte.charCodeAt(0)),
            [entry.id, index],
          ),
        );
      };
      await new Promise((resolve) => (opening.onsuccess = resolve));
      opening.result.close();
    },
    JSON.parse(stored) as { entry: { id: string }; parts: string[] },
  );
  await says(await open(context, addressOf(upgraded, "minutes", "bob")), "Saved");
  assert.equal(await downloadText(upgraded, "minutes"), "Late. \ufffcAgenda. Budget. Sent. Unsent.");
  assert.equal(await end(upgraded.process, "SIGTERM"), 0);
});
