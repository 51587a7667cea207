// Several servers on one PostgreSQL: forwarding, fencing, deleting and TLS.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { BareSocket, downloadText, endEverything, Member } from "./support/members.js";
import { Postgres } from "./support/postgres.js";
import { Server, token } from "./support/programs.js";

after(endEverything);

const postgres = await Postgres.create();
const start = () => Server.start({ database: postgres.url });
const [one, two] = await Promise.all([start(), start()]);

test("members who come at once through different servers meet at one owner", async () => {
  await one.create("meet");
  const routes = [one, two, one, two, one, two];
  const members = await Promise.all(routes.map((server) => Member.join(server, "meet")));
  for (const member of members) member.type("x");
  for (const member of members) await member.sees("xxxxxx");
  const total = async (name: string) => (await one.metric(name)) + (await two.metric(name));
  assert.deepEqual([await total("documents"), await total("members"), await total("forwarded")], [1, 6, 3]);
});

test("the owner checks a token that was passed on", async () => {
  await one.create("onward");
  await Member.join(one, "onward");
  const socket = new BareSocket(two, "onward", token("onward", "bob", "read"));
  (await socket.editor()).apply({ optype: "Type", position: 0, text: "no" });
  assert.equal((await socket.closed()).code, 4403);
  assert.equal(await downloadText(two, "onward"), "");
});

test("an owner that has lost a document without knowing stores and acknowledges nothing", async () => {
  await one.create("fence");
  const stale = new BareSocket(one, "fence", token("fence"));
  const editor = await stale.editor();
  // The other server now takes the owner for dead.
  await postgres.query("UPDATE owners SET server = 0 WHERE document = (SELECT id FROM documents WHERE name = 'fence')");
  const bob = await Member.join(two, "fence");
  editor.apply({ optype: "Type", position: 0, text: "stale" });
  assert.equal((await stale.closed()).code, 4503);
  assert.deepEqual([editor.isAcknowledged, await one.metric("fenced_total")], [false, 1]);
  bob.type("fresh");
  await bob.saved();
  assert.equal(await downloadText(one, "fence"), "fresh");
});

test("a member who has seen a newer owner's edits is not refused by the old one", async () => {
  await one.create("ahead");
  await Member.join(one, "ahead");
  await postgres.query("UPDATE owners SET server = 0 WHERE document = (SELECT id FROM documents WHERE name = 'ahead')");
  let route = two;
  const bob = await Member.join(() => route, "ahead");
  bob.type("a");
  await bob.saved();
  route = one;
  bob.unplug();
  bob.plugIn();
  bob.type("b");
  await bob.saved();
  assert.equal(await downloadText(one, "ahead"), "ab");
});

test("deleting on one server sends the members of another away", async () => {
  await one.create("gone");
  const ann = await Member.join(one, "gone");
  assert.equal((await two.request("DELETE", "/documents/gone", token("gone"))).status, 204);
  assert.equal(await ann.ended(), "noDocument");
});

test("a request reaches the owner through another server, and so does the end of a person's access", async () => {
  await one.create("far");
  const [ann, bob] = [await Member.join(one, "far"), await Member.join(one, "far", { token: token("far", "bob") })];
  assert.equal((await two.edit("far", { operations: [{ optype: "Type", position: 0, text: "Hello" }] })).status, 200);
  await ann.sees("Hello");
  assert.equal(await two.status("POST", "/documents/far/forget", token("far")), 204);
  assert.equal(await two.status("PUT", "/documents/far/revoked/bob", token("far")), 204);
  assert.equal(await bob.ended(), "unauthorized");
});

test("it takes psql's TLS settings, and checks the certificate where they ask for it", async () => {
  const trusted = `sslrootcert=${postgres.certificate}`;
  const start = (query: string, host = "127.0.0.1", env = {}) =>
    Server.start({ database: `${postgres.tcpUrl.replace("127.0.0.1", host)}?${query}` }, env);
  await Promise.all([
    start("sslmode=allow"),
    start(`sslmode=verify-full&${trusted}`),
    start(`sslmode=verify-ca&${trusted}`, "localhost"),
    start("sslmode=require", "127.0.0.1", { SSL_CERT_FILE: postgres.certificate }),
    assert.rejects(start("sslmode=require"), /certificate/),
    assert.rejects(start("sslmode=verify-full"), /certificate/),
    assert.rejects(start(`sslmode=verify-full&${trusted}`, "localhost"), /mismatch/),
  ]);
});

test("it shares a database with an application that has a table named documents", async () => {
  await postgres.query("CREATE DATABASE app");
  await postgres.query("CREATE TABLE documents (title text); INSERT INTO documents VALUES ('theirs')", "app");
  const first = await Server.with("ours", { database: postgres.urlOf("app") });
  const ann = await Member.join(first, "ours");
  ann.type("ours");
  await ann.saved();
  assert.equal(await downloadText(await Server.start({ database: postgres.urlOf("app") }), "ours"), "ours");
  assert.equal(await postgres.query("SELECT * FROM documents", "app"), "theirs");
});
