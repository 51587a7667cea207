// What `web/start` runs once the page is built.

import { basename } from "node:path";
import { serve, SITE } from "./serve.js";

const file = process.argv[2];
const port = process.env["PORT"];
try {
  const { url } = await (port
    ? serve(SITE, Number(port), file)
    : serve(SITE, 8080, file).catch(() => serve(SITE, 0, file)));
  console.log(`Open ${url}${file ? `?file=${encodeURIComponent(basename(file))}` : ""}`);
} catch (error) {
  console.error(`Cannot serve the page: ${(error as Error).message}`);
  process.exitCode = 1;
}
