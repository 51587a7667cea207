// The editor page in Chromium, served by the server, with real keys, tabs and IndexedDB.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import type { BrowserContext, Page } from "playwright-core";
import { launch, memberOf, says, shows, type } from "./support/browser.js";
import { Line } from "./support/line.js";
import { downloadText, endEverything, Member } from "./support/members.js";
import { inCheckout, Server, token } from "./support/programs.js";

const browser = await launch();
const server = await Server.start({ page: inCheckout("web/site") });
const complaints: string[] = [];
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(complaints.splice(0), []);
});
after(() => Promise.all([browser.close(), endEverything()]));

async function open(context: BrowserContext, url: string): Promise<Page> {
  const page = await context.newPage();
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (line) => line.text().includes("Content Security Policy") && complaints.push(line.text()));
  await page.goto(url);
  await page.locator(".ProseMirror").waitFor();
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
  assert.equal(await bob.locator(".ProseMirror").getAttribute("contenteditable"), "false");

  line.cut();
  await type(ann, "End", " here");
  await server.request("DELETE", "/documents/gone", token("gone"));
  line.mend();
  await ann.getByText("there is no such document. Download your copy").waitFor();
  await ann.reload();
  await shows(ann, "<b>kept here");
});
