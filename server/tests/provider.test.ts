// The provider in Node: what it says, and what it survives.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import { WebSocket } from "ws";
import { Line } from "./support/line.js";
import { downloadText, endEverything, endMembers, insertPicture, Member, provide } from "./support/members.js";
import { Server, token, until } from "./support/programs.js";

const server = await Server.start({ "requests-per-second": 1000 });
afterEach(endMembers);
after(endEverything);

function statesOf({ provider }: Member): string[] {
  const states: string[] = [];
  provider.onStatus(({ state }) => state !== states.at(-1) && states.push(state));
  return states;
}

test("ready gives the document as it is, isSaved is never early, and close delivers", async () => {
  await server.create("agenda");
  for (const before of ["", "Agenda"]) {
    const provider = provide({ url: server.url("agenda"), token: token("agenda") });
    const editor = await provider.ready;
    assert.deepEqual([editor.document.text(), provider.status.state], [before, "online"]);
    editor.apply({ optype: "Type", position: 0, text: "Agenda" });
    assert.equal(provider.status.isSaved, false);
    assert.deepEqual(await provider.close(), { isSaved: true, isKept: false, undelivered: [] });
    assert.equal(await downloadText(server, "agenda"), `${before}Agenda`);
  }
});

test("close says what it could not deliver", async () => {
  await server.create("stuck");
  const ann = await Member.join(server, "stuck");
  ann.unplug();
  ann.type("mine");
  const { isSaved, isKept, undelivered } = await ann.provider.close();
  assert.deepEqual(
    [isSaved, isKept, undelivered.map(({ ranges }) => ranges)],
    [false, false, [[{ start: 0, end: 4 }]]],
  );
});

const FAILURES: Record<string, () => string | Promise<string>> = {
  throws: () => Promise.reject(new Error("signed out")),
  "gives an error page": () => "<html>502 Bad Gateway</html>",
  hangs: () => new Promise(() => {}),
};
for (const [kind, fail] of Object.entries(FAILURES)) {
  test(`a token function that ${kind} is asked again, ends the provider in time, and loses no edit`, async () => {
    const name = kind.replaceAll(" ", "-");
    await server.create(name);
    let failures = 2;
    const ask = () => (failures-- > 0 ? fail() : token(name));
    const ann = await Member.join(server, name, { token: ask, patience: 1000, tokenPatience: 0 });
    assert.equal(ann.provider.status.state, "online");

    failures = Infinity;
    ann.unplug();
    ann.type("kept");
    ann.plugIn();
    assert.equal(await ann.ended(), "unauthorized");
    assert.match(ann.provider.status.error!.message, /no token could be had/);
    assert.equal(ann.provider.resume(token(name)), true);
    await ann.saved();
    assert.equal(await downloadText(server, name), "kept");
  });
}

test("a token function that fails for want of a network ends nothing", async () => {
  await server.create("tunnel");
  let [isOffline, calls] = [false, 0];
  const ask = () => (calls++, isOffline ? Promise.reject(new Error("offline")) : token("tunnel"));
  const ann = await Member.join(server, "tunnel", { token: ask, tokenPatience: 0, longestWait: 10 });
  isOffline = true;
  ann.unplug();
  await until("it has asked often", () => calls > 12);
  isOffline = false;
  ann.plugIn();
  await ann.online();
});

test("a token is renewed on the same connection, and one that cannot be ends it", async () => {
  await server.create("brief");
  let tokens = 0;
  const ann = await Member.join(server, "brief", { token: () => token("brief", "ann", "write", tokens++ ? 600 : 12) });
  const states = statesOf(ann);
  const bob = await Member.join(server, "brief", { token: token("brief", "bob", "write", 12) });
  assert.equal(await bob.ended(), "unauthorized");
  ann.type("later");
  await ann.saved();
  assert.deepEqual([tokens, states, bob.text], [2, ["online"], ""]);
});

test("a long message on a slow line is no silence, either way", async () => {
  await server.create("slow");
  const lines = [await Line.to(server), await Line.to(server)];
  const [ann, bob] = await Promise.all(
    lines.map(async (line) => {
      const provider = provide({ url: line.url("slow"), token: token("slow"), patience: 3000 });
      return provider.ready;
    }),
  );
  // Each way takes twice as long as a silent connection is given.
  for (const line of lines) [line.bytesPerSecond, line.sockets] = [150_000, 0];
  insertPicture(ann!, 1_100_000);
  await until("the picture has arrived", () => bob!.document.text() === "\ufffc", 120);
  assert.deepEqual(
    lines.map(({ sockets }) => sockets),
    [0, 0],
  );
});

test("a ticket is never in an address, and a proxy that changes Host is named", async () => {
  await server.create("proxy");
  const addresses: string[] = [];
  let origin: string | undefined;
  let socket!: WebSocket;
  function Watched(url: URL, protocols: string[]) {
    addresses.push(url.search);
    return (socket = new WebSocket(url, protocols, { origin }));
  }
  const provider = provide({ url: server.url("proxy"), token: token("proxy"), WebSocket: Watched });
  await provider.ready;
  origin = "https://docs.example";
  socket.terminate();
  await until("it says why", () => provider.status.error?.code === "otherSite");
  assert.match(provider.status.error!.message, /a proxy must pass Host/);
  assert.match(String((await server.logged("a request is for another site"))["origin"]), /docs\.example/);
  origin = undefined;
  await until("it is online again", () => provider.status.state === "online");
  assert.deepEqual(new Set(addresses), new Set([""]));
});
