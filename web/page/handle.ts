// The handle at the corner of a selected picture, which resizes it.

import { edit } from "lychgate/prosemirror";
import { NodeSelection } from "prosemirror-state";
import type { EditorView } from "prosemirror-view";
import { element } from "./dom.js";
import { startOf } from "./tools/tool.js";

const HUNDREDTHS_OF_A_MILLIMETRE_A_PIXEL = 2540 / 96;
const LEAST_PIXELS = 12;

export class PictureHandle {
  /** The keyboard has the tool "Resize" instead. */
  readonly element = element("div", { class: "handle", hidden: "", "aria-hidden": "true" });

  constructor(private readonly view: () => EditorView) {
    this.element.onpointerdown = (event) => this.#drag(event);
  }

  #picture(): HTMLElement | undefined {
    const view = this.view();
    const { selection } = view.state;
    const isPicture = selection instanceof NodeSelection && selection.node.attrs["kind"] === "picture";
    return isPicture && view.editable ? (view.nodeDOM(selection.from) as HTMLElement) : undefined;
  }

  draw(): void {
    const picture = this.#picture()?.getBoundingClientRect();
    this.element.hidden = !picture;
    if (!picture) return;
    const sheet = this.element.parentElement!.getBoundingClientRect();
    Object.assign(this.element.style, {
      left: `${picture.right - sheet.left}px`,
      top: `${picture.bottom - sheet.top}px`,
    });
  }

  #drag(start: PointerEvent): void {
    const [handle, picture] = [this.element, this.#picture()];
    if (!picture) return;
    start.preventDefault();
    handle.setPointerCapture(start.pointerId);
    const [{ width }, own] = [picture.getBoundingClientRect(), picture.style.width];
    const widthAt = ({ clientX }: PointerEvent) => Math.max(LEAST_PIXELS, width + clientX - start.clientX);
    handle.onpointermove = (event) => {
      picture.style.width = `${widthAt(event)}px`;
      this.draw();
    };
    handle.onpointerup = handle.onpointercancel = (event) => {
      handle.onpointermove = handle.onpointerup = handle.onpointercancel = null;
      picture.style.width = own;
      const [view, next] = [this.view(), Math.round(widthAt(event) * HUNDREDTHS_OF_A_MILLIMETRE_A_PIXEL)];
      if (event.type === "pointerup" && event.clientX !== start.clientX && this.#picture() === picture)
        edit((steps) => ({ optype: "UpdateImage", position: startOf(steps), width: next }))(
          view.state,
          view.dispatch,
          view,
        );
      this.draw();
    };
  }
}
