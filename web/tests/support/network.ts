import type { Editor, Sequencer } from "lychgate";

/** Carries messages until all is quiet. Returns the log's new records. */
export function exchange(sequencer: Sequencer, ...editors: Editor[]): Buffer {
  const log: Uint8Array[] = [];
  for (let isBusy = true; isBusy;) {
    isBusy = false;
    for (const editor of editors) {
      for (let message; (message = editor.pollMessage()); isBusy = true) sequencer.receive(editor.member, message);
      const stored = sequencer.pollLog();
      if (stored) {
        log.push(stored.records);
        sequencer.confirmStored(stored.revision);
      }
      for (let message; (message = sequencer.pollMessage(editor.member)); isBusy = true) editor.receive(message);
    }
  }
  return Buffer.concat(log);
}
