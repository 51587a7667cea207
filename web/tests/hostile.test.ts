// A document's text, styles and links stay data.

import assert from "node:assert/strict";
import { test } from "node:test";
import { flatFile, paragraphs } from "./support/files.js";
import { useEditorPage } from "./support/page.js";

const openPage = useEditorPage();

/** Requests for it are caught inside the browser. */
const ELSEWHERE = "http://localhost:8/elsewhere";
const MARKUP = `"><img id=injected src=${ELSEWHERE} onerror=alert(1)>`;
const ESCAPED = MARKUP.replace(/[<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const picture = (href: string) =>
  `<draw:frame text:anchor-type="as-char" svg:width="6cm" svg:height="2cm"><draw:image xlink:href="${href}"/><svg:desc>${ESCAPED}</svg:desc></draw:frame>`;

test("markup in text, names, labels, fields and comments is shown as text", async (t) => {
  const styles = `<text:list-style style:name="L"><text:list-level-style-number text:level="1" style:num-prefix="${ESCAPED}" style:num-format="1"/></text:list-style>`;
  const comment = `<office:annotation><dc:creator>${ESCAPED}</dc:creator>${paragraphs(ESCAPED)}</office:annotation>`;
  const body = `<text:list text:style-name="L"><text:list-item><text:p text:style-name="${ESCAPED}">${ESCAPED}</text:p></text:list-item></text:list>
    ${paragraphs(`<text:title>${ESCAPED}</text:title>${picture("missing.png")}${comment}`)}`;
  const page = await openPage(t);
  await page.open(flatFile(body, styles), "<img id=injected>.odt");
  await page.tab.evaluate((name) => members[1]!.editor.setPresence({ name }), MARKUP);
  await page.bob.focus();
  await page.bob.apply({ optype: "AddStyle", family: "paragraph", styleName: MARKUP });
  await page.bob.apply({ optype: "Type", position: 0, text: MARKUP });
  await page.bob.apply({ optype: "RemoveText", position: 0, length: MARKUP.length });
  await page.bob.column.locator("del").getByText(MARKUP).waitFor();
  await page.ann.column.getByLabel("Paragraph style").focus();
  await page.shows(`${MARKUP}1 ${MARKUP}`, "\ufffc\ufffc", MARKUP);
  assert.equal(await page.ann.text.locator(".lychgate-caret").getAttribute("data-name"), MARKUP);
  assert.deepEqual([await page.tab.locator("#injected").count(), page.foreignRequests], [0, []]);
});

test("a style can neither name an address nor add a rule", async (t) => {
  const attack = `red; background: url(${ELSEWHERE}) } body { display: none`;
  const properties = ["fo:color", "fo:background-color", "fo:font-family", "fo:font-size", "style:font-name"].map(
    (name) => `${name}="${attack}"`,
  );
  const styles = `<style:style style:name="P" style:family="paragraph"><style:paragraph-properties fo:border="1pt solid url(${ELSEWHERE})"
    fo:margin-top="-900cm"/><style:text-properties ${properties.join(" ")}/></style:style>`;
  const page = await openPage(t, flatFile(`<text:p text:style-name="P">styled</text:p>`, styles));
  const rules = await page.tab.evaluate(() =>
    document.adoptedStyleSheets
      .flatMap((sheet) => [...sheet.cssRules] as CSSStyleRule[])
      .map(({ selectorText, style }) => [selectorText, style.backgroundImage, style.marginTop]),
  );
  assert.equal(rules.length, 2);
  for (const [selector, ...values] of rules)
    assert.deepEqual([/^\.lychgate \.lychgate-[\d-]+$/.test(selector!), values], [true, ["", "0pt"]]);
  assert.deepEqual([await page.ann.styleOf("styled", "color"), page.foreignRequests], ["rgb(0, 0, 0)", []]);
});

test("only a link that navigates has an address, from a file or from a paste", async (t) => {
  const links = [
    "javascript:alert(1)",
    " JaVa&#9;Script:alert(1)",
    "data:text/html,&lt;script>alert(1)&lt;/script>",
    "vbscript:x",
    "https://example.org/",
  ];
  const page = await openPage(
    t,
    flatFile(paragraphs(...links.map((href) => `<text:a xlink:href="${href}">link</text:a>`), "end")),
  );
  await page.ann.clickAtEndOf("end");
  await page.ann.paste({
    "text/html": `<script>alert(1)</script><a href="javascript:alert(1)" onclick="alert(1)">ed</a>`,
  });
  await page.shows("link", "link", "link", "link", "link", "ended");
  const addresses = await page.bob.text
    .locator("[href], [onclick], script")
    .evaluateAll((all) => all.map((link) => link.getAttribute("href")));
  assert.deepEqual(addresses, ["https://example.org/"]);
});

test("a remote picture is fetched only when the reader asks, from a file or from a paste", async (t) => {
  const page = await openPage(t, flatFile(paragraphs(picture(`${ELSEWHERE}/file.png`), "end")));
  await page.ann.clickAtEndOf("end");
  await page.ann.paste({ "text/html": `<img src="${ELSEWHERE}/pasted.png" width=200 height=50>`, "text/plain": " " });
  const buttons = page.bob.text.getByRole("button", { name: "Load picture from localhost:8" });
  assert.deepEqual(
    [await buttons.count(), await page.tab.locator("img[src]").count(), page.foreignRequests],
    [2, 0, []],
  );
  await Promise.all([page.tab.waitForEvent("requestfailed"), buttons.first().click()]);
  assert.deepEqual(page.foreignRequests, [`${ELSEWHERE}/file.png`]);
});
