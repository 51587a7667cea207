// One server with SQLite, from outside: routes, tokens and limits.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get, type IncomingMessage } from "node:http";
import { connect } from "node:net";
import { afterEach, test } from "node:test";
import { Editor } from "lychgate";
import { BareSocket, downloadText, endEverything, Member } from "./support/members.js";
import { inCheckout, KEY, runToEnd, Server, sign, token, until } from "./support/programs.js";

afterEach(endEverything);

test("a document is made from a file, downloaded as it is now, and deleted", async () => {
  const server = await Server.start({ key: undefined });
  const file = readFileSync(inCheckout("samples/picnic.fodt"));
  const status = async (method: string, path: string, body?: Uint8Array) =>
    (await server.request(method, path, undefined, body)).status;
  assert.equal(await status("GET", "/documents/picnic"), 404);
  assert.equal(await status("PUT", "/documents/picnic", Buffer.from("no document")), 400);
  assert.equal(await status("PUT", "/documents/a%22b"), 400);
  assert.equal(await status("PUT", "/documents/picnic", file), 201);
  assert.equal(await status("PUT", "/documents/picnic"), 409);

  const ann = await Member.join(server, "picnic", { token: undefined, person: "Ann <&>" });
  ann.type("Our ", 0);
  await ann.saved();
  assert.equal(await downloadText(server, "picnic"), `Our ${Editor.open(file, 1).document.text()}`);
  const members = await server.request("GET", "/documents/picnic/members");
  assert.deepEqual(await members.json(), [{ member: ann.editor.member, person: "Ann <&>" }]);
  assert.deepEqual([await server.metric("members"), await server.metric("revisions_total")], [1, 1]);
  assert.equal(await status("GET", "/health"), 200);

  assert.equal(await status("DELETE", "/documents/picnic"), 204);
  assert.equal(await ann.ended(), "noDocument");
  assert.equal(ann.provider.status.isSaved, true);
  assert.equal(await status("DELETE", "/documents/picnic"), 404);
  assert.equal(await status("GET", "/documents/picnic"), 404);
});

test("wrong and expired tokens get nowhere, on any route", async () => {
  const server = await Server.with("secret");
  const claims = { document: "secret", sub: "eve", access: "write", exp: Date.now() / 1000 + 600 };
  const [header, , signature] = token("secret", "eve", "read").split(".");
  const tokens: [string, string | undefined, number][] = [
    ["none", undefined, 401],
    ["no token at all", "a.b.c", 401],
    ["another key", sign(claims, `${KEY}!`), 401],
    ["no signature", sign(claims, KEY, { alg: "none" }).replace(/[^.]*$/, ""), 401],
    ["another algorithm", sign(claims, KEY, { alg: "HS512" }), 401],
    ["changed claims", [header, sign(claims).split(".")[1], signature].join("."), 401],
    ["expired", token("secret", "eve", "write", -1), 401],
    ["not valid yet", sign({ ...claims, nbf: claims.exp - 1 }), 401],
    ["no expiry", sign({ ...claims, exp: undefined }), 401],
    ["unknown access", sign({ ...claims, access: "all" }), 401],
    ["another document", token("other", "eve"), 403],
  ];
  for (const [kind, bearer, status] of tokens) {
    for (const route of ["GET ", "HEAD ", "PUT ", "DELETE ", "GET /members"]) {
      const [method, rest] = route.split(" ");
      const response = await server.request(method!, `/documents/secret${rest}`, bearer);
      assert.equal(response.status, status, `${kind}: ${route}`);
    }
    const socket = new BareSocket(server, "secret", bearer);
    assert.equal((await socket.closed()).code, 4000 + status, kind);
    assert.deepEqual(socket.messages, [], kind);
  }
  assert.equal(await server.metric("documents"), 0);
  const minted = await runToEnd(["token", "secret", "ann", "read"], { LYCHGATE_KEY: KEY });
  for (const bearer of [sign(claims), minted.output.trim()]) {
    assert.equal((await server.request("GET", "/documents/secret", bearer)).status, 200);
  }
});

test("a read-only token reads, and changes nothing", async () => {
  const server = await Server.with("notice");
  const bearer = token("notice", "bob", "read");
  const [ann, bob] = [await Member.join(server, "notice"), await Member.join(server, "notice", { token: bearer })];
  ann.type("Closed");
  await bob.sees("Closed");
  assert.throws(() => bob.type("!"), { code: "readOnly" });

  const socket = new BareSocket(server, "notice", bearer);
  (await socket.editor()).apply({ optype: "Type", position: 0, text: "Not " });
  assert.equal((await socket.closed()).code, 4403);
  assert.equal((await server.request("DELETE", "/documents/notice", bearer)).status, 403);
  assert.equal((await server.request("PUT", "/documents/new", token("new", "bob", "read"))).status, 403);
  assert.equal(await downloadText(server, "notice"), "Closed");
});

test("a member's id belongs to one person, one ticket and one connection", async () => {
  const server = await Server.with("ids");
  const first = new BareSocket(server, "ids", token("ids"));
  const { member, query } = await first.welcome();
  const code = async (person: string, query: string) =>
    (await new BareSocket(server, "ids", token("ids", person), query).closed()).code;
  assert.equal(await code("eve", query), 4410);
  assert.equal(await code("ann", `?member=${member}&ticket=00`), 4410);
  assert.notEqual((await new BareSocket(server, "ids", token("ids")).welcome()).member, member);
  assert.equal((await new BareSocket(server, "ids", token("ids"), query).welcome()).member, member);
  assert.equal((await first.closed()).code, 4409);

  await server.request("DELETE", "/documents/ids", token("ids"));
  await server.create("ids");
  assert.equal((await new BareSocket(server, "ids", token("ids")).welcome()).member, member);
  assert.equal(await code("ann", query), 4410);
});

test("other sites' pages and names are kept out", async () => {
  const server = await Server.with("site", { key: undefined, hosts: "docs.example", origins: "https://app.example" });
  const ask = async (headers: Record<string, string>) => {
    const [response] = (await once(get(server.url("site"), { headers }), "response")) as [IncomingMessage];
    return [response.resume().statusCode, response.headers["access-control-allow-origin"]];
  };
  assert.deepEqual(await ask({ host: "other.example" }), [403, undefined]);
  assert.deepEqual(await ask({ host: "localhost.example" }), [403, undefined]);
  assert.deepEqual(await ask({ origin: "https://other.example" }), [403, undefined]);
  assert.deepEqual(await ask({ origin: "null" }), [403, undefined]);
  assert.deepEqual(await ask({ origin: "https://app.example" }), [200, "https://app.example"]);
  assert.deepEqual(await ask({ host: "docs.example", origin: "https://docs.example" }), [200, "https://docs.example"]);
  const socket = new BareSocket(server, "site", undefined, "", { origin: "https://other.example" });
  assert.match((await socket.closed()).reason, /403/);
});

test("it does not start beyond localhost without a key, or with a short one", async () => {
  const open = await runToEnd(["--listen", "0.0.0.0:0"]);
  assert.deepEqual([open.code, /needs a key/.test(open.output)], [1, true]);
  const weak = await runToEnd(["--listen", "127.0.0.1:0"], { LYCHGATE_KEY: "short" });
  assert.deepEqual([weak.code, /at least 32 bytes/.test(weak.output)], [1, true]);
});

test("limits on uploads and messages name themselves", async () => {
  const server = await Server.with("size", { "max-upload-bytes": 100_000 });
  const upload = await server.request("PUT", "/documents/big", token("big"), new Uint8Array(100_001));
  assert.deepEqual(
    [upload.status, await upload.json()],
    [413, { error: "the file is over the limit of 100000 bytes" }],
  );
  const socket = new BareSocket(server, "size", token("size"));
  await socket.welcome();
  socket.socket.send(new Uint8Array(100_001));
  assert.deepEqual(await socket.closed(), { code: 4413, reason: "the message is over the limit of 100000 bytes" });
});

test("limits on members and rates name themselves, and cost the others nothing", async () => {
  const limits = { "max-members": 3, "max-members-per-person": 2, "messages-per-second": 5, "requests-per-second": 1 };
  const server = await Server.with("rate", limits);
  const open = (person: string) => new BareSocket(server, "rate", token("rate", person));
  const [ann, flooder, garbler] = [await Member.join(server, "rate"), open("eve"), open("eve")];
  await Promise.all([flooder.welcome(), garbler.welcome()]);
  assert.deepEqual(await open("bob").closed(), { code: 4429, reason: "over the limit of 3 members of one document" });

  for (let count = 0; count < 200; count++) flooder.socket.send("ping");
  assert.deepEqual(await flooder.closed(), { code: 4429, reason: "over the limit of 5 messages a second" });
  garbler.socket.send(Uint8Array.of(255, 255, 255));
  assert.equal((await garbler.closed()).code, 4400);
  await open("ann").welcome();
  assert.match((await open("ann").closed()).reason, /2 members of one document for one person/);

  const ask = (person: string) => server.request("GET", "/documents/rate/members", token("rate", person));
  const answers = await Promise.all(Array.from({ length: 30 }, () => ask("eve")));
  assert.deepEqual(new Set(answers.map(({ status }) => status)), new Set([200, 429]));
  assert.equal((await ask("bob")).status, 200);
  ann.type("calm");
  await ann.saved();
});

test("silent connections are closed, and those over the limit are told so", async () => {
  const server = await Server.with("quiet", { "max-connections": 8, "patience-seconds": 2 });
  const deaf = new BareSocket(server, "quiet", token("quiet"), "", { autoPong: false });
  await deaf.welcome();
  const answers: string[] = [];
  const silent = Array.from({ length: 10 }, () => connect(Number(server.address.split(":")[1]), "127.0.0.1"));
  for (const socket of silent) socket.on("data", (data) => answers.push(String(data)));
  await until("the silent ones are closed", () => silent.every((socket) => socket.closed));
  const refusal = answers.find((answer) => answer.startsWith("HTTP/1.1 503"))!;
  const [head, body] = refusal.split("\r\n\r\n");
  assert.deepEqual(JSON.parse(body!), { error: "the server has too many connections" });
  assert.match(head!, new RegExp(`content-length: ${body!.length}$`));
  assert.equal((await deaf.closed()).code, 4408);
  await Member.join(server, "quiet");
});
