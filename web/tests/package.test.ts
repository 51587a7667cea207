// The packed tarball, installed outside the checkout.

import { build } from "esbuild";
import { init, Sequencer } from "lychgate";
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { build as buildWithVite, createServer } from "vite";
import { serve } from "../scripts/serve.js";
import { launch } from "./support/browser.js";
import { WEB } from "./support/files.js";

const app = mkdtempSync(join(tmpdir(), "lychgate-"));
after(() => rmSync(app, { recursive: true }));
const run = (program: string, ...words: string[]) =>
  execFileSync(program, words, { cwd: app, encoding: "utf8" }).trim();
const write = (name: string, content: string) => writeFileSync(join(app, name), content);

write("package.json", `{ "type": "module" }`);
run("npm", "install", "--offline", "--legacy-peer-deps", "--silent", `./${run("npm", "pack", "--silent", WEB)}`);

/** The first block of TypeScript under a heading of the manual. */
function example(heading: string): string {
  return /```ts\n([^]*?)```/.exec(readFileSync(join(WEB, "../docs/web.md"), "utf8").split(`## ${heading}\n`)[1]!)![1]!;
}

/** Gives the application the packages that the binding and the examples need. */
function linkPeers(): void {
  for (const name of readdirSync(join(WEB, "node_modules")).filter((name) =>
    /^(prosemirror-|react|@tiptap)/.test(name),
  )) {
    const link = join(app, "node_modules", name);
    if (!existsSync(link)) symlinkSync(join(WEB, "node_modules", name), link);
  }
}

test("it has a README", () => {
  assert.match(readFileSync(join(app, "node_modules/lychgate/README.md"), "utf8"), /createState/);
});

test("it runs in Node, where it needs no other package", () => {
  write("node.js", example("The engine"));
  assert.equal(run(process.execPath, "node.js"), "lychgate");
});

test("in a browser it loads without a bundler, and through one it makes an editor", async (t) => {
  linkPeers();
  write("editor.ts", example("A collaborative editor"));
  await build({ entryPoints: [join(app, "editor.ts")], bundle: true, format: "esm", outdir: app });
  copyFileSync(join(app, "node_modules/lychgate/dist/engine_bg.wasm"), join(app, "engine_bg.wasm"));
  copyFileSync(join(WEB, "page/welcome.fodt"), join(app, "picnic.odt"));
  write("index.html", `<link rel="stylesheet" href="editor.css"><script type="module" src="editor.js"></script>`);

  const [browser, { server, url }] = await Promise.all([launch(), serve(app, 0)]);
  t.after(() => (server.close(), browser.close()));
  const tab = await browser.newPage();
  await tab.route(`${url}node_modules/**`, (route) =>
    route.fulfill({ path: join(app, route.request().url().slice(url.length)) }),
  );
  await init();
  const sequencer = Sequencer.open(readFileSync(join(app, "picnic.odt")));
  await tab.routeWebSocket(/./, (socket) =>
    socket.onMessage((message) => {
      sequencer.receive(1, message as Buffer);
      sequencer.confirmStored(sequencer.revision);
      for (let reply; (reply = sequencer.pollMessage(1));) socket.send(Buffer.from(reply));
    }),
  );
  await tab.goto(url);
  await tab.getByText("Cheese").click();
  await tab.keyboard.press("~");
  for (let tries = 0; tries < 300 && sequencer.revision === 0; tries++) await tab.waitForTimeout(100);
  assert.match(sequencer.document.text(), /Cheese~/);
  assert.match(await tab.locator("[data-label='b.']").innerText(), /~/);

  const text = await tab.evaluate(async (address) => {
    const { Editor, init } = (await import(address)) as typeof import("lychgate");
    await init();
    return Editor.fromXml("<text:p>gate</text:p>", 1).document.text();
  }, "./node_modules/lychgate/dist/index.js");
  assert.equal(text, "gate");
});

for (const name of ["tiptap", "react"]) {
  test(`the example for ${name} is built by Vite, and typed into`, async (t) => {
    linkPeers();
    const root = join(app, name);
    cpSync(join(WEB, "examples", name), root, { recursive: true });
    await buildWithVite({
      root,
      logLevel: "error",
      esbuild: { jsx: "automatic" },
      build: { assetsDir: "", minify: false, reportCompressedSize: false },
    });
    const [browser, { server, url }] = await Promise.all([launch(), serve(join(root, "dist"), 0)]);
    t.after(() => (server.close(), browser.close()));
    const tab = await browser.newPage();
    const errors: Error[] = [];
    tab.on("pageerror", (error) => errors.push(error));
    await tab.goto(url);
    await tab.locator(".lychgate p").click();
    await tab.keyboard.type("tea->\njam");
    await tab.keyboard.press("Shift+Home");
    await tab.keyboard.press("Shift");
    await tab.getByRole("button", { name: "Bold" }).click();
    await tab.getByRole("button", { name: "List" }).click();
    await tab.locator("[data-label='•'] b").getByText("jam").waitFor();
    await tab
      .locator("output")
      .getByText(name === "tiptap" ? /tea→<.*list-item.*span.*jam/ : /tea-.*list-item.*span.*jam/)
      .waitFor();
    assert.deepEqual(errors, []);
  });
}

test("Vite's development server finds the engine without any configuration", async (t) => {
  linkPeers();
  write("vite.html", `<script type="module" src="./first.ts"></script>`);
  write("first.ts", /```ts\n([^]*?)```/.exec(readFileSync(join(WEB, "README.md"), "utf8"))![1]!);
  const options = { optimizeDeps: { entries: ["vite.html"] }, server: { host: "127.0.0.1", port: 0 } };
  const [browser, vite] = await Promise.all([launch(), createServer({ root: app, logLevel: "error", ...options })]);
  t.after(() => Promise.all([browser.close(), vite.close()]));
  await vite.listen();
  const tab = await browser.newPage();
  await tab.goto(`${vite.resolvedUrls!.local[0]}vite.html`);
  await tab.locator(".lychgate p").click();
  await tab.keyboard.type("gate");
  assert.equal(await tab.locator(".lychgate").innerText(), "gate");
});

test("its types accept the manual's examples, and refuse a wrong operation", () => {
  const wrong = `// @ts-expect-error\nann.apply({ optype: "Type", position: 0, txet: "x" });`;
  write("engine.ts", example("The engine") + wrong);
  const options = "--strict --noEmit --module nodenext --target es2022".split(" ");
  assert.equal(run(join(WEB, "node_modules/.bin/tsc"), ...options, "engine.ts", "editor.ts"), "");
});
