// Prints what a page downloads for the whole package, in kB: the engine and the minified JavaScript, each gzipped.
// ProseMirror itself is the host's.

import { build } from "esbuild";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

const TARGET = 800;

const resolveDir = fileURLToPath(new URL("../..", import.meta.url));
const contents = ["", "/prosemirror", "/provider"].map((path) => `export * from "lychgate${path}";`).join("");
const { outputFiles } = await build({
  stdin: { contents, resolveDir },
  external: ["prosemirror-*"],
  bundle: true,
  minify: true,
  format: "esm",
  write: false,
});
const files = [readFileSync(`${resolveDir}/dist/engine_bg.wasm`), outputFiles[0]!.contents];
const size = Math.ceil(files.reduce((sum, file) => sum + gzipSync(file, { level: 9 }).length, 0) / 1000);
console.log(`${size} kB gzipped: the target of ${TARGET} kB is ${size <= TARGET ? "met" : "MISSED"}`);
