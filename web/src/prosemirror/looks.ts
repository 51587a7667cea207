// One CSS class for each format in use. When a style changes, the rules change and the document stays as it is.

import type { Css } from "./css.js";

let sheets = 0;

export class Looks {
  readonly #prefix = `lychgate-${sheets++}-`;
  readonly #looks = new Map<string, { name: string; resolve: () => Css }>();
  #sheet: CSSStyleSheet | undefined;

  /** The class for `key`. `resolve` is asked once, and again after each change to the styles. */
  classOf(key: string, resolve: () => Css): string {
    let look = this.#looks.get(key);
    if (!look) {
      this.#looks.set(key, (look = { name: this.#prefix + this.#looks.size, resolve }));
      this.#addRule(look.name, resolve);
    }
    return look.name;
  }

  /** The class for a `key` that tells the whole look, whatever becomes of the styles. `make` is asked once, now. */
  fixedClassOf(key: string, make: () => Css): string {
    const known = this.#looks.get(key);
    if (known) return known.name;
    const css = make();
    return this.classOf(key, () => css);
  }

  resolveAgain(): void {
    this.#sheet?.replaceSync("");
    for (const { name, resolve } of this.#looks.values()) this.#addRule(name, resolve);
  }

  /** Puts the rules into a page, and returns how to take them out. */
  attach(root: Document | ShadowRoot): () => void {
    const sheet = (this.#sheet = new (root.ownerDocument ?? root).defaultView!.CSSStyleSheet());
    this.resolveAgain();
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
    return () => {
      root.adoptedStyleSheets = root.adoptedStyleSheets.filter((other) => other !== sheet);
      this.#sheet = undefined;
    };
  }

  #addRule(name: string, resolve: () => Css): void {
    if (!this.#sheet) return;
    const index = this.#sheet.insertRule(`.lychgate .${name} {}`, this.#sheet.cssRules.length);
    const { style } = this.#sheet.cssRules[index] as CSSStyleRule;
    for (const [property, value] of Object.entries(resolve())) if (value) style.setProperty(property, value);
  }
}
