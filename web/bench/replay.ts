// Replays recorded typing in Node on Lychgate, Yjs and Loro. Each keeps every edit undoable, and has an observer that
// reads each event.
//
//     node web/out/bench/replay.js TRACE.json.gz...

import { LoroDoc, UndoManager as LoroUndo } from "loro-crdt";
import { Editor, init } from "lychgate";
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { gunzipSync } from "node:zlib";
import * as Y from "yjs";

const ROUNDS = 5;
const TARGET = 3;

type Patch = [position: number, removed: number, inserted: string];

/** `observed` is the text's length as the events alone tell it. */
type Replay = (patches: Patch[]) => { observed: number; text(): string; canUndo: boolean; free(): void };

const lychgate: Replay = (patches) => {
  const editor = Editor.fromXml("<text:p/>", 1);
  let observed = 0;
  editor.on("updates", (updates) => {
    for (const { events } of updates) {
      for (const event of events) {
        if (event.type !== "replaced") continue;
        observed -= event.removed;
        for (const piece of event.inserted) observed += piece.type === "text" ? piece.text.length : 1;
      }
    }
  });
  for (const [position, length, text] of patches) {
    const operation = text
      ? ({ optype: "Type", position, length, text } as const)
      : ({ optype: "RemoveText", position, length } as const);
    editor.apply(operation, { time: performance.now() });
  }
  return { observed, text: () => editor.document.text(), canUndo: editor.undoDepth > 0, free: () => editor.free() };
};

const growthOf = (delta: { insert?: unknown; delete?: number }[]) =>
  delta.reduce((sum, part) => sum + ((part.insert as string | undefined)?.length ?? 0) - (part.delete ?? 0), 0);

const yjs: Replay = (patches) => {
  const doc = new Y.Doc();
  const text = doc.getText();
  const undo = new Y.UndoManager(text);
  let observed = 0;
  text.observe((event) => (observed += growthOf(event.delta)));
  for (const [position, removed, inserted] of patches) {
    doc.transact(() => {
      if (removed) text.delete(position, removed);
      if (inserted) text.insert(position, inserted);
    });
  }
  return { observed, text: () => text.toJSON(), canUndo: undo.canUndo(), free: () => doc.destroy() };
};

const loro: Replay = (patches) => {
  const doc = new LoroDoc();
  const text = doc.getText("text");
  const undo = new LoroUndo(doc, { maxUndoSteps: patches.length });
  let observed = 0;
  doc.subscribe(({ events }) => {
    for (const { diff } of events) if (diff.type === "text") observed += growthOf(diff.diff);
  });
  for (const [position, removed, inserted] of patches) {
    if (removed) text.delete(position, removed);
    if (inserted) text.insert(position, inserted);
    doc.commit();
  }
  return { observed, text: () => text.toString(), canUndo: undo.canUndo(), free: () => doc.free() };
};

/** Traces count characters, and all three engines UTF-16 units. */
function inUtf16(patches: Patch[]): Patch[] {
  if (!patches.some(([, , inserted]) => /[\u{10000}-\u{10ffff}]/u.test(inserted))) return patches;
  let characters: string[] = [];
  return patches.map(([position, removed, inserted]) => {
    const [before, gone] = [characters.slice(0, position), characters.slice(position, position + removed)];
    characters = before.concat([...inserted], characters.slice(position + removed));
    return [before.join("").length, gone.join("").length, inserted];
  });
}

/** In milliseconds of this process's CPU time, which other programs disturb less than the clock's. */
function time(replay: Replay, patches: Patch[], expected: string): number {
  const start = process.cpuUsage();
  const result = replay(patches);
  const { user, system } = process.cpuUsage(start);
  assert.equal(result.text(), expected);
  assert.equal(result.observed, expected.length);
  assert.ok(result.canUndo);
  result.free();
  return (user + system) / 1000;
}

const paths = process.argv.slice(2);
if (paths.length === 0) {
  console.error("usage: node web/out/bench/replay.js TRACE.json.gz...");
  process.exit(2);
}
await init();
console.log("| trace | edits | Lychgate | Yjs | Loro | ahead of the faster |\n|---|--:|--:|--:|--:|--:|");
let met = 0;
for (const path of paths) {
  const file = readFileSync(path);
  const trace = JSON.parse((path.endsWith(".gz") ? gunzipSync(file) : file).toString()) as {
    startContent?: string;
    endContent: string;
    txns: { patches: Patch[] }[];
  };
  const start: Patch[] = trace.startContent ? [[0, 0, trace.startContent]] : [];
  const patches = inUtf16([...start, ...trace.txns.flatMap((transaction) => transaction.patches)]);
  const rounds = Array.from({ length: ROUNDS }, () =>
    [lychgate, yjs, loro].map((replay) => time(replay, patches, trace.endContent)),
  );
  const medians = [0, 1, 2].map((engine) => rounds.map((round) => round[engine]!).sort((a, b) => a - b)[ROUNDS >> 1]!);
  const ratio = Math.min(...medians.slice(1)) / medians[0]!;
  met += Number(ratio >= TARGET);
  const times = medians.map((median) => `${median.toFixed(0)} ms`).join(" | ");
  console.log(`| ${basename(path).split(".")[0]} | ${patches.length} | ${times} | ${ratio.toFixed(1)} × |`);
}
console.log(`\n${met} of ${paths.length} targets met`);
