// All members of one scene, in one process, each a real editor on its own engine's provider. It prints the figures.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { createHistogram, performance } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { provide } from "../tests/support/members.js";
import { inCheckout, token, until } from "../tests/support/programs.js";

const WARM_UP_TIME = 3000;
const MEASURED_TIME = 15_000;
const PROSE = "the quick brown fox jumps over the lazy dog ";
/** Linux counts a process's time in hundredths of a second. */
const TICKS_PER_SECOND = 100;

export interface Load {
  engine: "Lychgate" | "Hocuspocus";
  address: string;
  pid: number;
  databasePid: number | undefined;
  documents: number;
  members: number;
  typists: number;
  keysPerSecond: number;
}

interface Typist {
  id: number;
  startParagraph(): void;
  press(key: string): void;
  text(): string;
}

/** `onKey` hears of each key of another member once it is in this member's document. */
type Join = (
  address: string,
  name: string,
  person: string,
  onKey: (id: number, key: number) => void,
) => Promise<Typist>;

const joinLychgate: Join = async (address, name, person, onKey) => {
  const editor = await provide({ url: `http://${address}/documents/${name}`, token: token(name, person) }).ready;
  editor.setPresence({ name: person });
  editor.on("updates", (updates) => {
    for (const { change } of updates) {
      // A member's first change makes their paragraph.
      if (change && change.author !== editor.member && change.serial > 0) onKey(change.author, change.serial - 1);
    }
  });
  return {
    id: editor.member,
    startParagraph() {
      editor.apply({ optype: "Type", position: 0, text: "\n" });
      editor.select(0);
    },
    press: (text) =>
      editor.apply({ optype: "Type", position: editor.selection()!.position, text }, { time: Date.now() }),
    text: () => editor.document.text(),
  };
};

const load = JSON.parse(process.argv[2]!) as Load;
const join =
  load.engine === "Lychgate"
    ? joinLychgate
    : ((await import(pathToFileURL(inCheckout("server/bench/member.js")).href)) as { join: Join }).join;

const delays = createHistogram();
let [measuredFrom, pressed, arrived] = [Infinity, 0, 0];

async function fill(name: string) {
  const times = new Map<number, number[]>();
  const onKey = (id: number, key: number) => {
    const time = times.get(id)![key]!;
    arrived++;
    if (time >= measuredFrom) delays.record(Math.ceil((performance.now() - time) * 1000));
  };
  const members: Typist[] = [];
  while (members.length < load.members) {
    const member = await join(load.address, name, `${name} member ${members.length}`, onKey);
    times.set(member.id, []);
    if (members.push(member) <= load.typists) member.startParagraph();
  }
  return {
    members,
    typists: members.slice(0, load.typists).map((typist) => ({ typist, times: times.get(typist.id)! })),
  };
}

/** The processor time of a process and of its children. */
function secondsOf(pid: number): number {
  const ticks = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1]!.split(" ").slice(11, 15).map(Number);
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
  return children.reduce(
    (sum, child) => sum + secondsOf(Number(child)),
    ticks.reduce((a, b) => a + b) / TICKS_PER_SECOND,
  );
}

function sample() {
  const { user, system } = process.cpuUsage();
  return {
    pressed,
    time: performance.now() / 1000,
    server: secondsOf(load.pid),
    database: load.databasePid ? secondsOf(load.databasePid) : 0,
    typists: (user + system) / 1e6,
    machine: cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0) / 1000,
  };
}

const rooms = [];
while (rooms.length < load.documents) rooms.push(await fill(`d${rooms.length}`));
const typists = rooms.flatMap((room) => room.typists);

// Keys fall at random, the same for both engines. Those that are late are pressed late, and none is left out.
let seed = 1;
const random = () => (seed = (seed * 48_271) % 0x7fffffff) / 0x7fffffff;
let due = performance.now();
async function typeUntil(end: number): Promise<void> {
  for (; due < end; await sleep(1)) {
    for (const now = Math.min(performance.now(), end); due < now; pressed++) {
      const { typist, times } = typists[Math.floor(random() * typists.length)]!;
      typist.press(PROSE[times.push(due) % PROSE.length]!);
      due -= (Math.log(random()) * 1000) / (typists.length * load.keysPerSecond);
    }
  }
}

await typeUntil(due + WARM_UP_TIME);
await until("all keys have arrived", () => arrived === pressed * (load.members - 1), 200);
measuredFrom = due = performance.now();
const [before, loopBefore] = [sample(), performance.eventLoopUtilization()];
await typeUntil(due + MEASURED_TIME);
await until("all keys have arrived", () => arrived === pressed * (load.members - 1), 200);
const after = sample();
const loopInUse = performance.eventLoopUtilization(loopBefore).utilization;
for (const { members } of rooms) assert.equal(new Set(members.map((member) => member.text())).size, 1);

const spent = (what: keyof typeof after) => after[what] - before[what];
const round = (value: number) => Number(value.toPrecision(3));
const figures = {
  edits: spent("pressed"),
  "edits for a CPU-second": round(spent("pressed") / (spent("server") + spent("database"))),
  "peak memory, MB": round(
    Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${load.pid}/status`, "utf8"))![1]) * 1024e-6,
  ),
  "key to the others, median ms": round(delays.percentile(50) / 1000),
  "key to the others, 99th percentile ms": round(delays.percentile(99) / 1000),
  "members' event loop in use": round(loopInUse),
  "cores busy with the server": round(spent("server") / spent("time")),
  "cores busy with PostgreSQL": round(spent("database") / spent("time")),
  "cores busy with the members": round(spent("typists") / spent("time")),
  "cores busy with anything else": round(
    Math.max(0, spent("machine") - spent("server") - spent("database") - spent("typists")) / spent("time"),
  ),
};
export type Figures = typeof figures;
process.stdout.write(JSON.stringify(figures), () => process.exit(0));
