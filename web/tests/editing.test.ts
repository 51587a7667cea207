// Real key presses in both panes of the page.

import assert from "node:assert/strict";
import { test } from "node:test";
import { flatFile, numbered, paragraphs, PNG } from "./support/files.js";
import { useEditorPage } from "./support/page.js";

const openPage = useEditorPage();

test("typing, Enter, Backspace and Delete reach the other pane", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("one", "two")));
  const { ann, bob } = page;
  await ann.clickAtEndOf("one");
  await ann.type("  more");
  await ann.press("Enter", "a", "Shift+Enter", "b");
  await page.shows("one  more", "a\u2028b", "two");
  await bob.clickAtEndOf("two");
  await bob.press("Home", "Backspace", "Delete", "End", "Control+Backspace");
  await page.shows("one  more", "a\u2028");
  await bob.press("Control+a", "x");
  await page.shows("x");
});

test("list edits that meet offline merge, and each member undoes only their own", async (t) => {
  const page = await openPage(t, flatFile(numbered("tea", "jam", "bread")));
  const { ann, bob } = page;
  await bob.setOnline(false);
  await ann.clickAtEndOf("jam");
  await ann.press("Tab");
  await bob.clickAtEndOf("tea");
  await bob.press("Enter");
  await bob.type("milk");
  assert.deepEqual(await ann.lines(), ["1. tea", "a. jam", "2. bread"]);
  assert.deepEqual(await bob.lines(), ["1. tea", "2. milk", "3. jam", "4. bread"]);
  await bob.setOnline(true);
  await page.shows("1. tea", "2. milk", "a. jam", "3. bread");
  await ann.focus();
  await ann.press("Control+z");
  await page.shows("1. tea", "2. milk", "3. jam", "4. bread");
  await ann.press("Control+Shift+Z");
  await page.shows("1. tea", "2. milk", "a. jam", "3. bread");
});

test("text that is typed into a removed item stays, and the removal comes back from the graveyard", async (t) => {
  const page = await openPage(t, flatFile(numbered("tea", "jam")));
  const { ann, bob } = page;
  await bob.setOnline(false);
  await ann.clickAtEndOf("jam");
  await ann.press("Shift+Home", "Backspace");
  await bob.clickAtEndOf("jam");
  await bob.press("ArrowLeft", "r");
  await bob.setOnline(true);
  await page.shows("1. tea", "2. r");
  await bob.column.getByLabel("Graveyard of Bob").getByText("jam").waitFor();
  assert.match(await bob.column.getByLabel("Primitives of Bob").innerText(), /Ann 1\.0 removal\s+Move/);
  await ann.tool("Undo").click();
  await page.shows("1. tea", "2. jarm");
  await bob.column.getByLabel("Graveyard of Bob").getByText("jam").waitFor({ state: "detached" });
});

test("typed text takes a bold that another member set meanwhile", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("gate")));
  const { ann, bob } = page;
  await bob.setOnline(false);
  await ann.clickAtEndOf("gate");
  await ann.press("Shift+Home", "Control+b");
  await ann.column.locator("[aria-label=Bold][aria-pressed=true]").waitFor();
  await bob.clickAtEndOf("gate");
  await bob.press("Home", "ArrowRight", "r");
  await bob.setOnline(true);
  await bob.focus();
  await bob.press("End", "Control+b", "Control+i", "s");
  await page.shows("grates");
  await ann.press("Escape");
  assert.deepEqual(
    [
      await bob.styleOf("grate", "font-weight"),
      await bob.styleOf("s", "font-weight"),
      await bob.styleOf("s", "font-style"),
    ],
    ["700", "400", "italic"],
  );
});

test("the other member's caret has their name, and follows edits", async (t) => {
  const { ann, bob } = await openPage(t, flatFile(paragraphs("gate")));
  await bob.clickAtEndOf("gate");
  await bob.press("ArrowLeft", "Shift");
  await ann.apply({ optype: "Type", position: 0, text: "old\nlych" });
  const caret = ann.text.locator(".lychgate-caret[data-name=Bob]");
  assert.equal(await caret.evaluate((element) => element.previousSibling?.textContent), "lychgat");
  await bob.press("!");
  assert.deepEqual(await ann.lines(), ["old", "lychgat!e"]);
});

test("a composition survives a remote split of its paragraph, and is one undo step", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("left right")));
  const { ann, bob, tab } = page;
  const ime = await tab.context().newCDPSession(tab);
  const compose = (text: string) =>
    ime.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length });
  await ann.clickAtEndOf("left");
  await compose("に");
  await bob.apply({ optype: "Enter", position: 5 });
  await compose("にほ");
  await bob.apply({ optype: "Type", position: 0, text: "far " });
  await compose("にほん");
  assert.deepEqual(await bob.lines(), ["far left ", "rightにほん"]);
  await ime.send("Input.insertText", { text: "日本" });
  await ann.text.getByText("far left").waitFor();
  await page.shows("far left ", "right日本");
  await ann.press("!", "Control+z");
  await page.shows("far left ", "right日本");
  await ann.press("Control+z");
  await page.shows("far left ", "right");
});

test("tables are made, walked with Tab and merged", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("above", "below")));
  const { ann, bob } = page;
  await ann.clickAtEndOf("above");
  await ann.pick("Table", "3 wide, 2 high");
  await ann.text.locator("td").first().click();
  await ann.press("a", "Tab", "b", "Tab", "Tab", "Tab", "Tab", "Tab", "c");
  await page.shows("above", "a", "b", "", "", "", "", "c", "", "", "below");
  assert.equal(
    await bob.text
      .locator("td")
      .first()
      .evaluate((cell) => getComputedStyle(cell).borderTopStyle),
    "solid",
  );
  await ann.pick("Rows and columns", "Remove row");
  await ann.text.getByText("a", { exact: true }).click();
  await ann.press("Home", "Shift+ArrowRight", "Shift+ArrowRight", "Shift+ArrowRight");
  await ann.tool("Merge").click();
  assert.deepEqual(await bob.text.locator("td[colspan='2'] p").allTextContents(), ["a", "b"]);
  await page.agrees();
});

test("notes, comments, links and pictures are made and edited in place", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("old gate")));
  const { ann, bob, tab } = page;
  await ann.clickAtEndOf("gate");
  await ann.press("Control+Alt+f");
  await ann.type("A note");
  await ann.clickAtEndOf("gate");
  await ann.press("Home", "Shift+ArrowRight", "Shift+ArrowRight", "Shift+ArrowRight", "Control+k");
  await ann.type("example.org\n");
  await bob.text.locator("a[href='https://example.org']").waitFor();
  await ann.press("Control+Alt+m");
  await ann.type("How old?\n");
  await bob.text.locator(".lychgate-commented").getByText("old", { exact: true }).waitFor();
  await bob.clickAtEndOf("How old?");
  await bob.type("!");
  await bob.tool("Resolve").click();
  await ann.text.locator(".lychgate-resolved").waitFor();
  assert.equal(await ann.text.locator(".lychgate-commented").count(), 0);
  await bob.clickAtEndOf("gate");
  await bob.type(".");
  await page.choose(bob.tool("Picture"), "red.png", "image/png", Buffer.from(PNG, "base64"));
  await tab.waitForFunction(
    () => members[0]!.view.dom.querySelector<HTMLImageElement>(".lychgate-picture img")?.naturalWidth === 1,
  );
  await page.shows("old gate\ufffc.\ufffc", "How old?!", "A note");
});

test("tracked changes are shown, and can be accepted and rejected", async (t) => {
  const info =
    "<office:change-info><dc:creator>Eve</dc:creator><dc:date>2020-01-31T12:00:00</dc:date></office:change-info>";
  const changes = `<text:tracked-changes><text:changed-region text:id="in"><text:insertion>${info}</text:insertion></text:changed-region>
    <text:changed-region text:id="out"><text:deletion>${info}${paragraphs("door")}</text:deletion></text:changed-region></text:tracked-changes>`;
  const inserted = `new <text:change-start text:change-id="in"/>gate<text:change-end text:change-id="in"/>`;
  const page = await openPage(t, flatFile(changes + paragraphs(inserted, `out<text:change text:change-id="out"/>`)));
  const { ann, bob } = page;
  assert.deepEqual(
    [
      await bob.text.locator(".lychgate-insertion").innerText(),
      await bob.text.locator("del").getAttribute("data-text"),
    ],
    ["gate", "door"],
  );
  await ann.clickAtEndOf("gate");
  await ann.tool("Accept").click();
  await ann.clickAtEndOf("out");
  await ann.tool("Reject").click();
  await page.shows("new gate", "outdoor");
  assert.equal(await page.tab.locator(".lychgate-tracked").count(), 0);
});

test("the keyboard alone reaches the toolbar and leaves the document, and every control has a name", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("gate")));
  const { ann, tab } = page;
  const focused = () => tab.evaluate(() => document.activeElement?.ariaLabel);
  await ann.press("Tab", "Tab", "Tab", "Tab");
  assert.equal(await focused(), "Document of Ann");
  await ann.press("Alt+F10", "ArrowRight", "ArrowRight", "ArrowDown");
  assert.equal(await ann.text.locator("h1").innerText(), "gate");
  await ann.press(...Array<string>(9).fill("ArrowRight"));
  assert.equal(await focused(), "Bulleted list");
  await ann.press("Enter", "Escape", "Tab");
  assert.equal(await focused(), "Primitives of Ann");
  await page.shows("• gate");
  assert.doesNotMatch(await tab.locator("body").ariaSnapshot(), /- (button|switch|combobox|textbox|toolbar)(:| \[|$)/m);
});

test("a refusal is told, and so is a file that is no document", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("gate")));
  const { ann, tab } = page;
  await ann.clickAtEndOf("gate");
  await ann.press("Control+k");
  await ann.type("javascript:alert(1)\n");
  await ann.column.getByRole("status").getByText("Not done").waitFor();
  await page.open(Buffer.from("plain text"), "notes.txt");
  assert.match(await tab.getByRole("alert").innerText(), /^notes.txt cannot be opened: ./);
  await page.shows("gate");
  await tab.getByRole("button", { name: "New" }).click();
  await page.shows("");
});

test("a host's own transaction reaches the engine, and a change of style reaches the page", async (t) => {
  const page = await openPage(t, flatFile(`<text:p text:style-name="List">teh gate</text:p>`));
  await page.tab.evaluate(() => members[0]!.view.dispatch(members[0]!.view.state.tr.insertText("the", 1, 4).split(5)));
  await page.shows("the ", "gate");
  const setProperties = { "style:text-properties": { "fo:color": "#ff0000" } };
  await page.bob.apply({ optype: "UpdateStyle", family: "paragraph", styleName: "List", setProperties });
  assert.equal(await page.ann.styleOf("gate", "color"), "rgb(255, 0, 0)");
});
