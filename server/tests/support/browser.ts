// Chromium, and what a person does on the editor page.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";
import type { Provider } from "lychgate/provider";
import { until } from "./programs.js";

declare global {
  /** The page's own. */
  var provider: Provider;
}

/** Starts the Chromium that `CHROMIUM` names, or the one on the PATH. */
export function launch(): Promise<Browser> {
  const onPath = (process.env["PATH"] ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env["CHROMIUM"] ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("There is no chromium on the PATH. Install it, or set CHROMIUM.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

export const body = (page: Page) => page.locator(".ProseMirror").first();
export const memberOf = (page: Page) => page.evaluate(async () => (await provider.ready).member);
export const shows = (page: Page, text: string) => page.locator(".ProseMirror", { hasText: text }).first().waitFor();
export const says = (page: Page, state: string) =>
  until(`the page says ${state}`, async () => (await page.locator("#state").textContent()) === state);

export async function type(page: Page, where: "Home" | "End", text: string): Promise<void> {
  await body(page).focus();
  await page.keyboard.press(`Control+${where}`);
  await page.keyboard.type(text);
}
