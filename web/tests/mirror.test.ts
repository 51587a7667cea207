// The binding's model, without a browser.

import { Mirror } from "#prosemirror/mirror.js";
import { patch } from "#prosemirror/patch.js";
import { readBlocks } from "#prosemirror/read.js";
import { typedBetween } from "#prosemirror/typed.js";
import { Editor, init, LychgateError, type Operation, Sequencer, type Update } from "lychgate";
import { positionAt, schema, stepAt } from "lychgate/prosemirror";
import assert from "node:assert/strict";
import { test } from "node:test";
import { Transform } from "prosemirror-transform";
import { paragraphs, WELCOME } from "./support/files.js";
import { exchange } from "./support/network.js";
import { Random } from "./support/random.js";

await init();

function act(editor: Editor, random: Random): void {
  try {
    const [choice, operation] = [random.below(10), random.operation(editor.document.stepCount)];
    if (operation.optype === "MoveBlocks") {
      const startOf = (position: number | string = 0) => editor.document.paragraphAt(position).position;
      operation.startParagraphPosition = operation.endParagraphPosition = startOf(operation.startParagraphPosition);
      operation.beforePosition = startOf(operation.beforePosition ?? 0);
    }
    if (choice === 0) editor.undo();
    else if (choice === 1) editor.redo();
    else editor.apply(operation);
  } catch (error) {
    if (!(error instanceof LychgateError) || error.code === "invalidArgument") throw error;
  }
}

test("after any edits the mirror is what reading the document afresh gives, and the patch leads to it", () => {
  const file = Buffer.from(WELCOME);
  const first = Number(process.env["SEED"] ?? 1);
  for (let seed = first; seed < first + Number(process.env["SESSIONS"] ?? 30); seed++) {
    const random = new Random(seed * 7919);
    const [sequencer, ann, bob] = [Sequencer.open(file), Editor.open(file, 1), Editor.open(file, 2)];
    const mirror = new Mirror(ann.document);
    const updates: Update[] = [];
    ann.on("updates", (more) => updates.push(...more));
    for (let round = 0; round < 40; round++) {
      for (let edits = 1 + random.below(3); edits > 0; edits--) act(random.pick([ann, bob]), random);
      if (random.below(3) === 0) exchange(sequencer, ann, bob);
      const transform = new Transform(mirror.doc);
      mirror.update(updates.splice(0));
      const { stepCount } = ann.document;
      const fresh = schema.nodes.doc.create(null, readBlocks(ann.document, mirror.looks, 0, stepCount));
      const where = `seed ${seed}, round ${round}`;
      if (!mirror.doc.eq(fresh)) assert.deepEqual([where, mirror.doc.toJSON()], [where, fresh.toJSON()]);
      patch(transform, fresh);
      if (!transform.doc.eq(fresh))
        assert.deepEqual(["patch", where, transform.doc.toJSON()], ["patch", where, fresh.toJSON()]);
      for (let step = random.below(5); step < stepCount; step += 5)
        assert.equal(stepAt(fresh, positionAt(fresh, step)), step, where);
    }
  }
});

/** Where the position before "gate" is after an edit, as the text that follows it. */
function survivorOf(operation: Operation): string {
  const editor = Editor.fromXml(paragraphs("first", "the old gate", "last"), 1);
  const mirror = new Mirror(editor.document);
  const [transform, position] = [new Transform(mirror.doc), positionAt(mirror.doc, 14)];
  editor.on("updates", (updates) => mirror.update(updates));
  editor.apply(operation);
  patch(transform, mirror.doc);
  const { pos, deleted } = transform.mapping.mapResult(position);
  return deleted ? "deleted" : transform.doc.textBetween(pos, pos + 4);
}

test("positions survive edits of their own paragraph", () => {
  const bold = { "style:text-properties": { "fo:font-weight": "bold" } };
  assert.equal(survivorOf({ optype: "Enter", position: 9 }), "gate");
  assert.equal(survivorOf({ optype: "Backspace", position: 6 }), "gate");
  assert.equal(survivorOf({ optype: "ApplyDirectStyling", position: 0, length: 20, setProperties: bold }), "gate");
  assert.equal(survivorOf({ optype: "MakeList", position: 0, length: 20 }), "gate");
  assert.equal(survivorOf({ optype: "RemoveText", position: 12, length: 4 }), "deleted");
});

test("what ProseMirror typed is found at the caret, and never cuts a character", () => {
  const doc = (...texts: string[]) =>
    schema.node(
      "doc",
      null,
      texts.map((text) => schema.node("paragraph", null, schema.text(text))),
    );
  assert.deepEqual(typedBetween(doc("aa"), doc("aaa"), 2), { from: 1, to: 1, text: "a" });
  assert.deepEqual(typedBetween(doc("aa"), doc("aaa"), 4), { from: 3, to: 3, text: "a" });
  assert.deepEqual(typedBetween(doc("teh cat"), doc("the cat"), 8), { from: 2, to: 4, text: "he" });
  assert.deepEqual(typedBetween(doc("😀"), doc("😁"), 3), { from: 1, to: 3, text: "😁" });
  assert.deepEqual(typedBetween(doc("ab"), doc("a", "b"), 4), { from: 2, to: 2, text: "\n" });
  assert.deepEqual(typedBetween(doc("a", "b"), doc("ab"), 2), { from: 2, to: 4, text: "" });
});
