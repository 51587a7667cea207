// The routes for a host's backend, on both databases.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { DATABASES } from "./support/databases.js";
import { downloadText, endEverything, endMembers, Member } from "./support/members.js";
import { end, Server, token } from "./support/programs.js";

after(endEverything);

const typing = (text: string, position = 0) => ({ optype: "Type", position, text });

for (const [kind, open] of Object.entries(DATABASES)) {
  test(kind, async (t) => {
    const { url: database } = await open();
    let server = await Server.start({ database });
    t.afterEach(endMembers);

    await t.test("operations are applied wholly or not at all", async () => {
      await server.create("form");
      const ann = await Member.join(server, "form");
      const done = await server.edit("form", {
        operations: [typing("Dear NAME"), { optype: "ReplaceAll", find: "NAME", replacement: "Bob" }],
      });
      assert.deepEqual(await done.json(), { revision: 1, member: 2 });
      await ann.sees("Dear Bob");

      const refused = async (body: object, bearer?: string) => (await server.edit("form", body, bearer)).status;
      assert.equal(await refused({ operations: [typing("half"), typing("!", 999)] }), 400);
      assert.equal(await refused({ operations: [typing("half"), { optype: "Fly" }] }), 400);
      assert.equal(await refused({ operations: [typing("late")], revision: 0 }), 409);
      assert.equal(await refused({ operations: [typing("no")] }, token("form", "bob", "read")), 403);
      assert.equal((await server.edit("none", { operations: [typing("no")] })).status, 404);

      ann.type(",");
      await ann.saved();
      const download = await server.request("GET", "/documents/form", token("form"));
      const revision = Number(download.headers.get("lychgate-revision"));
      assert.deepEqual(await (await server.edit("form", { operations: [typing("> ")], revision })).json(), {
        revision: 3,
        member: 2,
      });
      assert.equal(await downloadText(server, "form"), "> Dear Bob,");
    });

    await t.test("the list of changes misses none, also across a crash", async () => {
      let cursor = "";
      const changes = async (wait = 0) => {
        const response = await server.request(
          "GET",
          `/changes?after=${cursor}&wait=${wait}`,
          token("*", "backend", "read"),
        );
        const answer = (await response.json()) as {
          changes: { document: string; revision: number; deleted: boolean }[];
          cursor: string;
        };
        cursor = answer.cursor;
        return answer.changes.map(({ document, revision, deleted }) => `${document} ${deleted ? "deleted" : revision}`);
      };
      assert.equal(await server.status("GET", "/changes", token("form")), 403);
      assert.deepEqual([await changes(), await changes()], [["form 3"], []]);
      for (const name of ["a", "b"]) await server.create(name);
      assert.deepEqual(await changes(), ["a 0", "b 0"]);

      const waiting = changes(50);
      await server.edit("b", { operations: [typing("x")] });
      assert.deepEqual(await waiting, ["b 1"]);
      for (const [signal, revision] of [
        ["SIGKILL", 1],
        ["SIGTERM", 2],
      ] as const) {
        await server.edit("a", { operations: [typing("x")] });
        await end(server.process, signal);
        server = await Server.start({ database });
        assert.deepEqual(await changes(), [`a ${revision}`]);
      }
      await server.request("DELETE", "/documents/b", token("b"));
      assert.deepEqual([await changes(), await changes()], [["b deleted"], []]);
    });
  });
}
