// The server beside Hocuspocus, under the same typing. Start it with server/bench/run.

import { once } from "node:events";
import { cpus, loadavg } from "node:os";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { Postgres } from "../tests/support/postgres.js";
import { endAll, inCheckout, launch, scratchFolder, Server } from "../tests/support/programs.js";
import type { Figures, Load } from "./typists.js";

const SCENES = [
  { name: "100 documents with 10 typists each", documents: 100, members: 10, typists: 10, keysPerSecond: 2 },
  { name: "1 document with 300 members, 10 of them typing", documents: 1, members: 300, typists: 10, keysPerSecond: 5 },
];
const TARGET = 3;

async function startHost(engine: Load["engine"], documents: number, database: string | undefined) {
  if (engine === "Lychgate") {
    const server = await Server.start({ database, "commit-milliseconds": process.env["COMMIT_MILLISECONDS"] });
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

async function measure(engine: Load["engine"], scene: (typeof SCENES)[number], postgres?: Postgres): Promise<Figures> {
  const host = await startHost(engine, scene.documents, postgres?.url);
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
  if (scene.documents > 1) columns["on PostgreSQL"] = await measure("Lychgate", scene, await Postgres.create());
  console.log(`\n${scene.name}, ${scene.keysPerSecond} keys a second each`);
  const rowOf = (row: string) =>
    Object.entries(columns).map(([name, figures]) => [name, figures[row as keyof Figures]]);
  console.table(Object.fromEntries(Object.keys(ours).map((row) => [row, Object.fromEntries(rowOf(row))])));
  const speed = ours["edits for a CPU-second"] / theirs["edits for a CPU-second"];
  const thrift = theirs["peak memory, MB"] / ours["peak memory, MB"];
  console.log(`${speed.toFixed(1)} × the edits for a CPU-second, in 1/${thrift.toFixed(1)} of the memory`);
  met += Number(speed >= TARGET) + Number(thrift >= TARGET);
}
console.log(`\n${met} of ${2 * SCENES.length} targets met`);
