// The page's controls.

import { linkAddress } from "lychgate/prosemirror";
import assert from "node:assert/strict";
import { test } from "node:test";
import { flatFile, numbered, paragraphs, PNG, table } from "./support/files.js";
import { useEditorPage } from "./support/page.js";

const openPage = useEditorPage();

test("font, size, colours, superscript and line spacing are set", async (t) => {
  const { ann, bob } = await openPage(t, flatFile(paragraphs("gate", "x")));
  await ann.clickAtEndOf("gate");
  await ann.press("Shift+Home", "Shift");
  await ann.column.getByLabel("Font", { exact: true }).selectOption("Georgia");
  await ann.column.getByLabel("Font size").selectOption("18");
  await ann.pick("Text colour", "Blue");
  await ann.pick("Highlight", "Yellow");
  await ann.pick("Line spacing", "Spacing 2");
  await ann.clickAtEndOf("x");
  await ann.press("Control+.", "2");
  const styles = await Promise.all(["font-size", "color", "background-color"].map((name) => bob.styleOf("gate", name)));
  assert.deepEqual(styles, ["24px", "rgb(26, 95, 180)", "rgb(255, 245, 157)"]);
  assert.match(await bob.styleOf("gate", "font-family"), /^Georgia/);
  assert.ok(parseFloat(await bob.styleOf("gate", "line-height")) >= 48);
  assert.equal(await bob.styleOf("2", "vertical-align"), "super");
});

test("lists are restarted, formatted and reordered, and tables get rows, columns and colours", async (t) => {
  const page = await openPage(t, flatFile(numbered("tea", "jam", "egg") + table(["cell"])));
  const { ann, bob } = page;
  await ann.clickAtEndOf("jam");
  await ann.pick("List", "Move up");
  await ann.pick("List format", "A. B. C.");
  await ann.clickAtEndOf("egg");
  await ann.pick("List", "Restart numbering");
  await ann.clickAtEndOf("cell");
  await ann.pick("Cell colour", "Green");
  assert.equal(
    await bob.text.locator("td").evaluate((cell) => getComputedStyle(cell).backgroundColor),
    "rgb(195, 240, 200)",
  );
  await ann.pick("Rows and columns", "Add row above");
  await ann.pick("Rows and columns", "Add column before");
  await page.shows("A. jam", "B. tea", "A. egg", "", "", "", "cell");
  await ann.pick("Rows and columns", "Column width…");
  await ann.type("-3\n");
  await ann.column.getByRole("status").getByText("give a number from 0.1 to 100").waitFor();
  assert.equal(await ann.text.getByRole("listitem").count(), 3);
});

test("typing starts lists and makes links, and a link to a bookmark stays in the document", async (t) => {
  const target = `<text:bookmark text:name="end"/>last`;
  const page = await openPage(t, flatFile(paragraphs(`<text:a xlink:href="#end">jump</text:a>`, "words", target)));
  const { ann, bob, tab } = page;
  await ann.clickAtEndOf("words");
  await ann.press("Shift+Home", "Shift");
  await ann.paste({ "text/plain": "https://example.org/w" });
  await ann.press("End");
  await ann.type("\n1. www.example.org, b");
  await ann.text.getByText("jump").click({ modifiers: ["Control"] });
  await ann.type("- ");
  await page.shows("jump", "words", "1. www.example.org, b", "• last");
  const links = await bob.text
    .locator("a")
    .evaluateAll((all) => all.map((link) => [link.textContent, link.getAttribute("href")]));
  assert.deepEqual(links.slice(1), [
    ["words", "https://example.org/w"],
    ["www.example.org", "https://www.example.org"],
  ]);
  assert.equal(tab.context().pages().length, 1);
  assert.deepEqual(["ann@example.org", "example.org?x=1", "example.org:8080/x", "#end"].map(linkAddress), [
    "mailto:ann@example.org",
    "https://example.org?x=1",
    "https://example.org:8080/x",
    "#end",
  ]);
});

test("text is found and replaced, and the outline and the list of people lead to their places", async (t) => {
  const page = await openPage(t, flatFile(`${paragraphs("tea, tea, Tea")}<text:h text:outline-level="1">Jam</text:h>`));
  const { ann, bob } = page;
  await bob.clickAtEndOf("tea");
  await ann.focus();
  await ann.press("Control+f");
  await ann.type("tea\n");
  await ann.column.getByText("2 of 3").waitFor();
  await ann.column.getByLabel("Replace with").fill("milk");
  await ann.tool("Replace").click();
  await page.shows("tea, milk, Tea", "Jam");
  await ann.tool("Replace all").click();
  await ann.tool("Outline").click();
  await ann.tool("Jam").click();
  await ann.type("!");
  await ann.tool("Bob is here").click();
  await ann.type("?");
  const [first, second] = await bob.lines();
  assert.deepEqual([first!.replace("?", ""), first!.includes("?"), second], ["milk, milk, milk", true, "!Jam"]);
});

test("a picture is resized by its handle", async (t) => {
  const { ann, bob, tab } = await openPage(t, flatFile(paragraphs("gate")));
  await ann.apply({ optype: "InsertImage", position: 0, data: PNG, width: 2540, height: 2540 });
  await ann.text.locator(".lychgate-picture").click();
  await ann.column.locator(".handle").hover();
  const { x, y, width } = (await ann.column.locator(".handle").boundingBox())!;
  await tab.mouse.down();
  await tab.mouse.move(x + width / 2 + 96, y);
  await tab.mouse.up();
  const size = (await bob.text.locator(".lychgate-picture").boundingBox())!;
  assert.ok(Math.abs(size.width - 192) < 2, `${size.width} wide`);
});

test("a member who may no longer write is told so, and cannot cut", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("gate")));
  const { ann, tab } = page;
  await ann.clickAtEndOf("gate");
  await ann.press("Shift+Home", "Shift");
  await tab.evaluate(() => members[0]!.editor.setReadOnly(true));
  await ann.column.getByText("but not change it").waitFor();
  assert.deepEqual([await ann.text.getAttribute("contenteditable"), await ann.tool("Bold").count()], ["false", 0]);
  await tab.evaluate(() => {
    members[0]!.editor.setReadOnly(false);
    members[0]!.view.setProps({ editable: () => false });
  });
  await ann.press("Control+x");
  await page.shows("gate");
});

test("a host's paste handlers are asked", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("")));
  await page.tab.evaluate(() =>
    members[0]!.view.setProps({
      transformPastedText: (text) => text.toUpperCase(),
      handlePaste: (_view, _event, slice) => slice.content.firstChild!.textContent === "NO",
    }),
  );
  for (const text of ["yes", "no"]) await page.ann.paste({ "text/plain": text });
  await page.shows("YES");
});

test("a long document prints whole, and a phone's bars leave room for the text", async (t) => {
  const { ann, tab } = await openPage(t, flatFile(paragraphs(...Array<string>(200).fill("line"))));
  const pages = (await tab.pdf()).toString("latin1").match(/\/Type \/Page\b/g)!.length;
  assert.ok(pages >= 4 && pages <= 7, `${pages} pages`);
  await tab.setViewportSize({ width: 360, height: 640 });
  const { y, width } = (await ann.column.locator(".desk").boundingBox())!;
  assert.ok(y < 140 && width <= 360, `the text starts at ${y}, and is ${width} wide`);
});
