// Serves a flat folder of built files on loopback.

import { readdir, readFile } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const SITE = fileURLToPath(new URL("../../site", import.meta.url));

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};

export interface Served {
  server: Server;
  url: string;
}

/** Serves the files that `folder` has now, and `file` as `/document`. Port 0 takes any free port. */
export async function serve(folder: string, port: number, file?: string): Promise<Served> {
  const files = new Map((await readdir(folder)).map((name) => [`/${name}`, join(folder, name)]));
  files.set("/", join(folder, "index.html"));
  if (file) files.set("/document", file);

  const server = createServer((request, response) => {
    // Another site could point its own name at this machine, and read the document.
    if (!/^(localhost|127\.0\.0\.1)(:\d+)?$/.test(request.headers.host ?? ""))
      return void response.writeHead(403).end();
    const path = files.get(request.url?.split("?")[0] ?? "");
    if (!path) return void response.writeHead(404).end();
    const type = (path !== file && TYPES[extname(path)]) || "application/octet-stream";
    readFile(path).then(
      (bytes) => response.writeHead(200, { "Content-Type": type, "X-Content-Type-Options": "nosniff" }).end(bytes),
      () => response.writeHead(404).end(),
    );
  });
  await new Promise<void>((resolve, reject) => server.once("error", reject).listen(port, "127.0.0.1", resolve));
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` };
}
