import assert from "node:assert/strict";
import { test } from "node:test";
import { useEditorPage } from "./support/page.js";
import { Random } from "./support/random.js";

const openPage = useEditorPage();

const KEYS = [
  ...["a", "b", "Space", "Enter", "Shift+Enter", "Backspace", "Delete", "Control+Backspace", "Control+Delete", "Tab"],
  ...["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown", "Home", "End", "Shift+ArrowRight", "Shift+ArrowDown"],
  ...["Shift+ArrowLeft", "Shift+ArrowUp", "Shift+ArrowDown", "Shift+End", "Escape"],
  ...[
    "Control+b",
    "Control+Shift+7",
    "Control+[",
    "Control+Alt+2",
    "Control+Alt+f",
    "Control+z",
    "Control+z",
    "Control+y",
  ],
  ...["Control+c", "Control+x", "Control+v"],
];

test("in a random run the page and the engine agree after every step, and the panes in the end", async (t) => {
  const page = await openPage(t);
  const random = new Random(Number(process.env["SEED"] ?? 1));
  const ime = await page.tab.context().newCDPSession(page.tab);
  let [typist, other] = [page.ann, page.bob];
  let isOnline = true;
  const keys: string[] = [];
  for (let step = 0; step < Number(process.env["STEPS"] ?? 400); step++) {
    const choice = random.below(20);
    const stepCount = await page.tab.evaluate((index) => members[index]!.editor.document.stepCount, other.index);
    if (choice === 0) {
      await page.bob.setOnline((isOnline = !isOnline));
    } else if (choice < 3) {
      [typist, other] = [other, typist];
      const lines = typist.text.locator("p:visible");
      const line = async () => lines.nth(random.below(await lines.count()));
      await (await line()).click({ force: true });
      if (random.below(2) === 0) await (await line()).click({ force: true, modifiers: ["Shift"] });
    } else if (choice < 7) {
      await other
        .apply(random.operation(stepCount))
        .catch((error: Error) => assert.match(error.message, /LychgateError/));
    } else if (choice === 7) {
      await ime.send("Input.imeSetComposition", { text: "に", selectionStart: 1, selectionEnd: 1 });
      await ime.send("Input.insertText", { text: "日" });
    } else {
      if (!(await typist.text.evaluate((text) => text === document.activeElement))) await typist.focus();
      await typist.press(keys[keys.push(random.pick(KEYS)) - 1]!);
    }
    const hasFocus = await typist.text.evaluate((text) => text === document.activeElement);
    await Promise.all([page.agrees(), hasFocus && typist.highlighted()]).catch((error: unknown) => {
      t.diagnostic(`step ${step}, of kind ${choice}; the last keys were ${keys.slice(-5).join(" ")}`);
      throw error;
    });
  }
  await page.bob.setOnline(true);
  await page.tab.waitForFunction(() =>
    members.every(({ editor }) => editor.isAcknowledged && editor.revision === members[0]!.editor.revision),
  );
  await page.shows(...(await page.ann.lines()));
  assert.equal(await page.ann.xml(), await page.bob.xml());
  assert.ok((await page.tab.evaluate(() => members[0]!.editor.revision)) > 50);
});
