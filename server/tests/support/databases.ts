// Either database, behind one face.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { Postgres } from "./postgres.js";
import { scratchFolder } from "./programs.js";

export interface Database {
  url: string;
  query(statement: string): Promise<string>;
}

export function sqlite(url = join(scratchFolder(), "test.sqlite")): Database {
  const run = (statement: string) => execFileSync("sqlite3", ["-cmd", ".timeout 30000", url, statement]);
  return { url, query: (statement) => Promise.resolve(String(run(statement)).trim()) };
}

export const DATABASES: Record<string, () => Database | Promise<Database>> = {
  SQLite: () => sqlite(),
  PostgreSQL: () => Postgres.create(),
};
