// The test API: several members, one sequencer and a simulated network.

import { bytes, string, toJson } from "./boundary.js";
import type { FileFormat } from "./editor.js";
import { engine } from "./init.js";
import type * as Engine from "./wasm/engine.js";
import type { Operation } from "./wasm/types.js";

export type Reply = Record<string, unknown>;

const repliesOf = (output: string) => output.split("\n").flatMap((line) => (line ? [JSON.parse(line) as Reply] : []));

/** Plays a script of JSON lines, and returns what its steps print. It throws at the first step that fails. */
export function runScript(script: string, name = "script"): Reply[] {
  const player = new (engine().Player)();
  try {
    return repliesOf(player.run(string(name), string(script)));
  } finally {
    player.free();
  }
}

/** Nothing is delivered until a step says so. Each step returns the session, so that a test reads as a story. */
export class Session {
  readonly #player: Engine.Player = new (engine().Player)();

  private constructor() {}

  static fromXml(xml: string, members: string[]): Session {
    return new Session().#then({ optype: "Open", xml, members });
  }

  static open(file: Uint8Array | ArrayBuffer, members: string[]): Session {
    const session = new Session();
    session.#player.open(bytes(file), members.map(string));
    return session;
  }

  /** Plays any step of a script, and returns what it prints. */
  step(step: { optype: string } & Record<string, unknown>): Reply | undefined {
    return repliesOf(this.#player.run("step", toJson(step)))[0];
  }

  #then(step: Parameters<Session["step"]>[0]): this {
    this.step(step);
    return this;
  }

  edit(memberid: string, operation: Operation): this {
    return this.#then({ ...operation, memberid });
  }

  undo(memberid: string): this {
    return this.#then({ optype: "Undo", memberid });
  }

  redo(memberid: string): this {
    return this.#then({ optype: "Redo", memberid });
  }

  /** Hands the sequencer what a member can send. The order of sending is the order of history. */
  send(memberid: string): this {
    return this.#then({ optype: "Send", memberid });
  }

  /** Delivers one message to a member. */
  receive(memberid: string): this {
    return this.#then({ optype: "Receive", memberid });
  }

  /** Sends and delivers until nothing is under way. */
  sync(): this {
    return this.#then({ optype: "Sync" });
  }

  /** Checks one member's document, or all members'. */
  expect(expected: { text?: string; xml?: string; labels?: (string | null)[] }, memberid?: string): this {
    return this.#then({ optype: "Expect", ...expected, memberid });
  }

  save(member: string, format: FileFormat = "odt"): Uint8Array {
    return this.#player.save(string(member), string(format));
  }
}
