// What an operator meets: health, the database's setting and files, and HTTP behind a proxy. It needs Linux's prlimit.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, statSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, test } from "node:test";
import { sqlite } from "./support/databases.js";
import { downloadText, endEverything, insertPicture, Member } from "./support/members.js";
import { Postgres } from "./support/postgres.js";
import { end, inCheckout, runToEnd, Server, token, until } from "./support/programs.js";

afterEach(endEverything);

const health = async (server: Server) => (await server.request("GET", "/health")).text();

/** Readers get in, and a writer's edit waits until the database is mended. */
async function assertServesReaders(
  server: Server,
  writer: Member,
  ailment: RegExp,
  mend: () => unknown,
): Promise<void> {
  await until("it is not healthy", async () => ailment.test(await health(server)));
  assert.deepEqual([await server.status("GET", "/health"), await server.status("GET", "/health/read")], [503, 200]);
  writer.type(" later");
  await until("the writer is told", () => ailment.test(writer.provider.status.error?.message ?? ""));
  const reader = await Member.join(server, "notice", { token: token("notice", "bob", "read") });
  assert.deepEqual([reader.text, await downloadText(server, "notice")], ["stored", "stored"]);
  assert.equal(writer.provider.status.isSaved, false);

  await mend();
  await writer.saved();
  await reader.sees("stored later");
  await until("it is healthy", async () => (await health(server)) === "ok\n");
}

async function writerOn(route: () => Server): Promise<Member> {
  const ann = await Member.join(route, "notice");
  ann.type("stored");
  await ann.saved();
  return ann;
}

/** No file of the server's can be written beyond so many bytes, as if its disk were full. */
const limitFiles = ({ process: { pid } }: Server, bytes: number | "unlimited") =>
  execFileSync("prlimit", [`--pid=${pid}`, `--fsize=${bytes}:`]);

test("with a full disk it is not healthy, and readers get in", async () => {
  const server = await Server.with("notice");
  const ann = await writerOn(() => server);
  limitFiles(server, 1);
  await assertServesReaders(server, ann, /disk is full/, () => limitFiles(server, "unlimited"));
});

test("with a full disk a document can be deleted", async () => {
  const database = sqlite();
  const server = await Server.with("large", { database: database.url });
  const ann = await Member.join(server, "large");
  insertPicture(ann.editor, 1e6);
  assert.equal((await ann.provider.close()).isSaved, true);
  await end(server.process, "SIGTERM");
  const again = await Server.start({ database: database.url });
  // There is room for a deletion, and none to overwrite all that it frees.
  limitFiles(again, 200_000);
  assert.equal(await again.status("DELETE", "/documents/large", token("large")), 204);
  assert.equal(await again.status("GET", "/documents/large", token("large")), 404);
});

test("with a read-only PostgreSQL it is not healthy, and readers get in, also after a restart", async () => {
  const postgres = await Postgres.create();
  const setReadOnly = async (value: string) => {
    await postgres.query(`ALTER SYSTEM SET default_transaction_read_only = ${value}`);
    await postgres.query("SELECT pg_reload_conf()");
  };
  let server = await Server.with("notice", { database: postgres.url });
  const ann = await writerOn(() => server);
  await setReadOnly("on");
  await until("it is not healthy", async () => /read-only/.test(await health(server)));
  await end(server.process);
  server = await Server.start({ database: postgres.url });
  await assertServesReaders(server, ann, /read-only/, () => setReadOnly("off"));
});

test("--database takes nothing that would lose the documents or leak a password", async () => {
  for (const database of [
    "",
    ":memory:",
    "file::memory:",
    "host=localhost password=secret",
    "mysql://u:secret@localhost/d",
  ]) {
    const { code, output } = await runToEnd(["--listen=127.0.0.1:0", `--database=${database}`]);
    assert.deepEqual([code, /--database/.test(output), /secret/.test(output)], [1, true, false], database);
  }
});

test("a SQLite file serves one server by whatever name, and only its owner can read it", async () => {
  const { url } = sqlite();
  await Server.with("mine", { database: url });
  for (const name of readdirSync(dirname(url))) assert.equal(statSync(join(dirname(url), name)).mode & 0o077, 0, name);
  symlinkSync(url, `${url}.link`);
  for (const database of [url, `${url}.link`]) {
    const second = await runToEnd(["--listen", "127.0.0.1:0", "--database", database]);
    assert.deepEqual([second.code, /another server uses/.test(second.output)], [1, true]);
  }
});

test("the page is compressed and cached, and every refusal is JSON", async () => {
  const server = await Server.with("http", { page: inCheckout("web/site"), origins: "https://app.example" });
  const get = (path: string, headers = {}) =>
    fetch(`http://${server.address}${path}`, { headers: { connection: "close", ...headers } });
  const [plain, packed] = [
    await get("/online.js", { "accept-encoding": "gzip;q=0" }),
    await get("/online.js", { "accept-encoding": "br, gzip" }),
  ];
  assert.deepEqual([plain.headers.get("content-encoding"), packed.headers.get("content-encoding")], [null, "gzip"]);
  assert.equal(await packed.text(), await plain.text());
  assert.equal((await get("/online.js", { "if-none-match": `"other", W/${plain.headers.get("etag")}` })).status, 304);

  const download = await get("/documents/http", {
    authorization: `Bearer ${token("http")}`,
    origin: "https://app.example",
  });
  assert.match(download.headers.get("access-control-expose-headers")!, /content-disposition/);
  for (const path of ["/documents/http", "/health", "/"]) {
    const refusal = await server.request("PATCH", path);
    assert.deepEqual([refusal.status, await refusal.json()], [405, { error: "this route does not take that method" }]);
  }
});
