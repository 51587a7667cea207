// What is highlighted is what the engine has selected, and what a command then changes.

import assert from "node:assert/strict";
import { test } from "node:test";
import { flatFile, numbered, paragraphs, table } from "./support/files.js";
import { useEditorPage } from "./support/page.js";

const openPage = useEditorPage();
const right = (count: number) => Array<string>(count).fill("Shift+ArrowRight");
const GRID = table(["a1", "b1", "c1"], ["a2", "b2", "c2"], ["a3", "b3", "c3"]) + paragraphs("end");

test("a selection passes over a note's text, and does not leave a note", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("One KEEP. Drop", "next")));
  const { ann } = page;
  await ann.apply({ optype: "InsertNote", position: 3, text: "note" });
  await ann.clickAtEndOf("Drop");
  await ann.press(...right(2));
  assert.equal(await ann.highlighted(), "n");
  await ann.press("Shift+ArrowLeft", "Shift+ArrowLeft", "Shift+ArrowLeft");
  assert.equal(await ann.highlighted(), "p");
  await ann.drag("note", "next");
  assert.doesNotMatch(await ann.highlighted(), /KEEP|Drop|x/);
  await ann.press("Escape", "!");
  await page.shows("One\ufffc! KEEP. Drop", "note", "next");
  await ann.press("End", "Control+ArrowLeft", "Shift+ArrowDown");
  assert.equal(await ann.highlighted(), "Drop");
  await ann.press("Delete");
  await page.shows("One\ufffc! KEEP. next", "note");
});

test("a new comment keeps its word, and typing over the word keeps the thread", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("alpha beta")));
  const { ann, tab } = page;
  await ann.clickAtEndOf("beta");
  await ann.press("Control+Shift+ArrowLeft", "Control+Alt+m");
  await ann.type("Why?\n");
  await ann.text.getByText("Why?").waitFor();
  await ann.type("X");
  await page.shows("alpha betaX", "Why?");
  await ann.apply({ optype: "ReplyToComment", position: 8, text: "So" });
  await ann.press("Backspace", "Control+Shift+ArrowLeft");
  assert.equal(await ann.highlighted(), "beta");
  await ann.type("gamma");
  await ann.press("Backspace");
  await page.shows("alpha gamm", "Why?", "So");
  assert.equal(await tab.evaluate(() => members[1]!.editor.document.comments()[0]!.replies.length), 1);
  assert.equal(await ann.text.locator(".lychgate-reply").innerText(), "So");
});

test("dragging down a column selects that column, and pasted cells fill those from the caret on", async (t) => {
  const page = await openPage(t, flatFile(GRID));
  const { ann } = page;
  await ann.drag("b1", "b3");
  assert.equal(await ann.highlighted(), "b1b2b3");
  await ann.press("Control+x");
  await page.shows("a1", "", "c1", "a2", "", "c2", "a3", "", "c3", "end");
  await ann.clickAtEndOf("c1");
  await ann.press("Control+v");
  await page.shows("a1", "", "b1", "a2", "", "b2", "a3", "", "b3", "end");
  await ann.drag("a1", "a2");
  await ann.type("x");
  await page.shows("x", "", "b1", "", "", "b2", "a3", "", "b3", "end");
});

test("Up and Down stay in their column, and Tab goes on from a cell that starts with a list", async (t) => {
  const page = await openPage(t, flatFile(GRID.replace(paragraphs("c1"), numbered("c1"))));
  const { ann } = page;
  await ann.clickAtEndOf("b1");
  await ann.press("ArrowDown", "ArrowDown", "End", "!", "ArrowDown", "End", "!");
  await ann.clickAtEndOf("b2");
  await ann.press("ArrowUp", "Tab", "Tab", "?");
  await page.shows("a1", "b1", "1. c1", "?a2", "b2", "c2", "a3", "b3!", "c3", "end!");
});

test("a caret key is not lost to a change that arrives right after it", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("gate", "other")));
  await page.ann.clickAtEndOf("gate");
  await page.tab.evaluate(async () => {
    document.dispatchEvent(new Event("selectionchange"));
    const [ann, bob] = [members[0]!.editor, members[1]!.editor];
    const release = ann.holdMessages();
    bob.apply({ optype: "Type", position: 0, text: "a " });
    while (!bob.isAcknowledged) await new Promise(requestAnimationFrame);
    getSelection()!.modify("move", "backward", "character");
    release();
  });
  await page.ann.type("!");
  await page.shows("a gat!e", "other");
});

test("a composition that is left open lets the others' changes in", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("left right")));
  const { ann, bob, tab } = page;
  const ime = await tab.context().newCDPSession(tab);
  await ann.clickAtEndOf("left");
  await ime.send("Input.imeSetComposition", { text: "に", selectionStart: 1, selectionEnd: 1 });
  await bob.apply({ optype: "Enter", position: 5 });
  await ann.text.locator("p").nth(1).waitFor();
  await ann.type("!");
  await page.shows("left ", "rightに!");
});
