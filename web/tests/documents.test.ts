// Whole documents: real ones, and long ones.

import { unzipSync } from "fflate";
import { Editor, init } from "lychgate";
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { flatFile, NEEDS_SHARED, numbered, paragraphs, SHARED, WELCOME } from "./support/files.js";
import { type EditorPage, useEditorPage } from "./support/page.js";

await init();
const openPage = useEditorPage();

async function typeUndoAndDownload(page: EditorPage, file: Buffer, name: string): Promise<void> {
  const untouched = Editor.open(file, 1);
  await page.open(file, name);
  await page.tab.evaluate(() => members[0]!.view.focus());
  await page.ann.press("~", "Enter");
  const typed = await page.tab.evaluate(() => members[1]!.editor.document.text());
  assert.equal(typed.split("~").length, untouched.document.text().split("~").length + 1, name);
  await page.agrees();
  await page.ann.press("Control+z", "Control+z");
  await page.agrees();
  const [downloaded, expected] = [unzipSync(await page.download()), unzipSync(untouched.save())];
  assert.deepEqual(downloaded, expected, name);
  untouched.free();
}

test("a document that is typed into and undone is downloaded as if it were only saved", async (t) => {
  await typeUndoAndDownload(await openPage(t), Buffer.from(WELCOME), "welcome.fodt");
});

test("and so is every shared document", NEEDS_SHARED, async (t) => {
  const [page, folder] = [await openPage(t), join(SHARED, "data/odt")];
  const names = readdirSync(folder).filter((name) => name.endsWith(".odt"));
  assert.ok(names.length > 0);
  for (const name of names) await t.test(name, () => typeUndoAndDownload(page, readFileSync(join(folder, name)), name));
  assert.deepEqual(page.foreignRequests, []);
});

/** How many paragraphs each pane's DOM changes in, and how many units are read from the engines, for one key. */
async function costOf(page: EditorPage, key: string): Promise<{ paragraphs: number; units: number }> {
  const meter = await page.tab.evaluateHandle(() => {
    const [touched, read] = [new Set<Node>(), { units: 0 }];
    const observer = new MutationObserver((records) => {
      for (const { target, addedNodes, removedNodes } of records) {
        const around = (target instanceof Element ? target : target.parentElement)?.closest("p, h1, h2, h3");
        const inside = (node: Node) => (node instanceof Element ? [node, ...node.querySelectorAll("p")] : []);
        for (const node of around ? [around] : [...addedNodes, ...removedNodes].flatMap(inside)) touched.add(node);
      }
    });
    for (const { view, editor } of members) {
      observer.observe(view.dom, { subtree: true, childList: true, characterData: true });
      const pieces = editor.document.pieces.bind(editor.document);
      editor.document.pieces = (start = 0, end = Infinity) => ((read.units += end - start), pieces(start, end));
    }
    return { touched, read };
  });
  await page.ann.press(key);
  return meter.evaluate(({ touched, read }) => ({ paragraphs: touched.size, units: read.units }));
}

async function assertKeysAreLocal(page: EditorPage, text: string): Promise<void> {
  await page.ann.reach(text);
  await page.ann.clickAtEndOf(text);
  for (const key of ["x", "Enter", "Control+z", "Backspace"]) {
    const cost = await costOf(page, key);
    assert.ok(
      cost.paragraphs >= 2 && cost.paragraphs <= 6 && cost.units < 2000,
      `${key} in "${text}": ${JSON.stringify(cost)}`,
    );
  }
}

test("a key in a long section, list or table updates only its own paragraphs", async (t) => {
  const many = (name: string) => Array.from({ length: 400 }, (_, index) => `${name} ${index} of many`);
  const rows = many("cell").map(
    (text) => `<table:table-row><table:table-cell>${paragraphs(text)}</table:table-cell></table:table-row>`,
  );
  const body = `<text:section text:name="S">${paragraphs(...many("line"))}${numbered(...many("item"))}
    <table:table><table:table-column/>${rows.join("")}</table:table></text:section>`;
  const page = await openPage(t, flatFile(body));
  for (const text of ["line 200 ", "item 200 ", "cell 200 "]) await assertKeysAreLocal(page, text);
  await page.agrees();
});

test("and so does one in the ODF specification", NEEDS_SHARED, async (t) => {
  const page = await openPage(t);
  page.tab.setDefaultTimeout(300_000);
  await page.open(readFileSync(join(SHARED, "data/large/OpenDocument-v1.2-os-part1.odt")));
  await assertKeysAreLocal(page, "element is the root element");
});
