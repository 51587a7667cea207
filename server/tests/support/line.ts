// The way from a member to a server, which can be cut, slowed down, or led to another server.

import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

export class Line {
  address = "";
  /** How many WebSockets were asked for. */
  sockets = 0;
  bytesPerSecond = Infinity;
  #isCut = false;
  readonly #open = new Set<Socket>();

  private constructor(public server: { address: string }) {}

  static async to(server: { address: string }): Promise<Line> {
    const line = new Line(server);
    const listener = createServer((near) => {
      const far = connect(Number(line.server.address.split(":")[1]), "127.0.0.1");
      void line.#carry(near, far);
      void line.#carry(far, near);
    });
    await once(listener.listen(0, "127.0.0.1").unref(), "listening");
    line.address = `127.0.0.1:${(listener.address() as AddressInfo).port}`;
    return line;
  }

  url(document: string): string {
    return `http://${this.address}/documents/${document}`;
  }

  /** While it is cut, the page loads but no WebSocket gets through. */
  cut(): void {
    this.#isCut = true;
    for (const socket of this.#open) socket.destroy();
  }

  mend(): void {
    this.#isCut = false;
  }

  async #carry(from: Socket, to: Socket): Promise<void> {
    this.#open.add(from.unref().on("error", () => {}));
    try {
      for await (const data of from as AsyncIterable<Buffer>) {
        const asksForSocket = /^GET \S+\/socket/.test(data.toString("latin1", 0, 300));
        this.sockets += Number(asksForSocket);
        if (asksForSocket && this.#isCut) break;
        if (this.bytesPerSecond < Infinity) await sleep((1000 * data.length) / this.bytesPerSecond);
        to.write(data);
      }
    } catch {
      // A broken side ends the other, as a closed one does.
    }
    to.end();
    this.#open.delete(from);
  }
}
