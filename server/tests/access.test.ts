// Who may do what, under which name, and who can read what was removed.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, test } from "node:test";
import { Editor } from "lychgate";
import { DATABASES, sqlite } from "./support/databases.js";
import { BareSocket, downloadText, endEverything, Member } from "./support/members.js";
import { end, KEY, Server, sign, token, until } from "./support/programs.js";

afterEach(endEverything);

const SECRET = "40000 euros";
const graveyardOf = ({ editor }: Member) => JSON.stringify(editor.graveyard());
const authorsOf = (editor: Editor) => editor.document.comments().map(({ author }) => author);

async function writeAndRemoveSecret(member: Member): Promise<void> {
  member.type(`Offer. Floor: ${SECRET}`);
  member.editor.apply({ optype: "RemoveText", position: 6, length: 8 + SECRET.length });
  await member.saved();
}

test("edit changes the text, and neither creates nor deletes; the log says who did", async () => {
  const server = await Server.with("draft");
  const bearer = token("draft", "bob", "edit");
  const bob = await Member.join(server, "draft", { token: bearer });
  bob.type("text");
  await bob.saved();
  for (const route of ["DELETE ", "POST /forget", "PUT /revoked/ann"]) {
    const [method, rest] = route.split(" ");
    assert.equal(await server.status(method!, `/documents/draft${rest}`, bearer), 403, route);
  }
  assert.equal(await server.status("PUT", "/documents/new", token("new", "bob", "edit")), 403);
  assert.equal(await server.status("DELETE", "/documents/draft", token("draft", "cy")), 204);
  const [created, deleted] = [await server.logged("created"), await server.logged("deleted")];
  assert.deepEqual([created["person"], deleted["person"], deleted["document"]], ["maker of draft", "cy", "draft"]);
});

test("comment comments, and changes no text, whatever its editor allows", async () => {
  const server = await Server.with("review");
  await server.edit("review", { operations: [{ optype: "Type", position: 0, text: "Terms" }] });
  const bearer = token("review", "bob", "comment");
  const bob = await Member.join(server, "review", { token: bearer });
  bob.editor.apply({ optype: "AddComment", position: 0, length: 5, text: "Why?" });
  await bob.saved();
  assert.throws(() => bob.type("!"), { code: "notPermitted" });

  const socket = new BareSocket(server, "review", bearer);
  (await socket.editor()).apply({ optype: "Type", position: 0, text: "No " });
  assert.equal((await socket.closed()).code, 4403);
  const typing = { operations: [{ optype: "Type", position: 0, text: "No " }] };
  assert.equal((await server.edit("review", typing, bearer)).status, 403);
  assert.doesNotMatch(await downloadText(server, "review"), /No/);
});

test("suggest makes every edit a suggestion in the token's name, and decides none", async () => {
  const server = await Server.with("terms");
  const bearer = token("terms", "u2", "suggest", 3600, { name: "Bob" });
  const [ann, bob] = [await Member.join(server, "terms"), await Member.join(server, "terms", { token: bearer })];
  bob.type("Net ");
  await ann.sees("Net ");
  assert.equal(
    (await server.edit("terms", { operations: [{ optype: "Type", position: 4, text: "30" }] }, bearer)).status,
    200,
  );
  await ann.sees("Net 30");
  assert.deepEqual(new Set(ann.editor.document.trackedChanges().map(({ author }) => author)), new Set(["Bob"]));

  for (const operation of [{ optype: "Type", position: 0, text: "No " }, { optype: "AcceptAllChanges" }] as const) {
    const socket = new BareSocket(server, "terms", bearer);
    const editor = await socket.editor();
    await until("it has caught up", () => editor.document.text() === "Net 30");
    editor.apply(operation);
    assert.equal((await socket.closed()).code, 4403);
  }
  ann.editor.apply({ optype: "RejectAllChanges" });
  await bob.sees("");
});

test("a cursor and a comment bear the token's name", async () => {
  const server = await Server.with("names", { "list-members": "edit" });
  const bearer = token("names", "u7", "edit", 3600, { name: "Eve" });
  const [ann, eve] = [await Member.join(server, "names"), await Member.join(server, "names", { token: bearer })];
  eve.editor.setPresence({ name: "The boss", color: "#112233" });
  eve.editor.apply({ optype: "AddComment", position: 0, text: "Approved", author: "The boss" });
  const seen = await until("her presence is seen", () => ann.editor.presence(eve.editor.member));
  assert.deepEqual(seen, { name: "Eve", color: "#112233" });
  await until("her comment is seen", () => authorsOf(ann.editor).length > 0);
  assert.deepEqual(authorsOf(ann.editor), ["Eve"]);

  const socket = new BareSocket(server, "names", bearer);
  (await socket.editor()).apply({ optype: "AddComment", position: 0, text: "Approved", author: "The boss" });
  assert.match((await socket.closed()).reason, /this member's name, Eve/);

  const people = async (bearer: string) => {
    const members = (await (await server.request("GET", "/documents/names/members", bearer)).json()) as {
      person: string;
    }[];
    return members.map(({ person }) => person);
  };
  assert.deepEqual(await people(token("names", "ann", "read")), ["ann"]);
  assert.deepEqual(await people(bearer), ["ann", "u7", "u7"]);
});

test("a host ends a person's access at once, to one document or to all", async () => {
  const server = await Server.with("one");
  await server.create("two");
  const join = (name: string, person: string) => Member.join(server, name, { token: token(name, person) });
  const [ann, bob, bobElsewhere] = [await join("one", "ann"), await join("one", "b/ob"), await join("two", "b/ob")];
  const reads = (name: string, claims = {}) =>
    server.status("GET", `/documents/${name}`, token(name, "b/ob", "read", 600, claims));

  assert.equal(await server.status("PUT", "/documents/one/revoked/b%2Fob", token("one")), 204);
  assert.equal(await bob.ended(), "unauthorized");
  ann.type("private");
  await ann.saved();
  assert.deepEqual([bob.text, await reads("one"), await reads("two")], ["", 401, 200]);
  assert.equal(await reads("one", { iat: Date.now() / 1000 - 100 }), 401);
  assert.equal(await reads("one", { iat: Date.now() / 1000 + 1 }), 200);
  assert.equal(await server.status("DELETE", "/documents/one/revoked/b%2Fob", token("one")), 204);
  assert.equal(await reads("one"), 200);

  assert.equal(await server.status("PUT", "/revoked/b%2Fob", token("two")), 403);
  assert.equal(await server.status("PUT", "/revoked/b%2Fob", token("*")), 204);
  assert.equal(await bobElsewhere.ended(), "unauthorized");
  assert.equal(await reads("one"), 401);
});

test("tokens follow the JWT standards, and an old key still counts", async () => {
  const NEW = "another key for the tests, as long as the first";
  const server = await Server.with("jwt", { key: NEW, "old-key": KEY });
  const now = Date.now() / 1000;
  const claims = { document: "jwt", sub: "ann", access: "read", exp: now + 600 };
  const cases: [string, string, number][] = [
    ["the new key", sign(claims, NEW), 200],
    ["the old key", sign(claims), 200],
    ["our audience", sign({ ...claims, aud: ["billing", "lychgate"] }), 200],
    ["a clock that is a little ahead", sign({ ...claims, nbf: now + 20 }), 200],
    ["a name that is no text", sign({ ...claims, name: { first: "Ann" } }), 200],
    ["another audience", sign({ ...claims, aud: "billing" }), 401],
    ["an unknown extension", sign(claims, KEY, { alg: "HS256", crit: ["x"], x: 1 }), 401],
    ["milliseconds", sign({ ...claims, exp: Date.now() }), 401],
  ];
  for (const [kind, bearer, status] of cases)
    assert.equal(await server.status("GET", "/documents/jwt", bearer), status, kind);
});

test("with --hide-removed a later member gets removed text neither from the snapshot nor from the log", async () => {
  const server = await Server.with("deal", { "hide-removed": true });
  const early = new BareSocket(server, "deal", token("deal"));
  const { snapshot: start } = await early.welcome();
  const [ann, away] = [await Member.join(server, "deal"), await Member.join(server, "deal")];
  away.unplug();
  away.type("!");
  await writeAndRemoveSecret(ann);
  assert.match(graveyardOf(ann), /40000/);

  const late = new BareSocket(server, "deal", token("deal", "client", "read"));
  const { snapshot, member } = await late.welcome();
  assert.deepEqual(Editor.join(snapshot, member).graveyard(), []);
  const [fromStart, received] = [Editor.join(start, member), late.messages.length];
  late.socket.send(fromStart.pollMessage()!);
  const answer = await until("the server answers", () => late.messages[received]);
  assert.throws(() => fromStart.receive(answer), { code: "tooOld" });

  away.plugIn();
  await away.saved();
  assert.equal(away.text.replace("!", ""), "Offer.");
  await ann.sees(away.text);
});

test("with --log-days 0 unloading forgets removed text, and a member who had all comes back", async () => {
  const server = await Server.with("deal", { "log-days": 0, "idle-seconds": 1 });
  const ann = await Member.join(server, "deal");
  await writeAndRemoveSecret(ann);
  ann.unplug();
  await server.unloaded();
  assert.equal(graveyardOf(await Member.join(server, "deal")), "[]");
  ann.plugIn();
  ann.type("!");
  await ann.saved();
});

for (const [kind, open] of Object.entries(DATABASES)) {
  test(`the route forgets removed text now, in ${kind}`, async () => {
    const database = await open();
    const server = await Server.with("deal", { database: database.url, "snapshot-revisions": 1 });
    const ann = await Member.join(server, "deal");
    await writeAndRemoveSecret(ann);
    const count = () => {
      const has = (column: string) =>
        kind === "SQLite" ? `instr(${column}, CAST('40000' AS blob))` : `position('40000' IN ${column})`;
      return database.query(
        `SELECT (SELECT count(*) FROM log WHERE ${has("records")} > 0) + (SELECT count(*) FROM documents WHERE ${has("snapshot")} > 0)`,
      );
    };
    assert.notEqual(await count(), "0");
    assert.match(graveyardOf(await Member.join(server, "deal")), /40000/);

    assert.equal(await server.status("POST", "/documents/deal/forget", token("deal")), 204);
    assert.equal(await count(), "0");
    assert.equal(graveyardOf(await Member.join(server, "deal")), "[]");
    ann.type(" Yes.");
    await ann.saved();
    assert.deepEqual([graveyardOf(ann), await downloadText(server, "deal")], ["[]", "Offer. Yes."]);
  });
}

test("what was forgotten is in none of SQLite's files", async () => {
  const { url } = sqlite();
  const server = await Server.with("deal", { database: url });
  await writeAndRemoveSecret(await Member.join(server, "deal"));
  const holders = () =>
    readdirSync(dirname(url)).filter((name) => readFileSync(join(dirname(url), name)).includes(SECRET));
  assert.notDeepEqual(holders(), []);
  assert.equal(await server.status("POST", "/documents/deal/forget", token("deal")), 204);
  await end(server.process, "SIGKILL");
  assert.deepEqual(holders(), []);
});
