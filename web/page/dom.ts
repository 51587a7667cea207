/** An element with attributes and children. Strings among the children stay text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Runs `draw` once before the next frame, however often the result is called. */
export function oncePerFrame(draw: () => void): { (): void; cancel(): void } {
  let frame: number | undefined;
  const request = () =>
    void (frame ??= requestAnimationFrame(() => {
      frame = undefined;
      draw();
    }));
  return Object.assign(request, { cancel: () => cancelAnimationFrame(frame ?? 0) });
}

/** Asks for a line of text. The answer is undefined if the writer cancels. */
export function ask(label: string, value = ""): Promise<string | undefined> {
  const input = element("input", { type: "text", value, size: "40" });
  const cancel = element("button", { type: "button" }, "Cancel");
  const buttons = element("p", {}, element("button", { value: "ok" }, "OK"), cancel);
  const form = element("form", { method: "dialog" }, element("label", {}, label, input), buttons);
  const dialog = document.body.appendChild(element("dialog", { "aria-label": label }, form));
  cancel.onclick = () => dialog.close();
  dialog.showModal();
  input.select();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "ok" ? input.value : undefined);
    };
  });
}
