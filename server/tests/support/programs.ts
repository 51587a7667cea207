// Starts servers on loopback, and ends them with the test.

import assert from "node:assert/strict";
import { type ChildProcess, spawn, type SpawnOptions } from "node:child_process";
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

/** A path in the checkout. This file runs from server/out. */
export const inCheckout = (path: string) => fileURLToPath(new URL(`../../../../${path}`, import.meta.url));

export const KEY = "a key for the tests, of 32 bytes or more";
const PROGRAM = process.env["SERVER_PROGRAM"] ?? inCheckout("target/debug/lychgate-server");

const running = new Set<ChildProcess>();
const folders: string[] = [];

/** Ends all that this process has started. */
export async function endAll(): Promise<void> {
  await Promise.all([...running].map((child) => end(child)));
}

// PostgreSQL takes its own children along on SIGQUIT, and leaves them behind on SIGKILL.
const lastSignal = (child: ChildProcess) => (child.spawnfile.endsWith("postgres") ? "SIGQUIT" : "SIGKILL");
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
process.on("exit", () => {
  for (const child of running) child.kill(lastSignal(child));
  for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});

export function scratchFolder(): string {
  folders.push(mkdtempSync(join(tmpdir(), "lychgate-")));
  return folders.at(-1)!;
}

export function launch(program: string, flags: string[], options: SpawnOptions = {}): ChildProcess {
  // Whoever runs the tests may have a real database in their environment.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(LYCHGATE_|PG)/.test(name));
  const child = spawn(program, flags, { ...options, env: { ...Object.fromEntries(inherited), ...options.env } });
  running.add(child);
  child.on("exit", () => running.delete(child));
  return child;
}

/** Gives the exit code. */
export async function end(child: ChildProcess, signal: NodeJS.Signals = lastSignal(child)): Promise<number | null> {
  if (running.has(child) && child.kill(signal)) await once(child, "exit");
  return child.exitCode;
}

export async function until<T>(what: string, probe: () => T | Promise<T>, seconds = 60): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(20)) {
    const found = await probe();
    if (found) return found;
  }
  assert.fail(`waited ${seconds} s in vain until ${what}`);
}

/** Runs the server's program where it is expected to exit by itself. */
export async function runToEnd(flags: string[], env = {}): Promise<{ code: number | null; output: string }> {
  const child = launch(PROGRAM, flags, { cwd: scratchFolder(), env, timeout: 60_000, killSignal: "SIGKILL" });
  let output = "";
  for (const stream of [child.stdout!, child.stderr!]) stream.on("data", (data) => (output += String(data)));
  await once(child, "close");
  return { code: child.exitCode, output };
}

/** Signs as any JWT library would, and with none of the server's code. */
export function sign(claims: object, key = KEY, header: object = { alg: "HS256", typ: "JWT" }): string {
  const signed = [header, claims].map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
  return `${signed}.${createHmac("sha256", key).update(signed).digest("base64url")}`;
}

export function token(document: string, sub = "ann", access = "write", seconds = 3600, claims = {}): string {
  return sign({ document, sub, access, exp: Date.now() / 1000 + seconds, ...claims });
}

export class Server {
  /** Host and port. */
  address = "";
  readonly log: Record<string, unknown>[] = [];

  private constructor(readonly process: ChildProcess) {}

  /** With no `database` among the settings it makes a SQLite file of its own. A `key` of undefined is none. */
  static async start(settings: Record<string, string | number | true | undefined> = {}, env = {}): Promise<Server> {
    const given = Object.entries<string | number | true | undefined>({ listen: "127.0.0.1:0", key: KEY, ...settings });
    const flags = given
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => (value === true ? `--${name}` : `--${name}=${value}`));
    const server = new Server(launch(PROGRAM, flags, { cwd: scratchFolder(), env }));
    let complaint = "";
    server.process.stderr!.on("data", (data) => (complaint += String(data)));
    server.address = await new Promise((resolve, reject) => {
      server.process.on("close", () => reject(new Error(`the server has exited: ${complaint}`)));
      createInterface(server.process.stdout!).on("line", (line) => {
        const entry = JSON.parse(line) as Record<string, unknown>;
        server.log.push(entry);
        if (entry["message"] === "listening") resolve(entry["address"] as string);
      });
    });
    return server;
  }

  url(document: string): string {
    return `http://${this.address}/documents/${document}`;
  }

  request(method: string, path: string, bearer?: string, body?: Uint8Array | string): Promise<Response> {
    // A connection that is used again may be one that the server is just closing as idle.
    const headers = { connection: "close", ...(bearer && { authorization: `Bearer ${bearer}` }) };
    const signal = AbortSignal.timeout(60_000);
    return fetch(`http://${this.address}${path}`, { method, headers, body: body as BodyInit | undefined, signal });
  }

  async create(document: string, file?: Uint8Array): Promise<void> {
    const response = await this.request("PUT", `/documents/${document}`, token(document, `maker of ${document}`), file);
    assert.equal(response.status, 201, await response.text());
  }

  static async with(document: string, settings = {}): Promise<Server> {
    const server = await Server.start(settings);
    await server.create(document);
    return server;
  }

  async status(method: string, path: string, bearer?: string, body?: Uint8Array | string): Promise<number> {
    const response = await this.request(method, path, bearer, body);
    await response.arrayBuffer();
    return response.status;
  }

  edit(document: string, body: object, bearer = token(document, "backend")): Promise<Response> {
    return this.request("POST", `/documents/${document}/operations`, bearer, JSON.stringify(body));
  }

  async unloaded(): Promise<void> {
    await until("all documents are unloaded", async () => (await this.metric("documents")) === 0);
  }

  logged(message: string): Promise<Record<string, unknown>> {
    return until(`the log says ${message}`, () => this.log.find((entry) => entry["message"] === message));
  }

  async metric(name: string): Promise<number> {
    const lines = (await (await this.request("GET", "/metrics")).text()).split("\n");
    return Number(lines.find((line) => line.startsWith(`lychgate_${name} `))?.split(" ")[1]);
  }
}
