// A member of a Hocuspocus document, shaped as y-prosemirror shapes it. See `Typist` in typists.ts.

import { HocuspocusProvider, HocuspocusProviderWebsocket } from "@hocuspocus/provider";
import { WebSocket } from "ws";
import * as Y from "yjs";

export async function join(address, name, person, onKey) {
  const document = new Y.Doc();
  const websocketProvider = new HocuspocusProviderWebsocket({ url: `ws://${address}`, WebSocketPolyfill: WebSocket });
  const provider = new HocuspocusProvider({ websocketProvider, name, document });
  provider.attach();
  await new Promise((resolve) => provider.on("synced", resolve));
  provider.setAwarenessField("user", { name: person });

  const body = document.getXmlFragment("prosemirror");
  const text = new Y.XmlText();
  // A client's clock counts its paragraph and that paragraph's text first, and then its keys.
  const CLOCK_OF_FIRST_KEY = 2;
  document.on("afterTransaction", ({ local, beforeState, afterState }) => {
    if (local) return;
    for (const [client, end] of afterState) {
      const start = Math.max(beforeState.get(client) ?? 0, CLOCK_OF_FIRST_KEY);
      for (let clock = start; clock < end; clock++) onKey(client, clock - CLOCK_OF_FIRST_KEY);
    }
  });
  return {
    id: document.clientID,
    startParagraph() {
      const paragraph = new Y.XmlElement("paragraph");
      paragraph.insert(0, [text]);
      body.push([paragraph]);
      const caret = Y.createRelativePositionFromTypeIndex(text, 0);
      provider.setAwarenessField("cursor", { anchor: caret, head: caret });
    },
    press: (key) => text.insert(text.length, key),
    text: () => body.toString(),
  };
}
