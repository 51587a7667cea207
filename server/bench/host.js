// Hocuspocus with its SQLite extension and its default settings. It prints its port.

import { SQLite } from "@hocuspocus/extension-sqlite";
import { Server } from "@hocuspocus/server";

const extensions = [new SQLite({ database: "hocuspocus.sqlite" })];
const server = new Server({ address: "127.0.0.1", port: 0, quiet: true, extensions });
await server.listen();
console.log(server.address.port);
