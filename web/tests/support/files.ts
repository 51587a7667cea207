import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const WEB = fileURLToPath(new URL("../../..", import.meta.url));
export const SHARED = process.env["SHARED"] ?? join(WEB, "../../shared");

/** The options of a test that needs public test data, which is not part of the project. */
export const NEEDS_SHARED = { skip: !existsSync(join(SHARED, "data")) && "there is no shared test data" };

export const WELCOME = readFileSync(join(WEB, "page/welcome.fodt"), "utf8");

/** A flat file with the welcome document's styles, further automatic ones, and another body. */
export function flatFile(body: string, styles = ""): Buffer {
  const drawing = `xmlns:draw="urn:oasis:names:tc:opendocument:xmlns:drawing:1.0"
    xmlns:svg="urn:oasis:names:tc:opendocument:xmlns:svg-compatible:1.0" xmlns:xlink=`;
  const file = WELCOME.replace("xmlns:xlink=", drawing)
    .replace("<office:automatic-styles>", (start) => start + styles)
    .replace(/(?<=<office:text>)[^]*(?=<\/office:text>)/, () => body);
  return Buffer.from(file);
}

export const paragraphs = (...texts: string[]) => texts.map((text) => `<text:p>${text}</text:p>`).join("");

export const numbered = (...texts: string[]) =>
  `<text:list text:style-name="Steps">${texts.map((text) => `<text:list-item>${paragraphs(text)}</text:list-item>`).join("")}</text:list>`;

/** One red pixel. */
export const PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==";

export function table(...rows: string[][]): string {
  const cells = (row: string[]) =>
    row.map((text) => `<table:table-cell>${paragraphs(text)}</table:table-cell>`).join("");
  const columns = `<table:table-column table:number-columns-repeated="${rows[0]!.length}"/>`;
  return `<table:table>${columns}${rows.map((row) => `<table:table-row>${cells(row)}</table:table-row>`).join("")}</table:table>`;
}
