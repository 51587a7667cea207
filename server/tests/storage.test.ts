// What is stored, on both databases: crashes, drains, long absences and damage.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { DATABASES, sqlite } from "./support/databases.js";
import { BareSocket, downloadText, endEverything, endMembers, Member } from "./support/members.js";
import { end, inCheckout, Server, token, until } from "./support/programs.js";

after(endEverything);

async function typeOneByOne(member: Member, text: string): Promise<void> {
  for (const character of text) {
    member.type(character);
    await member.saved();
  }
}

const TRIMMING = { retention: 3, "snapshot-revisions": 5, "idle-seconds": 1 };
const LINE = "the quick brown fox jumps over";

for (const [kind, open] of Object.entries(DATABASES)) {
  test(kind, async (t) => {
    const database = await open();
    let last: Server | undefined;
    const start = async (settings = {}) => {
      if (last) await end(last.process);
      return (last = await Server.start({ database: database.url, ...settings }));
    };
    t.afterEach(endMembers);
    const rowsOf = (name: string) => `document = (SELECT id FROM documents WHERE name = '${name}')`;

    await t.test("what was acknowledged outlives a kill, and a drain leaves a snapshot", async () => {
      let server = await start();
      await server.create("kill");
      const ann = await Member.join(() => server, "kill");
      await typeOneByOne(ann, "kept");
      ann.unplug();
      await end(server.process, "SIGKILL");
      server = await start();
      assert.equal(await downloadText(server, "kill"), "kept");

      ann.plugIn();
      await typeOneByOne(ann, "!");
      const socket = new BareSocket(server, "kill", token("kill"));
      await socket.welcome();
      assert.equal(await end(server.process, "SIGTERM"), 0);
      assert.deepEqual(await socket.closed(), { code: 4503, reason: "the server is shutting down; connect again" });
      assert.equal(await database.query("SELECT snapshot_revision FROM documents WHERE name = 'kill'"), "5");
    });

    await t.test("a member who was away across trims and an unloading merges their work", async () => {
      const server = await start(TRIMMING);
      await server.create("away");
      const [ann, bob] = [await Member.join(server, "away"), await Member.join(server, "away")];
      ann.type("Then ");
      await bob.sees("Then ");
      bob.unplug();
      bob.type("And ", 0);
      await typeOneByOne(ann, LINE);
      assert.ok(ann.editor.changes().length < 15);
      await ann.provider.close();
      await until("the document is unloaded", async () => (await server.metric("documents")) === 0);

      bob.plugIn();
      await bob.saved();
      await bob.sees(`And Then ${LINE}`);
      await (await Member.join(server, "away")).sees(`And Then ${LINE}`);
    });

    await t.test("where the log is not kept, the member is told and keeps their work", async () => {
      const server = await start({ ...TRIMMING, "log-days": 0 });
      await server.create("late");
      const [ann, bob] = [await Member.join(server, "late"), await Member.join(server, "late")];
      bob.unplug();
      bob.type("mine");
      await typeOneByOne(ann, LINE);
      bob.plugIn();
      assert.equal(await bob.ended(), "tooOld");
      assert.deepEqual([bob.text, bob.editor.undelivered().length], ["mine", 1]);
      assert.ok(Number(await database.query(`SELECT count(*) FROM log WHERE ${rowsOf("late")}`)) < 15);
      await (await Member.join(server, "late")).sees(LINE);
    });

    await t.test("a damaged document is refused, and harms no other", async () => {
      let server = await start();
      for (const name of ["sound", "damaged"]) {
        await server.create(name);
        const member = await Member.join(server, name);
        await typeOneByOne(member, "ab");
        await member.provider.close();
      }
      await end(server.process, "SIGKILL");
      await database.query(
        `UPDATE log SET records = substr(records, 1, 14) WHERE ${rowsOf("damaged")} AND first_revision = 2`,
      );
      server = await start();
      assert.equal((await new BareSocket(server, "damaged", token("damaged")).closed()).code, 4500);
      assert.equal((await server.request("GET", "/documents/damaged", token("damaged"))).status, 500);
      await (await Member.join(server, "sound")).sees("ab");
      assert.equal((await server.request("DELETE", "/documents/damaged", token("damaged"))).status, 204);
      assert.equal(
        await database.query("SELECT count(*) FROM log WHERE document NOT IN (SELECT id FROM documents)"),
        "0",
      );
    });

    await t.test("a key takes no more room in the log than the docs say", async () => {
      const size = async () => {
        const pages = "SELECT sum(pgsize) FROM dbstat WHERE name = 'log'";
        const relation = "SELECT pg_relation_size('log') + pg_indexes_size('log')";
        return Number(await database.query(kind === "SQLite" ? pages : relation));
      };
      const server = await start();
      await server.create("keys");
      const [ann, keys, before] = [await Member.join(server, "keys"), 400, await size()];
      for (let key = 0; key < keys; key++) {
        ann.type("k");
        await new Promise<void>((resolve) => {
          const stop = ann.editor.on("send", () => ann.editor.isAcknowledged && (stop(), resolve()));
        });
      }
      const bytes = ((await size()) - before) / keys;
      t.diagnostic(`${kind}: ${bytes} bytes a key`);
      assert.ok(bytes > 30 && bytes < (kind === "SQLite" ? 80 : 200), `${bytes} bytes`);
    });

    await t.test("a newer schema is left alone", async () => {
      await database.query(kind === "SQLite" ? "PRAGMA user_version = 99" : "UPDATE lychgate_schema SET version = 99");
      await assert.rejects(start(), /schema version 99/);
    });
  });
}

test("a database with a log of format 1 opens", async () => {
  const database = sqlite();
  const input = readFileSync(inCheckout("server/tests/golden/format-1.sql"));
  execFileSync("sqlite3", ["-bail", database.url], { input, cwd: inCheckout("tests/golden/v1") });
  const server = await Server.start({ database: database.url });
  const joiner = await Member.join(server, "golden");
  assert.equal(joiner.editor.member, 3);
  const text = await downloadText(server, "golden");
  assert.match(text, /One gate/);
  await joiner.sees(text);
});
