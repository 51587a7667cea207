// Backups, restores and upgrades.

import assert from "node:assert/strict";
import { copyFileSync, existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, test } from "node:test";
import { sqlite } from "./support/databases.js";
import { BareSocket, downloadText, endEverything, Member } from "./support/members.js";
import { Postgres } from "./support/postgres.js";
import { end, inCheckout, runToEnd, scratchFolder, Server, token, until } from "./support/programs.js";

afterEach(endEverything);

const GOLDEN = inCheckout("server/tests/golden/fb4548b");
const newFile = () => join(scratchFolder(), "copy.sqlite");

async function command(name: string, file: string, database: string): Promise<string> {
  const { code, output } = await runToEnd([name, file, "--database", database]);
  assert.equal(code, 0, output);
  return output;
}

async function write(member: Member, text: string): Promise<void> {
  member.type(text);
  await member.saved();
}

async function assertToldAndKept(member: Member, text: string): Promise<void> {
  await member.ended();
  assert.deepEqual([member.provider.status.isSaved, member.text], [false, text]);
}

test("after a clean stop the one SQLite file holds all", async () => {
  const [database, copy] = [newFile(), newFile()];
  const server = await Server.with("all", { database });
  await write(await Member.join(server, "all"), "kept");
  assert.equal(await end(server.process, "SIGTERM"), 0);
  assert.equal(existsSync(`${database}-wal`), false);
  copyFileSync(database, copy);
  assert.equal(await downloadText(await Server.start({ database: copy }), "all"), "kept");
});

test("a backup and a restore beside a running server", async () => {
  const [database, backup] = [newFile(), newFile()];
  const server = await Server.with("week", { database });
  await server.create("still");
  const [ann, bob] = [await Member.join(server, "week"), await Member.join(server, "still")];
  await Promise.all([write(ann, "Monday."), write(bob, "Same.")]);
  assert.match(await command("backup", backup, database), /2 documents/);
  assert.equal(statSync(backup).mode & 0o077, 0);
  assert.match((await runToEnd(["backup", backup, "--database", database])).output, /overwrites nothing/);

  await write(ann, " Tuesday.");
  const cy = await Member.join(server, "week");
  await write(cy, "!");
  await ann.sees("Monday. Tuesday.!");
  const replaced = /now in (.*)\.$/m.exec(await command("restore", backup, database))![1]!;
  await assertToldAndKept(ann, "Monday. Tuesday.!");
  await assertToldAndKept(cy, "Monday. Tuesday.!");
  assert.equal(await downloadText(server, "week"), "Monday.");
  await write(bob, " Still.");
  assert.equal(await downloadText(server, "still"), "Same. Still.");
  assert.equal(await downloadText(await Server.start({ database: replaced }), "week"), "Monday. Tuesday.!");
});

test("a restore after a crash leaves the old write-ahead log out, and takes no file that is no backup", async () => {
  const [database, backup, junk] = [newFile(), newFile(), newFile()];
  let server = await Server.with("crash", { database });
  const ann = await Member.join(() => server, "crash");
  await write(ann, "Before.");
  await command("backup", backup, database);
  await write(ann, " After.");
  await end(server.process, "SIGKILL");
  for (const bytes of [
    Buffer.alloc(0),
    Buffer.from("no database, but long enough"),
    readFileSync(backup).subarray(0, 20_000),
  ]) {
    writeFileSync(junk, bytes);
    assert.equal((await runToEnd(["restore", junk, "--database", database])).code, 1);
  }
  await command("restore", backup, database);
  server = await Server.start({ database });
  assert.equal(await downloadText(server, "crash"), "Before.");
  assert.equal(await sqlite(database).query("PRAGMA integrity_check"), "ok");
  await assertToldAndKept(ann, "Before. After.");
});

test("a database that is damaged after a crash is not healthy", async () => {
  const database = newFile();
  await end((await Server.with("torn", { database })).process, "SIGTERM");
  const page = Number(await sqlite(database).query("SELECT rootpage FROM sqlite_schema WHERE name = 'members'"));
  writeFileSync(database, readFileSync(database).fill(0xee, (page - 1) * 4096, page * 4096));
  writeFileSync(`${database}-wal`, "");
  const server = await Server.start({ database });
  await until("it is not healthy", async () => /damaged/.test(await (await server.request("GET", "/health")).text()));
});

test("PostgreSQL is backed up and restored as the docs say", async () => {
  const [postgres, dump] = [await Postgres.create(), join(scratchFolder(), "backup.dump")];
  await postgres.run("createdb", "lychgate");
  let server = await Server.with("week", { database: postgres.urlOf("lychgate") });
  const ann = await Member.join(() => server, "week");
  await write(ann, "Monday.");
  await postgres.run("pg_dump", "--format=custom", `--file=${dump}`, "lychgate");
  await write(ann, " Tuesday.");
  await end(server.process, "SIGTERM");

  await postgres.run("createdb", "lychgate_restored");
  await postgres.run("pg_restore", "--single-transaction", "--dbname=lychgate_restored", dump);
  server = await Server.start({ database: postgres.urlOf("lychgate_restored") });
  await assertToldAndKept(ann, "Monday. Tuesday.");
  await write(await Member.join(server, "week"), " Again.");
  assert.equal(await downloadText(server, "week"), "Monday. Again.");
});

async function assertUpgrades(database: string, text: string): Promise<void> {
  const server = await Server.start({ database });
  const joiner = await Member.join(server, "minutes");
  assert.equal(joiner.text, text);
  await write(joiner, " New.");
  assert.equal(await downloadText(server, "minutes"), `${text} New.`);
  assert.match(await downloadText(server, "picnic"), /\w/);
  const { changes } = (await (await server.request("GET", "/changes", token("*"))).json()) as { changes: unknown[] };
  assert.equal(changes.length, 2);
}

test("a SQLite database of fb4548b opens, and so does its backup", async () => {
  const [database, restored] = [newFile(), newFile()];
  copyFileSync(join(GOLDEN, "lychgate.sqlite"), database);
  await command("restore", database, restored);
  for (const file of [database, restored]) await assertUpgrades(file, "Late. \ufffcAgenda. Budget. Sent.");
});

test("a PostgreSQL database of fb4548b opens", async () => {
  const postgres = await Postgres.create();
  await postgres.run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-f", join(GOLDEN, "postgres.sql"), "postgres");
  await assertUpgrades(postgres.url, "Late. \ufffcAgenda. Budget.");
});

test("an editor that is too old is told so by name", async () => {
  const server = await Server.with("old");
  const socket = new BareSocket(server, "old", token("old"));
  const { member } = await socket.welcome();
  socket.socket.send(Uint8Array.of(1, member, 1, 0, 0, 0));
  assert.match((await socket.closed()).reason, /(version|format) 1\b/);
});
