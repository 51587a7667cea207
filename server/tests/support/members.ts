// Members for the tests: whole ones on the provider, and bare sockets that do only what they are told.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { Editor, init } from "lychgate";
import { Provider, type ProviderOptions } from "lychgate/provider";
import { WebSocket } from "ws";
import { endAll, type Server, token, until } from "./programs.js";

await init();

const providers = new Set<Provider>();

export async function endMembers(): Promise<void> {
  await Promise.all([...providers].map((provider) => provider.close({ timeout: 0 })));
  providers.clear();
}

export async function endEverything(): Promise<void> {
  await endMembers();
  await endAll();
}

export function provide(options: ProviderOptions): Provider {
  const provider = new Provider({ WebSocket, longestWait: 500, ...options });
  providers.add(provider);
  return provider;
}

export class Member {
  #socket: WebSocket | undefined;
  #isUnplugged = false;
  editor!: Editor;
  provider!: Provider;

  /** `route` stands for a load balancer: it names a server for each connection. */
  static async join(route: Server | (() => Server), document: string, options: Partial<ProviderOptions> = {}) {
    const member = new Member();
    const pick = typeof route === "function" ? route : () => route;
    function Routed(url: URL, protocols: string[]) {
      if (member.#isUnplugged) throw new Error("unplugged");
      url.host = pick().address;
      return (member.#socket = new WebSocket(url, protocols));
    }
    const renew = () => token(document);
    member.provider = provide({ url: pick().url(document), token: renew, WebSocket: Routed, ...options });
    await until("a member has joined", () => ["online", "ended"].includes(member.provider.status.state));
    member.editor = await member.provider.ready;
    return member;
  }

  get text(): string {
    return this.editor.document.text();
  }

  type(text: string, position = this.editor.document.stepCount - 1): void {
    this.editor.apply({ optype: "Type", position, text });
  }

  async saved(): Promise<void> {
    await until("the edits are acknowledged", () => {
      assert.notEqual(this.provider.status.state, "ended", this.provider.status.error?.message);
      return this.editor.isAcknowledged;
    });
  }

  async sees(text: string): Promise<void> {
    await until(`a member sees ${text}`, () => this.text === text).catch(() => assert.equal(this.text, text));
  }

  async online(): Promise<void> {
    await until("a member is online", () => this.provider.status.state === "online");
  }

  /** Gives the error's code. */
  async ended(): Promise<string | undefined> {
    await until("the provider ends", () => this.provider.status.state === "ended");
    return this.provider.status.error?.code;
  }

  unplug(): void {
    this.#isUnplugged = true;
    this.#socket?.terminate();
  }

  plugIn(): void {
    this.#isUnplugged = false;
  }
}

export class BareSocket {
  readonly socket: WebSocket;
  readonly messages: Buffer[] = [];
  #closed: { code: number; reason: string } | undefined;

  constructor(server: Server, document: string, bearer: string | undefined, query = "", options = {}) {
    const protocols = bearer ? ["lychgate.1", `bearer.${bearer}`] : ["lychgate.1"];
    this.socket = new WebSocket(`ws://${server.address}/documents/${document}/socket${query}`, protocols, options);
    this.socket.on("message", (message: Buffer) => this.messages.push(message));
    this.socket.on("error", (error) => (this.#closed ??= { code: 0, reason: error.message }));
    this.socket.on("close", (code, reason) => (this.#closed ??= { code, reason: String(reason) }));
  }

  closed(): Promise<{ code: number; reason: string }> {
    return until("the socket is closed", () => this.#closed);
  }

  async welcome(): Promise<{ member: number; ticket: string; snapshot: Buffer; query: string }> {
    await until("the server welcomes or refuses", () => this.messages[0] ?? this.#closed);
    assert.ok(this.messages[0], this.#closed?.reason);
    const welcome = JSON.parse(String(this.messages[0])) as { member: number; ticket: string; snapshotBytes: number };
    const snapshot = () => Buffer.concat(this.messages.slice(1));
    await until("the snapshot has come", () => snapshot().length >= welcome.snapshotBytes);
    return { ...welcome, snapshot: snapshot(), query: `?member=${welcome.member}&ticket=${welcome.ticket}` };
  }

  /** An editor that has caught up, and exchanges messages whenever it has some. */
  async editor(): Promise<Editor> {
    const { snapshot, member } = await this.welcome();
    const editor = Editor.join(snapshot, member);
    editor.on("send", () => {
      for (let message; (message = editor.pollMessage());) this.socket.send(message);
    });
    this.socket.on("message", (message: Buffer) => {
      try {
        editor.receive(message);
      } catch {
        // The close code that follows is what the tests look at.
      }
    });
    editor.reconnect();
    await once(this.socket, "message");
    return editor;
  }
}

export async function downloadText(server: Server, document: string): Promise<string> {
  const response = await server.request("GET", `/documents/${document}`, token(document, "reader", "read"));
  assert.equal(response.status, 200);
  const editor = Editor.open(await response.arrayBuffer(), 1);
  const text = editor.document.text();
  editor.free();
  return text;
}

/** Inserts a picture of about so many bytes, which do not compress. */
export function insertPicture(editor: Editor, bytes: number): void {
  const head = Buffer.from("89504e470d0a1a0a0000000d4948445200000001000000010802000000907753de", "hex");
  const data = Buffer.concat([head, randomBytes(bytes)]).toString("base64");
  editor.apply({ optype: "InsertImage", position: 0, data });
}
