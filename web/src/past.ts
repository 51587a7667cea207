// The document as it was, from a sequencer's older snapshot and the log, which the host keeps.

import { bytes, count, fromJson, string, toJson } from "./boundary.js";
import { DocumentView } from "./document.js";
import { LychgateError } from "./errors.js";
import { engine } from "./init.js";
import type * as Engine from "./wasm/engine.js";
import type { ChangeKind } from "./wasm/types.js";

/** The name that a difference gives to a member's changes. */
export interface Signature {
  member: number;
  name: string;
  /** Such as `2025-03-01T09:30:00Z`. */
  date?: string;
  /** The revision from which it holds, until the member's next signature. */
  from?: number;
}

/** The changes that one member made in a row, between two revisions. */
export interface Turn {
  author: number;
  first: number;
  last: number;
  changes: number;
  kinds: ChangeKind[];
}

const engines = new WeakMap<Past, Engine.Past>();

/** For the editor. The package does not export it. */
export function engineOf(past: Past): Engine.Past {
  const inner = engines.get(past);
  if (!inner) throw new LychgateError("invalidArgument", "expected a past revision that is not freed");
  return inner;
}

/** A document at one revision. It can be read and saved, and nothing changes it. */
export class Past {
  readonly revision: number;
  readonly document: DocumentView;

  private constructor(inner: Engine.Past, revision: number) {
    engines.set(this, inner);
    this.revision = revision;
    this.document = new DocumentView(inner);
  }

  /** The snapshot must be no newer than the revision. The nearer it is, the less of the log is replayed. */
  static open(snapshot: Uint8Array, log: Uint8Array, revision: number): Past {
    return new Past(engine().Past.open(bytes(snapshot), bytes(log), count(revision)), revision);
  }

  /** Opens `revision` so that all which happened after `since` is a suggestion. It saves as tracked changes. */
  static difference(
    snapshot: Uint8Array,
    log: Uint8Array,
    since: number,
    revision: number,
    signatures: Signature[] = [],
  ): Past {
    const names = toJson(signatures);
    return new Past(
      engine().Past.difference(bytes(snapshot), bytes(log), count(since), count(revision), names),
      revision,
    );
  }

  /** The revisions that can be opened. */
  static kept(snapshot: Uint8Array, log: Uint8Array): { oldest: number; newest: number } {
    const [oldest, newest] = fromJson<[number, number]>(engine().Past.kept(bytes(snapshot), bytes(log)));
    return { oldest, newest };
  }

  /** Who made them, the oldest first. */
  static turns(snapshot: Uint8Array, log: Uint8Array): Turn[] {
    return fromJson(engine().Past.turns(bytes(snapshot), bytes(log)));
  }

  save(format: "odt" | "ott" | "fodt" = "odt"): Uint8Array {
    return engineOf(this).save(string(format));
  }

  /** The bytes of a picture or another part, by the path that the document refers to it with. */
  part(path: string): Uint8Array | undefined {
    return engineOf(this).part(string(path));
  }

  /** Frees its memory now, and not when it is collected. It cannot be used afterwards. */
  free(): void {
    engines.get(this)?.free();
    engines.delete(this);
  }
}
