// A PostgreSQL of the tests' own, in a scratch folder.

import { type ChildProcess, execFile, execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { chownSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { end, launch, scratchFolder, until } from "./programs.js";

// Debian keeps its programs out of the PATH.
const DEBIAN = "/usr/lib/postgresql";
const version = existsSync(DEBIAN) && Math.max(...readdirSync(DEBIAN).map(Number));
const tool = (name: string) => (version ? `${DEBIAN}/${version}/bin/${name}` : name);
const idOf = (flag: string) => Number(execFileSync("id", [flag, "nobody"]));

export class Postgres {
  readonly #folder = scratchFolder();
  readonly #password = randomUUID();
  // It refuses to run as root.
  readonly #as = { cwd: this.#folder, ...(process.getuid?.() === 0 && { uid: idOf("-u"), gid: idOf("-g") }) };
  #port = 0;
  #process!: ChildProcess;

  static async create(): Promise<Postgres> {
    const postgres = new Postgres();
    const as = postgres.#as;
    if (as.uid !== undefined) chownSync(as.cwd, as.uid, as.gid!);
    writeFileSync(join(as.cwd, "password"), postgres.#password);
    const setup =
      "-D data -U lychgate --pwfile=password --auth-host=scram-sha-256 --auth-local=trust -N --no-locale -E UTF8";
    execFileSync(tool("initdb"), setup.split(" "), as);
    const certify = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -days 1";
    const files = "-addext subjectAltName=IP:127.0.0.1 -keyout data/server.key -out data/server.crt";
    execFileSync("openssl", `${certify} ${files}`.split(" "), { ...as, stdio: "ignore" });

    const probe = createServer().listen(0, "127.0.0.1");
    await once(probe, "listening");
    postgres.#port = (probe.address() as AddressInfo).port;
    await once(probe.close(), "close");
    await postgres.#start();
    return postgres;
  }

  /** Its socket in our own folder needs no password, whose check is slow in an unoptimised server. */
  get url(): string {
    return `postgres://lychgate@${encodeURIComponent(this.#folder)}:${this.#port}/postgres`;
  }

  get tcpUrl(): string {
    return `postgres://lychgate:${this.#password}@127.0.0.1:${this.#port}/postgres`;
  }

  get pid(): number {
    return this.#process.pid!;
  }

  get certificate(): string {
    return join(this.#folder, "data/server.crt");
  }

  async query(statement: string, database = "postgres"): Promise<string> {
    const { stdout } = await promisify(execFile)(tool("psql"), ["-XAtq", "-c", statement, this.urlOf(database)]);
    return stdout.trim();
  }

  /** Runs one of PostgreSQL's programs on this server. */
  async run(name: string, ...flags: string[]): Promise<void> {
    const env = { PATH: process.env["PATH"], PGHOST: this.#folder, PGPORT: String(this.#port), PGUSER: "lychgate" };
    await promisify(execFile)(tool(name), flags, { env });
  }

  urlOf(database: string): string {
    return this.url.replace(/postgres$/, database);
  }

  /** SIGINT is a clean stop. After SIGQUIT it must recover as from a crash. */
  async restart(signal: "SIGINT" | "SIGQUIT"): Promise<void> {
    await end(this.#process, signal);
    await this.#start();
  }

  async #start(): Promise<void> {
    const flags = ["-D", "data", "-h", "127.0.0.1", "-p", String(this.#port), "-k", this.#folder, "-c", "ssl=on"];
    this.#process = launch(tool("postgres"), flags, { ...this.#as, stdio: "ignore" });
    await until("PostgreSQL answers", () => this.query("SELECT 1").catch(() => ""), 60);
  }
}
