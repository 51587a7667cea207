// Who listens to an editor.

import type { LychgateError } from "./errors.js";
import type { Update } from "./inbox.js";

export interface EditorEvents {
  /** The document or a selection has changed. The updates lead up to the document as it is during the call. */
  updates: (updates: readonly Update[]) => void;
  /** There may be something for `pollJournal` and `pollMessage`. */
  send: () => void;
  /** A message that was held back has failed. Without a listener, the release throws. */
  error: (error: LychgateError) => void;
}

/** Each has a queue of its own, so that one which edits cannot put the document ahead of what the next is told. */
interface Watcher {
  listener: EditorEvents["updates"];
  queue: readonly Update[];
}

const NONE: readonly Update[] = [];

export class Listeners {
  watchers: Watcher[] = [];
  send: EditorEvents["send"][] = [];
  error: EditorEvents["error"][] = [];

  /** Returns how to remove the listener. The lists are replaced, so that this is safe during a call. */
  add<Name extends keyof EditorEvents>(name: Name, listener: EditorEvents[Name]): () => void {
    if (name === "updates") {
      const watcher = { listener: listener as EditorEvents["updates"], queue: NONE };
      this.watchers = [...this.watchers, watcher];
      return () => {
        watcher.queue = NONE;
        this.watchers = this.watchers.filter((other) => other !== watcher);
      };
    }
    const lists = this as Record<"send" | "error", unknown[]>;
    const list: "send" | "error" = name;
    lists[list] = [...lists[list], listener];
    return () => void (lists[list] = lists[list].filter((other) => other !== listener));
  }

  /** A listener that throws keeps no other from being told. */
  tell(updates: readonly Update[]): void {
    if (updates.length > 0) {
      for (const watcher of this.watchers)
        watcher.queue = watcher.queue === NONE ? updates : watcher.queue.concat(updates);
    }
    let failure: { error: unknown } | undefined;
    for (const watcher of this.watchers) {
      const { listener, queue } = watcher;
      watcher.queue = NONE;
      try {
        if (queue !== NONE) listener(queue);
      } catch (error) {
        failure ??= { error };
      }
    }
    for (const listener of this.send) listener();
    if (failure) throw failure.error;
  }
}
