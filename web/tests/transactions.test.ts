// A host's own transactions, commands and plugins.

import { Editor, init, Sequencer } from "lychgate";
import {
  createState,
  edit,
  indent,
  isRemote,
  outdent,
  positionAt,
  schema,
  setHeading,
  undo,
} from "lychgate/prosemirror";
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  baseKeymap,
  deleteSelection,
  joinBackward,
  selectAll,
  setBlockType,
  splitBlock,
  toggleMark,
} from "prosemirror-commands";
import { emDash, inputRules, smartQuotes, textblockTypeInputRule } from "prosemirror-inputrules";
import { replaceAll, search, SearchQuery } from "prosemirror-search";
import { Plugin, type Transaction } from "prosemirror-state";
import { paragraphs } from "./support/files.js";
import { Host } from "./support/host.js";
import { exchange } from "./support/network.js";
import { Random } from "./support/random.js";

await init();

const { bold } = schema.marks;
const { paragraph } = schema.nodes;
const NOTE = `<text:note text:note-class="footnote"><text:note-citation>1</text:note-citation><text:note-body>${paragraphs("a cat")}</text:note-body></text:note>`;
const TABLE = `<table:table><table:table-column/><table:table-row><table:table-cell>${paragraphs("cell")}</table:table-cell></table:table-row></table:table>`;
const RICH = `<text:h text:outline-level="1">cat one</text:h>${paragraphs(`<text:span text:style-name="Strong">cat</text:span> two${NOTE} cat`)}`;

test("two changes in one transaction leave what lies between them, and are one undo step", () => {
  const host = new Host(paragraphs(`see <text:a xlink:href="https://example.org/">it</text:a> x`));
  host.dispatch(host.state.tr.insertText(")", 9).insertText("(", 1));
  host.has("(see it x)");
  assert.match(host.editor.document.xml(), /<text:a [^>]*>it<\/text:a>/);
  host.run(undo);
  host.has("see it x");
});

test("prosemirror-search replaces all, and keeps headings, formats and notes", () => {
  const host = new Host(RICH, search({ initialQuery: new SearchQuery({ search: "cat", replace: "tiger" }) }));
  const expected = host.editor.document.xml().replaceAll(/\bcat\b/g, "tiger");
  host.run(replaceAll);
  host.agrees();
  assert.equal(host.editor.document.xml(), expected);
});

test("toggleMark formats a range, and what is typed next", () => {
  const host = new Host(paragraphs("old gate"));
  const boldness = (position: number, length: number) => host.editor.selectionFormat(position, length).bold;
  host.select(1, 4).run(toggleMark(bold));
  assert.deepEqual([boldness(0, 3), boldness(3, 5)], ["on", "off"]);
  host.select(2, 3).run(toggleMark(bold));
  assert.deepEqual([boldness(0, 1), boldness(1, 1), boldness(2, 1)], ["on", "off", "on"]);
  host.select(9).run(toggleMark(bold));
  host.type("s");
  assert.deepEqual([boldness(7, 1), boldness(8, 1)], ["off", "on"]);
  host.dispatch(host.state.tr.addMark(5, 9, schema.mark("format", { link: "https://example.org/" })));
  assert.deepEqual(host.editor.selectionFormat(4, 4).link, { type: "same", value: "https://example.org/" });
  host.has("old gates");
});

test("prosemirror-commands set a block's type, split, join and delete", () => {
  const host = new Host(paragraphs("one", "two"));
  const levels = () => host.state.doc.children.map(({ attrs }) => attrs["headingLevel"] as number);
  host.select(4).run(setBlockType(paragraph, { headingLevel: 2 }));
  host.run(splitBlock);
  host.type("new");
  host.has("one\nnew\ntwo");
  assert.deepEqual(levels(), [2, 0, 0]);
  host.select(11).run(joinBackward);
  host.has("one\nnewtwo");
  host.run(selectAll);
  host.run(deleteSelection);
  host.has("");
});

test("prosemirror-inputrules work as they are", () => {
  const rules = [emDash, ...smartQuotes, textblockTypeInputRule(/^# $/, paragraph, { headingLevel: 1 })];
  const host = new Host(paragraphs(""), inputRules({ rules }));
  host.type(`# a--"b"`);
  host.has("a—”b”");
  assert.match(host.editor.document.xml(), /^<text:h /);
});

test("what has no meaning in the document is refused whole", () => {
  const host = new Host(paragraphs("one") + TABLE + paragraphs("two"));
  host.dispatch(host.state.tr.insertText("x", 1).insert(0, host.state.doc.child(1)));
  host.has("one\ncell\ntwo", "unsupportedTransaction");
});

test("a plugin that keeps a paragraph at the end gets one after a table, and one that never stops is stopped", async () => {
  const trailing = new Plugin({
    appendTransaction: (_, __, { doc, tr }) =>
      doc.lastChild!.isTextblock ? null : tr.insert(doc.content.size, paragraph.create()),
  });
  const host = new Host(TABLE, trailing);
  await Promise.resolve();
  host.has("cell\n");
  const endless = new Host(
    paragraphs("a"),
    new Plugin({ appendTransaction: (_, __, { tr }) => tr.insertText("!", 1) }),
  );
  await Promise.resolve();
  endless.has("!a");
});

test("a filter limits typing and pasting, and the view still shows all that the document holds", () => {
  const host = new Host(
    paragraphs("abc"),
    new Plugin({ filterTransaction: ({ doc, docChanged }) => !docChanged || doc.textContent.length <= 4 }),
  );
  host.select(4).type("de");
  host.has("abcd", "filtered");
  host.run(edit((steps) => ({ optype: "Paste", ...steps, text: "long" })));
  host.has("abcd", "filtered");
  host.editor.apply({ optype: "InsertText", position: 0, text: "far " });
  host.has("far abcd");
});

test("others' changes are marked, so that only their author corrects them", () => {
  const correct = new Plugin({
    appendTransaction(transactions, _, { doc, tr }) {
      const at = doc.textContent.indexOf("(c)");
      return at < 0 || transactions.some(isRemote) ? null : tr.insertText("©", at + 1, at + 4);
    },
  });
  const [sequencer, bob, host] = [
    Sequencer.fromXml(paragraphs("")),
    Editor.fromXml(paragraphs(""), 2),
    new Host(paragraphs(""), correct),
  ];
  host.type("(c)");
  exchange(sequencer, host.editor, bob);
  bob.apply({ optype: "Type", position: 1, text: "(c)" });
  exchange(sequencer, host.editor, bob);
  host.has("©(c)");
});

test("one undo takes one step, even if another member's text keeps that in sight", () => {
  const [sequencer, bob, host] = [
    Sequencer.fromXml(paragraphs("")),
    Editor.fromXml(paragraphs(""), 2),
    new Host(paragraphs("")),
  ];
  host.type("intro");
  host.run(edit(({ position }) => ({ optype: "InsertNote", position })));
  exchange(sequencer, host.editor, bob);
  bob.apply({ optype: "Type", position: 6, text: "mine" });
  exchange(sequencer, host.editor, bob);
  host.run(undo);
  assert.match(host.editor.document.text(), /^intro/);
});

test("commands with nothing to do say so, and indent moves plain paragraphs", () => {
  const host = new Host(paragraphs("one", "two"));
  assert.deepEqual([host.run(undo), host.run(outdent)], [false, false]);
  const margins = () =>
    [0, 4].map((step) => host.editor.document.indentation(host.editor.document.paragraphAt(step).handle)!.left);
  host.select(1, 7).run(indent);
  assert.deepEqual(margins(), [1250, 1250]);
  host.select(7).run(outdent);
  assert.deepEqual(margins(), [1250, 0]);
});

test("a paragraph at whose start the selection ends is left alone", () => {
  const host = new Host(paragraphs("one", "two"));
  host.select(1, 6).run(setHeading(1));
  assert.deepEqual(
    host.state.doc.children.map(({ attrs }) => attrs["headingLevel"] as number),
    [1, 0],
  );
});

test("a state without a view does not follow the editor", (t) => {
  const editor = Editor.fromXml(paragraphs("gate"), 1);
  createState(editor);
  const query = t.mock.method(editor.document, "query");
  editor.apply({ optype: "Type", position: 0, text: "lych" });
  assert.equal(query.mock.callCount(), 0);
});

test("a random transaction gives the text that it means, or is refused and changes nothing", () => {
  let accepted = 0;
  for (let seed = 1; seed <= Number(process.env["SESSIONS"] ?? 20); seed++) {
    const random = new Random(seed * 7919);
    const isPlain = seed % 2 === 0;
    const host = new Host(isPlain ? paragraphs("one two", "three", "", "four") : RICH + TABLE + paragraphs("end"));
    for (let round = 0; round < 25; round++) {
      const anywhere = () => positionAt(host.state.doc, random.below(host.editor.document.stepCount));
      host.select(anywhere(), random.below(2) ? undefined : anywhere());
      const { from, to } = host.state.selection;
      const textOf = ({ doc }: { doc: Transaction["doc"] }) =>
        doc.children.map(({ textContent }) => textContent).join("\n");
      const before = textOf(host.state);
      let meant = before;
      const dispatch = (transaction: Transaction) => {
        meant = textOf(transaction);
        host.dispatch(transaction);
      };
      const { $head } = host.state.selection;
      random.pick<() => unknown>([
        () => dispatch(host.state.tr.insertText("ab", from, to).insertText("(", from)),
        () =>
          dispatch(host.state.tr.insert($head.before(), paragraph.create(null, schema.text("new", [bold.create()])))),
        () => dispatch(host.state.tr.insert($head.after(), paragraph.create({ headingLevel: 1 }, schema.text("next")))),
        () => dispatch(host.state.tr.delete($head.before(), $head.after())),
        () => toggleMark(bold)(host.state, dispatch),
        () => baseKeymap[random.pick(["Enter", "Backspace", "Delete"])]!(host.state, dispatch),
      ])();
      const isRefused = host.refusals.splice(0).length > 0;
      accepted += Number(!isRefused);
      host.agrees();
      if (isRefused || isPlain)
        assert.equal(textOf(host.state), isRefused ? before : meant, `seed ${seed}, round ${round}`);
    }
  }
  assert.ok(accepted > 400, `${accepted} were accepted`);
});
