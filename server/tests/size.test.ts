// The limit on a document's size, and what large documents cost.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { afterEach, test } from "node:test";
import { DATABASES } from "./support/databases.js";
import { BareSocket, downloadText, endEverything, insertPicture, Member } from "./support/members.js";
import { Server, token, until } from "./support/programs.js";

afterEach(endEverything);

const residentBytes = ({ process: { pid } }: Server) =>
  1024 * Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))![1]);

test("a full document can be shortened, and then has its room back", async () => {
  const server = await Server.with("full", { "max-document-bytes": 200_000 });
  const [ann, bob] = [await Member.join(server, "full"), await Member.join(server, "full")];
  for (let round = 0; round < 4; round++) {
    insertPicture(bob.editor, 150_000);
    bob.editor.apply({ optype: "RemoveText", position: 0, length: 1 });
    await bob.saved();
  }
  // Text that compresses counts in full, and small changes pass until the document is twice its limit.
  const line = `${"all work and no play ".repeat(40)}\n`;
  for (let count = 0; count < 600; count++) ann.editor.apply({ optype: "Type", position: 0, text: line });
  assert.equal(await ann.ended(), "tooLarge");
  assert.equal(ann.provider.status.error?.message, "the document is over the limit of 200000 bytes");
  const text = await until("what was taken is stored", async () => {
    const stored = await downloadText(server, "full");
    return stored.length > 350_000 && stored === bob.text ? stored : undefined;
  });
  assert.ok(text.length < 400_000);

  bob.editor.apply({ optype: "RemoveText", position: 0, length: bob.editor.document.stepCount - 1 });
  insertPicture(bob.editor, 150_000);
  await bob.saved();
});

for (const [kind, open] of Object.entries(DATABASES)) {
  test(`a key beside pictures stores a small part of the snapshot anew, in ${kind}`, async () => {
    const database = await open();
    const server = await Server.with("album", { database: database.url, "idle-seconds": 1 });
    const partsAfter = async (edit: (member: Member) => void) => {
      const member = await Member.join(server, "album");
      edit(member);
      assert.equal((await member.provider.close({ timeout: 120_000 })).isSaved, true);
      await server.unloaded();
      const digest = kind === "SQLite" ? "hex(digest)" : "digest";
      return (await database.query(`SELECT length(bytes), ${digest} FROM snapshot_parts`)).split("\n");
    };
    const bytes = (parts: string[]) => parts.reduce((sum, part) => sum + parseInt(part), 0);
    const before = await partsAfter(({ editor }) => insertPicture(editor, 6e6));
    const after = await partsAfter((member) => member.type("x"));
    assert.ok(bytes(after) > 6e6 && bytes(after) < 6.5e6, `${bytes(after)} bytes are stored`);
    const added = bytes(after.filter((part) => !before.includes(part)));
    assert.ok(added > 0 && added < 3e6, `${added} bytes are new`);
    assert.equal(await downloadText(server, "album"), "\ufffcx");
  });
}

test("joiners share one snapshot, and downloads one file", async () => {
  const server = await Server.with("album");
  const ann = await Member.join(server, "album");
  insertPicture(ann.editor, 10e6);
  await ann.saved();
  await Member.join(server, "album");
  const before = residentBytes(server);
  const joiners = Array.from(
    { length: 40 },
    (_, index) => new BareSocket(server, "album", token("album", `p${index}`)),
  );
  for (const { socket } of joiners) socket.once("message", () => socket.pause());
  await until("all are welcome", () => joiners.every(({ messages }) => messages.length > 0));
  assert.ok(residentBytes(server) - before < 100e6, `${residentBytes(server) - before} bytes more`);
  for (const { socket } of joiners) socket.terminate();

  // Nobody reads these, and the file is too long for a socket's buffers.
  const downloads = joiners.map((_, index) =>
    get(server.url("album"), { headers: { authorization: `Bearer ${token("album", `p${index}`)}` } }),
  );
  await Promise.all(downloads.map((download) => once(download, "response")));
  assert.equal(await server.metric("files_total"), 1);
  for (const download of downloads) download.destroy();
});
