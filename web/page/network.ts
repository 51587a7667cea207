// A sequencer in the page, and lines to it that can be cut.

import type { Editor, Sequencer } from "lychgate";

export class Network {
  readonly #online = new Set<Editor>();
  #isDue = false;

  constructor(readonly sequencer: Sequencer) {}

  add(editor: Editor): void {
    editor.on("send", () => this.#exchangeSoon());
    this.setOnline(editor, true);
  }

  setOnline(editor: Editor, isOnline: boolean): void {
    if (isOnline) {
      this.#online.add(editor);
      editor.reconnect();
    } else {
      this.#online.delete(editor);
      this.sequencer.disconnect(editor.member);
      this.#exchangeSoon();
    }
  }

  close(): void {
    this.#online.clear();
    this.sequencer.free();
  }

  #exchangeSoon(): void {
    if (!this.#isDue) queueMicrotask(() => this.#exchange());
    this.#isDue = true;
  }

  /** One round. Whatever a member receives asks for the next. */
  #exchange(): void {
    this.#isDue = false;
    if (this.#online.size === 0) return;
    const { sequencer } = this;
    for (const editor of this.#online) {
      for (let message; (message = editor.pollMessage());) sequencer.receive(editor.member, message);
    }
    const log = sequencer.pollLog();
    if (log) sequencer.confirmStored(log.revision);
    for (const editor of this.#online) {
      for (let message; (message = sequencer.pollMessage(editor.member));) editor.receive(message);
    }
  }
}
