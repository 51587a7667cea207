// A long document, of which only the part near the screen is laid out.

import assert from "node:assert/strict";
import { test } from "node:test";
import { flatFile, paragraphs } from "./support/files.js";
import { useEditorPage } from "./support/page.js";

const openPage = useEditorPage();
const LINES = Array.from({ length: 1200 }, (_, index) => `line ${index}.`);

test("keys, scrolling, find, select all and printing cover a long document", async (t) => {
  const { ann, bob, tab } = await openPage(t, flatFile(paragraphs(...LINES)));
  const laidOut = () =>
    ann.text.evaluate((text) => [...text.children].filter((block) => block.checkVisibility()).length);
  const desk = ann.column.locator(".desk");
  /** Waits until the middle of the desk shows a line whose number lies in a range. */
  const sees = async (least: number, most: number) =>
    tab.waitForFunction(
      ([desk, least, most]) => {
        const { x, y, width, height } = desk.getBoundingClientRect();
        const block = document.elementFromPoint(x + width / 2, y + height / 2)?.closest("p");
        const number = Number(/\d+/.exec(block?.textContent ?? "")?.[0]);
        return least <= number && number <= most;
      },
      [await desk.elementHandle(), least, most] as const,
    );
  assert.ok((await laidOut()) < 310);
  await ann.text.getByText("line 2.").click();
  await ann.press("Control+End");
  await sees(1170, 1199);
  await ann.type("!");

  await desk.evaluate((desk) => (desk.scrollTop = desk.scrollHeight / 2));
  await sees(450, 750);
  await bob.apply({ optype: "Type", position: 0, text: "new\n" });
  await ann.type("?");
  await sees(1170, 1199);

  await ann.press("Control+f");
  await ann.type("line 400.");
  await sees(370, 430);
  await ann.press("Escape", "x");
  const lines = await bob.lines();
  assert.deepEqual([lines.length, lines[401], lines.at(-1)], [1201, "x", "line 1199.!?"]);
  assert.ok((await laidOut()) < 310);

  await tab.emulateMedia({ media: "print" });
  assert.equal(await laidOut(), 1201);
  await tab.emulateMedia({ media: "screen" });
  await ann.focus();
  await ann.press("Control+a", "y");
  assert.deepEqual(await bob.lines(), ["y"]);
});
