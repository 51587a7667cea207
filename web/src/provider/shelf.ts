// Editors in IndexedDB. Each is used by one tab at a time, which holds a Web Lock on it.

import type { Permit } from "../editor.js";

const DATABASE = "lychgate";
const VERSION = 1;
/** How long a tab may take to let go of its editor when its person signs out. */
const SIGN_OUT_TIME = 2000;

/** A stored editor. Its snapshot and the pieces of its journal are the parts under its id, in order. */
export interface Entry {
  id: string;
  /** The document's address and the person. */
  scope: string;
  ticket: string;
  hasUnsentWork: boolean;
  /** Whether the member has ever edited. An entry that does not say counts as if they had. */
  hasWritten?: boolean;
  /** The server has proved to lack edits that it had acknowledged. */
  isLost?: boolean;
  /** What the last token allowed. */
  permit?: Permit;
}

export const scopeOf = (url: URL, person: string) => `${url.href} ${person}`;
export const holdsOnlyCopy = (entry: Entry) => entry.hasUnsentWork || entry.isLost === true;

/** An entry, and the means to let other tabs have it. */
export interface Held extends Grip {
  entry: Entry;
}

interface Grip {
  release: () => void;
  /** Settles once another provider can take the lock, which is a while after `release`. */
  released: Promise<unknown>;
}

export class Shelf {
  private constructor(
    private readonly database: IDBDatabase,
    private readonly scope: string,
  ) {}

  /** Undefined where there is no IndexedDB or no Web Locks: in Node, and on pages that are no secure context. */
  static async open(scope: string): Promise<Shelf | undefined> {
    if (typeof indexedDB === "undefined" || !globalThis.navigator?.locks) return undefined;
    const opening = indexedDB.open(DATABASE, VERSION);
    opening.onupgradeneeded = () => {
      opening.result.createObjectStore("entries", { keyPath: "id" }).createIndex("scope", "scope");
      opening.result.createObjectStore("parts");
    };
    const database = await result<IDBDatabase>(opening);
    database.onversionchange = () => database.close();
    return new Shelf(database, scope);
  }

  close(): void {
    this.database.close();
  }

  /** Takes the entries that no tab is using, one by one, those with unsent work first. */
  async *unused(own?: Entry): AsyncGenerator<Held> {
    const entries = await result<Entry[]>(this.#read("entries").index("scope").getAll(this.scope));
    for (const { id } of entries.sort((a, b) => Number(holdsOnlyCopy(b)) - Number(holdsOnlyCopy(a)))) {
      // A provider that closes meanwhile would otherwise take its own entry back, and keep it from its successor.
      const grip = id === own?.id ? undefined : await lock(id);
      if (!grip) continue;
      let entry: Entry | undefined;
      try {
        // Another tab may have changed or removed it before the lock was ours.
        entry = await result<Entry | undefined>(this.#read("entries").get(id));
      } finally {
        if (!entry) grip.release();
      }
      if (entry) yield { entry, ...grip };
    }
  }

  /** A person's entries, of all documents. */
  async entriesOf(person: string): Promise<Entry[]> {
    const entries = await result<Entry[]>(this.#read("entries").getAll());
    return entries.filter(({ scope }) => scope.slice(scope.indexOf(" ") + 1) === person);
  }

  /** Removes an entry once its tab has let go of it. One that is frozen is not waited for. */
  async takeAway(entry: Entry): Promise<void> {
    const signal = AbortSignal.timeout(SIGN_OUT_TIME);
    await navigator.locks.request(lockName(entry.id), { signal }, () => {}).catch(() => {});
    await this.remove(entry);
  }

  async create(ticket: string): Promise<Held> {
    const entry = { id: crypto.randomUUID(), scope: this.scope, ticket, hasUnsentWork: false, hasWritten: false };
    return { entry, ...(await lock(entry.id))! };
  }

  /** The parts up to the first whose write failed. */
  async parts({ id }: Entry): Promise<Uint8Array[]> {
    const store = this.#read("parts");
    const [keys, parts] = await Promise.all([
      result<[string, number][]>(store.getAllKeys(partsOf(id))),
      result<Uint8Array[]>(store.getAll(partsOf(id))),
    ]);
    return parts.filter((_, index) => keys[index]![1] === index);
  }

  /** Part 0 replaces all that were there. Writes take effect in the order of the calls. */
  write(entry: Entry, index: number, part: Uint8Array): Promise<void> {
    return this.#change((entries, parts) => {
      entries.put(entry);
      if (index === 0) parts.delete(partsOf(entry.id));
      // After a snapshot that failed, a piece of its journal must not replace one of the old.
      parts.add(part, [entry.id, index]);
    });
  }

  update(entry: Entry): Promise<void> {
    return this.#change((entries) => entries.put(entry));
  }

  remove({ id }: Entry): Promise<void> {
    return this.#change((entries, parts) => {
      entries.delete(id);
      parts.delete(partsOf(id));
    });
  }

  #read(store: string): IDBObjectStore {
    return this.database.transaction(store).objectStore(store);
  }

  #change(change: (entries: IDBObjectStore, parts: IDBObjectStore) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      const transaction = this.database.transaction(["entries", "parts"], "readwrite", { durability: "strict" });
      transaction.oncomplete = () => resolve();
      transaction.onabort = () => reject(transaction.error ?? new Error("IndexedDB gave a write up"));
      change(transaction.objectStore("entries"), transaction.objectStore("parts"));
      // Otherwise the commit waits for a later task, which a closing tab never runs.
      transaction.commit();
    });
  }
}

const lockName = (id: string) => `${DATABASE} ${id}`;

function partsOf(id: string): IDBKeyRange {
  return IDBKeyRange.bound([id, 0], [id, Infinity]);
}

function result<T>(request: IDBRequest): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result as T);
    request.onerror = () => reject(request.error!);
  });
}

/** Gives the means to release the lock, or undefined if it is taken. */
function lock(id: string): Promise<Grip | undefined> {
  return new Promise((resolve, reject) => {
    const hold = (granted: Lock | null) =>
      granted ? new Promise<void>((release) => resolve({ release, released })) : resolve(undefined);
    const released: Promise<unknown> = navigator.locks.request(lockName(id), { ifAvailable: true }, hold).catch(reject);
  });
}
