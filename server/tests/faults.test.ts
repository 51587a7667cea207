// Three servers and their PostgreSQL are hit by one fault after another, while members type throughout.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Editor } from "lychgate";
import { BareSocket, downloadText, endEverything, insertPicture, Member } from "./support/members.js";
import { Postgres } from "./support/postgres.js";
import { end, scratchFolder, Server, token, until } from "./support/programs.js";

const FAULTS = { kill: 64, freeze: 12, database: 14, slowMember: 10, drain: 10 };
const SETTINGS = { retention: 100, "snapshot-revisions": 150, "patience-seconds": 2, "requests-per-second": 1000 };
const TYPISTS = 3;
const KEY_TIME = 240;
/** Every key is a character of its own, from here on, so that a lost or doubled one shows. */
const FIRST_KEY = 0x4e00;
const MOST_KEYS = 20_000;

let seed = Number(process.env["SEED"] ?? 1);
const below = (bound: number) => (seed = (seed * 48_271) % 0x7fffffff) % bound;
const pick = <T>(items: readonly T[]) => items[below(items.length)]!;

after(endEverything);

const postgres = await Postgres.create();
// A server without a page starts sooner.
const page = scratchFolder();
const start = () => Server.start({ database: postgres.url, page, ...SETTINGS });
const servers = await Promise.all([start(), start(), start()]);
const everStarted = [...servers];
/** What a load balancer's health checks would leave. */
const healthy = new Set(servers);
const route = () => pick([...healthy]);

class Room {
  readonly members: Member[] = [];
  readonly acknowledged: string[] = [];
  typed = 0;
  readonly #unacknowledged = new Map<Member, string[]>();

  constructor(readonly name: string) {}

  async seat(): Promise<void> {
    const person = `typist ${this.members.length}`;
    const member = await Member.join(route, this.name, { token: token(this.name, person), patience: 2000 });
    this.members.push(member);
    const keys: string[] = [];
    this.#unacknowledged.set(member, keys);
    member.editor.on("send", () => member.editor.isAcknowledged && this.acknowledged.push(...keys.splice(0)));
  }

  press(member: Member): string {
    assert.ok(this.typed < MOST_KEYS);
    const key = String.fromCharCode(FIRST_KEY + this.typed++);
    member.type(below(20) === 0 ? `${key}\n` : key, below(member.editor.document.stepCount));
    this.#unacknowledged.get(member)!.push(key);
    return key;
  }

  /** Waits until a new key of every member has reached all the others. */
  async works(): Promise<void> {
    const keys = this.members.map((member) => this.press(member));
    const hasAll = ({ provider: { status }, text }: Member) => {
      assert.notEqual(status.state, "ended", status.error?.message);
      return keys.every((key) => text.includes(key));
    };
    await until(`${this.name} works again`, () => this.members.every(hasAll), 60);
  }

  async owner(): Promise<Server> {
    const address = () =>
      postgres.query(`SELECT address FROM owners JOIN documents ON id = document WHERE name = '${this.name}'`);
    return until("there is an owner", () =>
      address().then((found) => servers.find((server) => server.address === found)),
    );
  }

  async assertStored(): Promise<string> {
    const acknowledged = [...this.acknowledged];
    const text = await downloadText(route(), this.name);
    const keys = [...text].filter((key) => key !== "\n");
    const distinct = new Set(keys);
    assert.equal(keys.length, distinct.size, "a key is doubled");
    assert.deepEqual(
      acknowledged.filter((key) => !distinct.has(key)),
      [],
      "acknowledged keys are lost",
    );
    return text;
  }
}

async function replace(server: Server): Promise<void> {
  const successor = await start();
  servers[servers.indexOf(server)] = successor;
  everStarted.push(successor);
  healthy.add(successor);
}

/** A document whose log starts with a large picture, and its snapshot from before that. */
async function createHeavy(name: string): Promise<Buffer> {
  await route().create(name);
  const socket = new BareSocket(route(), name, token(name));
  const { snapshot } = await socket.welcome();
  socket.socket.terminate();
  const ann = await Member.join(route, name);
  insertPicture(ann.editor, 700_000);
  ann.editor.undo();
  await ann.saved();
  await ann.provider.close();
  return snapshot;
}

/** A member asks for the whole log again and again, and reads none of it. Tells whether it was dropped as slow. */
async function fillSocket(room: Room, start: Buffer): Promise<boolean> {
  // A server that passes it on would drop it first, and log nothing.
  const slow = new BareSocket(await room.owner(), room.name, token(room.name, "slow"));
  const editor = Editor.join(start, (await slow.welcome()).member);
  const greeting = editor.pollMessage()!;
  const greet = setInterval(() => slow.socket.send(greeting), 50);
  slow.socket.pause();
  await room.works();
  const closing = () =>
    servers
      .flatMap(({ log }) => log)
      .find(({ member, span }) => member === editor.member && JSON.stringify(span).includes("slow"));
  await until("the slow member is gone", () => closing() ?? slow.socket.readyState !== slow.socket.OPEN, 60).finally(
    () => clearInterval(greet),
  );
  slow.socket.terminate();
  // On a busy machine the server may find it silent before it finds its socket full.
  return /took too long$/.test(String(closing()?.["reason"]));
}

test("no acknowledged edit is lost or doubled, and all members converge", { timeout: 900_000 }, async (t) => {
  const rooms = ["heavy", "first", "second", "third"].map((name) => new Room(name));
  const heavyStart = await createHeavy("heavy");
  for (const room of rooms.slice(1)) await route().create(room.name);
  for (const room of rooms) while (room.members.length < TYPISTS) await room.seat();
  const typing = setInterval(() => rooms.forEach((room) => room.press(pick(room.members))), KEY_TIME / TYPISTS);
  t.after(() => clearInterval(typing));

  const takeovers = { kill: [] as number[], freeze: [] as number[], drain: [] as number[] };
  const takeOver = async (kind: keyof typeof takeovers, strike: (owner: Server) => unknown) => {
    const room = pick(rooms);
    const owner = await room.owner();
    const begin = performance.now();
    healthy.delete(owner);
    await strike(owner);
    await room.works();
    takeovers[kind].push(Math.round(performance.now() - begin));
    assert.notEqual(await room.owner(), owner);
    return owner;
  };
  const faults: Record<keyof typeof FAULTS, () => Promise<unknown>> = {
    kill: async () => replace(await takeOver("kill", (owner) => end(owner.process, "SIGKILL"))),
    drain: async () =>
      replace(await takeOver("drain", async (owner) => assert.equal(await end(owner.process, "SIGTERM"), 0))),
    async freeze() {
      const owner = await takeOver("freeze", (owner) => owner.process.kill("SIGSTOP"));
      owner.process.kill("SIGCONT");
      healthy.add(owner);
    },
    database: () => postgres.restart(pick(["SIGINT", "SIGQUIT"] as const)),
    async slowMember() {
      // On a busy machine its owner may lose its lease meanwhile.
      for (let attempt = 1; !(await fillSocket(rooms[0]!, heavyStart)); attempt++) assert.ok(attempt < 10);
    },
  };

  const plan = Object.entries(FAULTS).flatMap(([kind, count]) => Array<string>(count).fill(kind));
  while (plan.length > 0) {
    const [kind, begin] = [plan.splice(below(plan.length), 1)[0] as keyof typeof FAULTS, performance.now()];
    await faults[kind]();
    for (const server of servers)
      await until("a server is healthy", async () => (await server.request("GET", "/health")).ok);
    await Promise.all(rooms.map((room) => room.works()));
    if (plan.length % 10 === 0) await pick(rooms).assertStored();
    console.log(`${kind}: all write again after ${Math.round(performance.now() - begin)} ms; ${plan.length} to go`);
    await sleep(below(100));
  }

  clearInterval(typing);
  for (const room of rooms) {
    await room.seat();
    for (const member of room.members) await member.saved();
    const text = await room.assertStored();
    assert.equal(room.acknowledged.length, room.typed);
    for (const member of room.members) await member.sees(text);
    await until("all have one history", () => new Set(room.members.map(({ editor }) => editor.digest())).size === 1);
  }
  const log = everStarted.flatMap((server) => server.log);
  assert.deepEqual(
    log.filter(({ level }) => level === "ERROR"),
    [],
  );
  const fenced = log.filter(({ message }) => message === "a write was fenced off").length;
  t.diagnostic(
    `${JSON.stringify(FAULTS)}: ${rooms.reduce((sum, room) => sum + room.typed, 0)} keys, ${fenced} writes fenced off`,
  );
  for (const [kind, times] of Object.entries(takeovers)) {
    times.sort((a, b) => a - b);
    t.diagnostic(`takeover after a ${kind}: median ${times[times.length >> 1]} ms, longest ${times.at(-1)} ms`);
  }
});
