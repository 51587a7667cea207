// Drives the editor page as its visitors do.

import type { Block, Editor, Operation } from "lychgate";
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, before, type TestContext } from "node:test";
import type { Browser, Locator, Page } from "playwright-core";
import type { Selection } from "prosemirror-state";
import { serve, type Served, SITE } from "../../scripts/serve.js";
import { launch } from "./browser.js";

/** Starts a server and a browser for the tests of one file. Returns how a test gets a page. */
export function useEditorPage(): (test: TestContext, file?: Buffer) => Promise<EditorPage> {
  let browser: Browser;
  let served: Served;
  before(async () => void ([browser, served] = await Promise.all([launch(), serve(SITE, 0)])));
  after(async () => {
    await browser.close();
    served.server.close();
  });
  return async (test, file) => {
    const context = await browser.newContext({
      viewport: { width: 1400, height: 900 },
      permissions: ["clipboard-read", "clipboard-write"],
    });
    context.setDefaultTimeout(40_000);
    const page = new EditorPage(await context.newPage());
    // Nothing leaves the page's own server, whatever a document asks for.
    await context.route(
      (url) => !url.href.startsWith(served.url),
      (route) => (page.foreignRequests.push(route.request().url()), route.abort()),
    );
    test.after(async () => {
      await context.close();
      assert.deepEqual(page.errors, []);
    });
    await page.tab.goto(served.url);
    await page.bob.text.waitFor();
    if (file) await page.open(file);
    return page;
  };
}

export class EditorPage {
  readonly ann: Member;
  readonly bob: Member;
  readonly errors: string[] = [];
  readonly foreignRequests: string[] = [];

  constructor(readonly tab: Page) {
    [this.ann, this.bob] = [new Member(tab, 0, "Ann"), new Member(tab, 1, "Bob")];
    tab.on("pageerror", (error) => this.errors.push(error.stack ?? error.message));
    tab.on("dialog", (dialog) => void dialog.accept());
  }

  async choose(button: Locator, name: string, mimeType: string, buffer: Buffer): Promise<void> {
    const [chooser] = await Promise.all([this.tab.waitForEvent("filechooser"), button.click()]);
    await chooser.setFiles({ name, mimeType, buffer });
  }

  /** Waits until the page has opened the file or refused it, whatever it showed before. */
  async open(file: Buffer, name = "test.odt"): Promise<void> {
    const before = await this.tab.evaluateHandle(() => ({
      members,
      notice: document.getElementById("notice")!.firstChild,
    }));
    await this.choose(this.tab.getByRole("button", { name: "Open…" }).first(), name, "application/octet-stream", file);
    await this.tab.waitForFunction(
      (before) => members !== before.members || document.getElementById("notice")!.firstChild !== before.notice,
      before,
    );
  }

  async download(): Promise<Buffer> {
    const [download] = await Promise.all([this.tab.waitForEvent("download"), this.tab.locator("#download").click()]);
    return readFile(await download.path());
  }

  /** Checks that each pane shows the text and the labels that its engine has. */
  async agrees(): Promise<void> {
    for (const member of [this.ann, this.bob]) {
      const { shown, engine } = await this.tab.evaluate(readBoth, member.index);
      assert.deepEqual(shown, engine);
    }
  }

  /** Checks that both panes show these paragraphs, each after its label. */
  async shows(...expected: string[]): Promise<void> {
    assert.deepEqual([await this.ann.lines(), await this.bob.lines()], [expected, expected]);
    await this.agrees();
  }
}

export class Member {
  readonly column: Locator;
  readonly text: Locator;

  constructor(
    private readonly tab: Page,
    readonly index: number,
    readonly name: string,
  ) {
    this.column = tab.locator(".member").nth(index);
    this.text = this.column.locator(".lychgate");
  }

  async lines(): Promise<string[]> {
    return (await this.tab.evaluate(readBoth, this.index)).shown;
  }

  /** Puts the caret into a paragraph, which in a long document also lays it out. */
  async reach(text: string): Promise<void> {
    await this.tab.evaluate(
      ([index, text]) => {
        const { view } = members[index]!;
        const paragraph = [...view.dom.querySelectorAll("p")].find(({ textContent }) => textContent.includes(text))!;
        const { doc, selection, tr } = view.state;
        const caret = (selection.constructor as typeof Selection).near(doc.resolve(view.posAtDOM(paragraph, 0)));
        view.dispatch(tr.setSelection(caret));
      },
      [this.index, text] as const,
    );
  }

  /** Clicks into a paragraph, and goes to the end of the line. */
  async clickAtEndOf(text: string): Promise<void> {
    await this.text.locator("p, h1, h2").filter({ hasText: text }).first().click();
    await this.#settle();
    await this.press("End");
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.tab.keyboard.press(key);
  }

  type(text: string): Promise<void> {
    return this.tab.keyboard.type(text);
  }

  /** Gives the pane the focus back, with its selection as it was. */
  async focus(): Promise<void> {
    await this.tab.evaluate((index) => members[index]!.view.focus(), this.index);
    await this.#settle();
  }

  /** For 200 ms after it gets the focus, ProseMirror takes a jump to the document's start for the browser's mistake. */
  #settle(): Promise<void> {
    return this.tab.evaluate(() => new Promise((resolve) => setTimeout(resolve, 201)));
  }

  tool(name: string): Locator {
    return this.column.getByRole("button", { name, exact: true });
  }

  /** Chooses an item of one of the toolbar's menus. */
  async pick(menu: string, item: string): Promise<void> {
    await this.tool(menu).click();
    await this.column.getByRole("menu", { name: menu, exact: true }).getByLabel(item, { exact: true }).click();
  }

  /** Drags the pointer from the middle of one text to that of another. */
  async drag(from: string, to: string): Promise<void> {
    await this.text.getByText(from, { exact: true }).hover();
    await this.tab.mouse.down();
    const { x, y, width, height } = (await this.text.getByText(to, { exact: true }).boundingBox())!;
    await this.tab.mouse.move(x + width / 2, y + height / 2, { steps: 4 });
    await this.tab.mouse.up();
  }

  /** The text that is painted as selected, which must be what the engine has selected. */
  async highlighted(): Promise<string> {
    const { shown, engine } = await this.tab.evaluate(readSelections, this.index);
    assert.equal(shown, engine);
    return shown;
  }

  setOnline(isOnline: boolean): Promise<void> {
    return this.column.locator("[role=switch]").setChecked(isOnline);
  }

  /** Edits without taking the focus, as a member at another computer does. */
  async apply(operation: Operation): Promise<void> {
    await this.tab.evaluate(([index, json]) => members[index]!.editor.apply(JSON.parse(json) as Operation), [
      this.index,
      JSON.stringify(operation),
    ] as const);
  }

  xml(): Promise<string> {
    return this.tab.evaluate((index) => members[index]!.editor.document.xml(), this.index);
  }

  styleOf(text: string, property: string): Promise<string> {
    return this.text
      .getByText(text, { exact: true })
      .first()
      .evaluate((element, name) => getComputedStyle(element).getPropertyValue(name), property);
  }

  async paste(data: Record<string, string>): Promise<void> {
    await this.text.evaluate((element, data) => {
      const clipboardData = new DataTransfer();
      for (const [type, content] of Object.entries(data)) clipboardData.setData(type, content);
      element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }, data);
  }
}

/** Runs in the page. The shown side is read from the browser's selection and from computed styles. */
function readSelections(index: number): { shown: string; engine: string } {
  const { editor, view } = members[index]!;
  document.dispatchEvent(new Event("selectionchange"));
  const range = getSelection()!.getRangeAt(0);
  const texts = document.createTreeWalker(view.dom, NodeFilter.SHOW_TEXT);
  let shown = "";
  for (let node; (node = texts.nextNode() as Text | null);) {
    const parent = node.parentElement!;
    if (parent.closest("[data-type]")) continue;
    if (parent.closest(".lychgate-selected")) {
      if (parent.closest(".lychgate-selected, .lychgate-aside")!.matches("td, th")) shown += node.data;
    } else if (range.intersectsNode(node) && !isUnpainted(parent)) {
      shown += node.data.slice(
        node === range.startContainer ? range.startOffset : 0,
        node === range.endContainer ? range.endOffset : undefined,
      );
    }
  }
  function isUnpainted(element: Element): boolean {
    const rules = [...document.styleSheets].flatMap((sheet) => [...sheet.cssRules]) as CSSStyleRule[];
    const hiding = rules.filter((rule) => rule.selectorText?.includes("::selection") && rule.style.backgroundColor);
    return hiding.some(({ selectorText }) => element.matches(selectorText.replace(/\*?::selection/g, "*")));
  }
  const { position, length } = editor.selection()!;
  const pieces = editor.document
    .selected(position, length)
    .ranges.flatMap(({ start, end }) => editor.document.pieces(start + 1, end + 1));
  return {
    shown,
    engine: pieces.map((piece) => (piece.type === "text" ? piece.text.replaceAll("\u2028", "") : "")).join(""),
  };
}

/** Runs in the page. The engine's side is read from its tree view, which the binding does not use. */
function readBoth(index: number): { shown: string[]; engine: string[] } {
  const { editor, view }: { editor: Editor; view: { dom: HTMLElement } } = members[index]!;
  const line = (label: string | undefined, text: string) =>
    label ? `${label.replace(/[\ue000-\uf8ff▪➢✓❖]/g, "•")} ${text}` : text;

  const spell = (node: Node): string => {
    if (!(node instanceof HTMLElement)) return node.textContent ?? "";
    if (node.dataset["type"]) return node.dataset["type"] === "object" ? "\ufffc" : "";
    if (node.tagName === "BR") return node.classList.contains("ProseMirror-trailingBreak") ? "" : "\u2028";
    return [...node.childNodes].map(spell).join("");
  };
  const paragraphs = [...view.dom.querySelectorAll<HTMLElement>("p, h1, h2, h3, h4, h5, h6")];

  const labels = editor.document.labels();
  const linesOf = (block: Block): string[] => {
    if (block.type === "table") return block.contents.flat(2).flatMap(linesOf);
    if (block.type === "container") return block.blocks.flatMap(linesOf);
    const text = block.runs
      .map((run) => (run.type === "text" ? run.text : run.type === "object" ? "\ufffc" : ""))
      .join("");
    return [
      line(labels.get(block.handle), text),
      ...block.runs.flatMap((run) => (run.type === "text" ? [] : run.content.blocks.flatMap(linesOf))),
    ];
  };
  return {
    shown: paragraphs.map((paragraph) => line(paragraph.dataset["label"], spell(paragraph))),
    engine: editor.document.blocks().flatMap(linesOf),
  };
}
