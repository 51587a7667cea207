// The server beside Hocuspocus, under the same typing. Start it with server/bench/run.

import { once } from "node:events";
import { cpus, loadavg } from "node:os";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { Postgres } from "../tests/support/postgres.js";
import { endAll, inCheckout, launch, scratchFolder, Server } from "../tests/support/programs.js";
import type { Figures, Load } from "./typists.js";

// One process is all members of a scene, and every key is work for each member of its document. The rates leave that
// process time to spare on either engine, so that a delay is the server's and not the members' own.
const SCENES = [
  { name: "100 documents with 10 typists each", documents: 100, members: 10, typists: 10, keysPerSecond: 0.4 },
  {
    name: "1 document with 300 members, 10 of them typing",
    documents: 1,
    members: 300,
    typists: 10,
    keysPerSecond: 1.5,
  },
];
/** With more of its time in use, the members' process queues messages, and the delays do not count. */
const MOST_LOOP_IN_USE = 0.7;
const TARGET = 3;

async function startHost(engine: Load["engine"], documents: number, settings: object) {
  if (engine === "Lychgate") {
    const server = await Server.start({ ...settings });
    for (let document = 0; document < documents; document++) await server.create(`d${document}`);
    return server;
  }
  const host = launch(process.execPath, [inCheckout("server/bench/host.js")], {
    cwd: scratchFolder(),
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [port] = (await once(createInterface(host.stdout!), "line", { signal: AbortSignal.timeout(60_000) })) as [
    string,
  ];
  return { process: host, address: `127.0.0.1:${port}` };
}

async function measure(
  engine: Load["engine"],
  scene: (typeof SCENES)[number],
  settings = {},
  postgres?: Postgres,
): Promise<Figures> {
  const host = await startHost(engine, scene.documents, { ...settings, database: postgres?.url });
  const load: Load = { ...scene, engine, address: host.address, pid: host.process.pid!, databasePid: postgres?.pid };
  const script = fileURLToPath(new URL("typists.js", import.meta.url));
  const typists = launch(process.execPath, [script, JSON.stringify(load)], {
    stdio: ["ignore", "pipe", "inherit"],
    timeout: 600_000,
  });
  let output = "";
  typists.stdout!.on("data", (data) => (output += String(data)));
  await once(typists, "close");
  await endAll();
  if (typists.exitCode !== 0) throw new Error(`the typists of ${engine} have failed`);
  return JSON.parse(output) as Figures;
}

console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, load ${loadavg()[0]} before the start`);
let met = 0;
for (const scene of SCENES) {
  const [ours, theirs] = [await measure("Lychgate", scene), await measure("Hocuspocus", scene)];
  const columns: Record<string, Figures> = { Lychgate: ours, Hocuspocus: theirs };
  if (scene.documents > 1) {
    columns["on PostgreSQL"] = await measure("Lychgate", scene, {}, await Postgres.create());
    columns["commits 10 ms apart"] = await measure("Lychgate", scene, { "commit-milliseconds": 10 });
  }
  console.log(`\n${scene.name}, ${scene.keysPerSecond} keys a second each`);
  const rowOf = (row: string) =>
    Object.entries(columns).map(([name, figures]) => [name, figures[row as keyof Figures]]);
  console.table(Object.fromEntries(Object.keys(ours).map((row) => [row, Object.fromEntries(rowOf(row))])));
  const speed = ours["edits for a CPU-second"] / theirs["edits for a CPU-second"];
  const thrift = theirs["peak memory, MB"] / ours["peak memory, MB"];
  console.log(`${speed.toFixed(1)} × the edits for a CPU-second, in 1/${thrift.toFixed(1)} of the memory`);
  const isCarried = [ours, theirs].every((figures) => figures["members' event loop in use"] <= MOST_LOOP_IN_USE);
  if (!isCarried) console.log("The members' process was overloaded, so the delays do not count.");
  const isPrompt = isCarried && ours["key to the others, median ms"] <= theirs["key to the others, median ms"];
  met += Number(speed >= TARGET) + Number(thrift >= TARGET) + Number(isPrompt);
}
console.log(`\n${met} of ${3 * SCENES.length} targets met`);
