// The package's classes, in Node.

import { Editor, init, type Operation, runScript, Sequencer, Session, type Update } from "lychgate";
import assert from "node:assert/strict";
import { test } from "node:test";
import { paragraphs, WELCOME } from "./support/files.js";
import { exchange } from "./support/network.js";

assert.throws(() => Editor.fromXml("", 1), { code: "notLoaded" });
await init();

function session(xml: string) {
  const sequencer = Sequencer.fromXml(xml);
  const snapshot = sequencer.snapshot();
  return { sequencer, snapshot, ann: Editor.join(snapshot, 1), bob: Editor.join(snapshot, 2) };
}

function watch(editor: Editor): Update[] {
  const updates: Update[] = [];
  editor.on("updates", (more) => updates.push(...more));
  return updates;
}

test("two members edit, undo their own change, and save", () => {
  const { sequencer, ann, bob } = session(paragraphs("tea", "jam"));
  ann.apply({ optype: "MakeList", position: 0, length: 5, kind: "number" });
  bob.apply({ optype: "Type", position: 3, text: "\nbread" });
  exchange(sequencer, ann, bob);
  assert.deepEqual([...bob.document.labels().values()].sort(), ["1.", "2.", "3."]);
  assert.ok(ann.undo());
  exchange(sequencer, ann, bob);
  assert.equal(Editor.open(bob.save(), 1).document.xml(), paragraphs("tea", "bread", "jam"));
  assert.equal(sequencer.contentDigest(), ann.contentDigest());
  assert.deepEqual([ann.isAcknowledged, ann.revision, ann.redoDepth], [true, 3, 1]);
});

test("keystrokes give the same updates on the short way as through JSON", () => {
  const xml = `<text:p>ab<text:span text:style-name="Strong">cd</text:span></text:p>`;
  const [short, long] = [Editor.fromXml(xml, 1), Editor.fromXml(xml, 1)];
  const updates = watch(short);
  const keystrokes: Operation[] = [
    { optype: "Type", position: 4, text: "x" },
    { optype: "Type", position: 5, text: "😀" },
    { optype: "InsertText", position: 1, text: "y" },
    { optype: "Type", position: 1, length: 1, text: "z" },
    { optype: "RemoveText", position: 0, length: 1 },
    { optype: "RemoveText", position: 1, length: 2 },
  ];
  for (const operation of keystrokes) {
    // A restored editor has no pattern to repeat, and an unknown field keeps an operation off the short way.
    const fresh = Editor.restore(long.snapshot());
    const expected = watch(fresh);
    const change = fresh.apply({ ...operation, unknown: undefined } as never);
    assert.deepEqual([short.apply(operation), updates.splice(0)], [change, expected]);
    long.apply(operation);
  }
  assert.equal(short.document.xml(), long.document.xml());
});

test("a refusal is an exception with a code, and changes nothing", () => {
  const editor = Editor.fromXml(paragraphs("gate"), 1);
  const refusals: [() => unknown, string | RegExp][] = [
    [() => editor.apply({ optype: "Type", position: 99, text: "x" }), /position|step|document/i],
    [() => editor.apply({ optype: "Type", position: -1, text: "x" }), "invalidArgument"],
    [() => editor.apply({ optype: "Type", position: 0.5, text: "x" }), "invalidArgument"],
    [() => editor.apply({ optype: "Type", position: 0, text: "x", lenght: 1 } as never), "invalidArgument"],
    [() => editor.apply({ optype: "Type", position: 0, text: "\ud800" }), "invalidArgument"],
    [() => editor.apply({ optype: "Fly" } as never), "invalidArgument"],
    [() => editor.apply("Type" as never), "invalidArgument"],
    [() => editor.apply(null as never), "invalidArgument"],
    [() => editor.apply({ optype: "Type", position: 0, text: "x" }, { time: -1 }), "invalidArgument"],
    [() => editor.save("pdf" as never), "invalidArgument"],
    [() => editor.endGroup(), /group/i],
    [() => editor.receive(new Uint8Array([1, 2, 3])), "unreadable"],
    [() => Editor.open("text" as never, 1), "invalidArgument"],
    [() => Editor.fromXml("<text:p/>", -1), "invalidArgument"],
    [() => Editor.fromXml("<text:p>", 1), /xml/i],
  ];
  for (const [action, code] of refusals) assert.throws(action, { name: "LychgateError", code }, String(action));
  assert.deepEqual([editor.document.text(), editor.undoDepth], ["gate", 0]);
});

test("a listener that edits leaves the next one's updates in order and complete", () => {
  const editor = Editor.fromXml("<text:p/>", 1);
  editor.on(
    "updates",
    () => editor.document.text() === "(" && editor.apply({ optype: "Type", position: 1, text: ")" }),
  );
  const seen: unknown[] = [];
  editor.on("updates", (updates) => seen.push([updates.map(({ change }) => change?.serial), editor.document.text()]));
  editor.apply({ optype: "Type", position: 0, text: "(" });
  assert.deepEqual(seen, [[[0, 1], "()"]]);
});

test("held messages arrive on release, and their failure goes to the error listener", async () => {
  const { sequencer, ann, bob } = session(paragraphs("gate"));
  exchange(sequencer, ann, bob);
  const release = ann.holdMessages();
  bob.apply({ optype: "Type", position: 0, text: "lych" });
  exchange(sequencer, ann, bob);
  ann.receive(new Uint8Array([1, 2, 3]));
  assert.equal(ann.document.text(), "gate");
  const failure = new Promise((resolve) => ann.on("error", ({ code }) => resolve(code)));
  release();
  assert.deepEqual([ann.document.text(), await failure], ["lychgate", "unreadable"]);
});

test("an editor recovers from its journal, and a sequencer from its log", () => {
  const { sequencer, snapshot, ann } = session(paragraphs("gate"));
  ann.apply({ optype: "Type", position: 0, text: "lych" });
  const log = exchange(sequencer, ann);
  const start = ann.startJournal();
  ann.apply({ optype: "Type", position: 0, text: "old " });
  const journal = ann.pollJournal()!;

  const { editor, soundBytes } = Editor.recover(start, journal);
  const restored = Sequencer.restore(snapshot, Buffer.concat([log, Buffer.from([7])]));
  assert.deepEqual([soundBytes, restored.soundBytes], [journal.length, log.length]);
  exchange(restored.sequencer, editor);
  assert.deepEqual(
    [restored.sequencer.document.text(), restored.sequencer.digest()],
    ["old lychgate", editor.digest()],
  );
});

test("the host decides who may write", () => {
  const throwing = () => assert.fail("no");
  for (const [access, code] of [
    ["read", /^read/],
    [() => "no", "vetoed"],
    [throwing, "vetoed"],
  ] as const) {
    const { sequencer, ann } = session(paragraphs("gate"));
    exchange(sequencer, ann);
    ann.apply({ optype: "Type", position: 0, text: "lych" });
    assert.throws(() => sequencer.receive(1, ann.pollMessage()!, access), { code });
    assert.equal(sequencer.document.text(), "gate");
  }
});

test("selections, presence and markers follow edits", () => {
  const { sequencer, ann, bob } = session(paragraphs("the gate"));
  ann.select(8, -4);
  ann.setPresence({ name: "Ann" });
  const marker = bob.mark(4);
  bob.apply({ optype: "Type", position: 0, text: "at " });
  exchange(sequencer, ann, bob);
  assert.deepEqual(bob.selections(), new Map([[1, { position: 11, length: -4 }]]));
  assert.deepEqual([bob.presence(1)?.name, bob.markedPosition(marker)], ["Ann", 7]);
});

test("history tells what was removed, and any change can be reverted", () => {
  const editor = Editor.fromXml(paragraphs("old gate"), 1);
  const removal: Operation = { optype: "RemoveText", position: 0, length: 4 };
  const [updates, primitives] = [watch(editor), editor.lower(removal)];
  editor.tellsPrimitives = true;
  const change = editor.apply(removal);
  assert.deepEqual([updates[0]?.primitives, primitives.length], [primitives, 1]);
  assert.deepEqual(
    editor.graveyard().map(({ content }) => content),
    ["old "],
  );
  assert.deepEqual(
    editor.changes().map(({ id }) => id),
    [change],
  );
  editor.revert(change);
  assert.equal(editor.document.text(), "old gate");
});

test("a list's level and its paragraph both give the indentation", () => {
  const editor = Editor.open(Buffer.from(WELCOME), 1);
  const indentationOf = (text: string) => {
    const { handle } = editor.document.paragraphAt(editor.document.find({ text, matchCase: true })[0]!.start);
    return editor.document.indentation(handle);
  };
  assert.deepEqual(indentationOf("Picnic"), { left: 0, firstLine: 0 });
  assert.deepEqual(indentationOf("Meet"), { left: 1100, firstLine: -700 });
  assert.deepEqual(indentationOf("Bread"), { left: 1800, firstLine: -700 });

  editor.apply({ optype: "MakeList", position: 0, kind: "bullet" });
  assert.deepEqual(indentationOf("Picnic"), { left: 1270, firstLine: -635 });
  const setProperties = { "style:paragraph-properties": { "fo:margin-left": "3cm" } };
  editor.apply({ optype: "ApplyDirectStyling", position: 0, length: 0, setProperties });
  assert.deepEqual(indentationOf("Picnic"), { left: 3000, firstLine: -635 });
});

test("the test API plays stories and scripts, and fails on a wrong expectation", () => {
  const story = Session.fromXml(paragraphs("abcd"), ["ann", "bob"])
    .edit("ann", { optype: "RemoveText", position: 0, length: 3 })
    .edit("bob", { optype: "RemoveText", position: 1, length: 3 })
    .sync()
    .expect({ text: "" })
    .undo("ann")
    .undo("bob")
    .sync();
  Session.open(story.save("bob"), ["eve"]).expect({ text: "abcd" }, "eve");
  assert.throws(() => story.expect({ text: "abc" }), { code: "scriptFailed" });
  const [printed] = runScript(`{"optype":"Open","xml":"<text:p>a</text:p>"}\n{"optype":"Print"}`);
  assert.equal(printed?.["xml"], "<text:p>a</text:p>");
});
