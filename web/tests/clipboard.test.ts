import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { flatFile, NEEDS_SHARED, numbered, paragraphs, SHARED } from "./support/files.js";
import { useEditorPage } from "./support/page.js";

const openPage = useEditorPage();

test("a list is cut in one pane and pasted in the other, through the system's clipboard", async (t) => {
  const page = await openPage(
    t,
    flatFile(numbered("tea", `<text:span text:style-name="Strong">jam</text:span>`) + paragraphs("end")),
  );
  const { ann, bob, tab } = page;
  await ann.clickAtEndOf("tea");
  await ann.press("Home", "Shift+ArrowDown", "Shift+End", "Control+c");
  const copied = await tab.evaluate(async () =>
    (await (await navigator.clipboard.read())[0]!.getType("text/html")).text(),
  );
  assert.match(copied, /<ol[^]*tea[^]*jam/);
  await ann.press("Control+x");
  assert.doesNotMatch(await bob.xml(), /tea|jam/);
  await bob.clickAtEndOf("end");
  await bob.press("Enter", "Control+v");
  assert.deepEqual(
    (await ann.lines()).slice(-3).map((line) => line.replace(/\d/, "n")),
    ["end", "n. tea", "n. jam"],
  );
  assert.match(await ann.xml(), /"Strong">jam/);
  await page.agrees();
});

test("dragging a selection moves it, as one undo step", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("movable", "target")));
  const { ann } = page;
  await ann.clickAtEndOf("movable");
  await ann.press("Shift+Home", "Shift");
  const [from, to] = [
    await ann.text.getByText("movable").boundingBox(),
    await ann.text.getByText("target").boundingBox(),
  ];
  await page.tab.mouse.move(from!.x + 20, from!.y + 8);
  // A press soon after a click is a double click, and one that moves at once starts a new selection.
  await page.tab.waitForTimeout(600);
  await page.tab.mouse.down();
  await page.tab.waitForTimeout(300);
  await page.tab.mouse.move(from!.x + 27, from!.y + 10, { steps: 7 });
  await page.tab.mouse.move(to!.x + 200, to!.y + 8, { steps: 8 });
  await page.tab.mouse.up();
  await page.shows("", "targetmovable");
  assert.equal(await ann.highlighted(), "movable");
  await ann.press("Control+z");
  await page.shows("movable", "target");
});

test("Word's list paragraphs become a list, and a picture that stayed behind is told", async (t) => {
  const page = await openPage(t, flatFile(paragraphs("")));
  const item = (level: number, label: string, text: string) =>
    `<p class=MsoListParagraph style='mso-list:l0 level${level} lfo1'><![if !supportLists]><span style='mso-list:Ignore'>${label}<span>&nbsp;</span></span><![endif]>${text}<o:p></o:p></p>`;
  await page.ann.focus();
  await page.ann.paste({
    "text/html":
      item(1, "1.", "tea") +
      item(2, "a.", "<b>green</b>") +
      item(1, "2.", `jam<img src="file:///C:/clip_image001.png">`),
    "text/plain": "tea green jam",
  });
  await page.shows("1. tea", "a. green", "2. jam");
  assert.equal(await page.bob.styleOf("green", "font-weight"), "700");
  assert.match(await page.ann.column.getByRole("status").innerText(), /left out 1 picture/);
  await page.ann.press("Control+z");
  await page.shows("");
});

test("a clipboard that was captured from Word is pasted", NEEDS_SHARED, async (t) => {
  const page = await openPage(t, flatFile(paragraphs("")));
  await page.ann.focus();
  await page.ann.paste({
    "text/html": readFileSync(join(SHARED, "data/clipboards/word-ck4-ordered-list-word2013-chrome.html"), "utf8"),
  });
  await page.shows("1. This", "2. Is", "3. A", "4. One", "5. Level", "6. Ordered", "7. List");
});
