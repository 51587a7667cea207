// Past revisions, in Node.

import { Editor, init, Past } from "lychgate";
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { WEB } from "./support/files.js";

await init();

const stored = (name: string) => readFileSync(join(WEB, "../tests/golden/v2", name));
const [snapshot, log] = [stored("start.snapshot"), stored("session.log")];

test("a stored session is listed, and a revision of it is read and saved", () => {
  assert.deepEqual(Past.kept(snapshot, log), { oldest: 0, newest: 20 });
  assert.equal(Past.turns(snapshot, log)[0]?.changes, 19);
  const past = Past.open(snapshot, log, 1);
  assert.equal(past.document.text(), "One gates 🌿\nTwo\nThree");
  assert.equal(Editor.open(past.save(), 1).document.text(), past.document.text());
  assert.equal(past.part("Pictures/none.png"), undefined);
  assert.throws(() => Past.open(snapshot, log, 21), { code: "noSuchRevision" });
});

test("a difference has its members' names", () => {
  const difference = Past.difference(snapshot, log, 0, 1, [{ member: 1, name: "Ann" }]);
  const [change] = difference.document.query({ view: "trackedChanges" });
  assert.deepEqual([change?.author, change?.kind], ["Ann", "insertion"]);
});

test("a restore is one undo step, and tells the listeners", () => {
  const editor = Editor.join(stored("sequencer.snapshot"), 9);
  const [now, past] = [editor.document.text(), Past.open(snapshot, log, 0)];
  let updates = 0;
  editor.on("updates", (more) => (updates += more.length));
  editor.restoreRevision(past);
  assert.deepEqual([editor.document.text(), updates], ["One gate\nTwo\nThree", 1]);
  editor.undo();
  assert.equal(editor.document.text(), now);
  past.free();
  assert.throws(() => editor.restoreRevision(past), { code: "invalidArgument" });
});
