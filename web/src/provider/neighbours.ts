// The other providers of a browser: one that is just closing in this page, and those of other tabs.

const CHANNEL = "lychgate sign-out";

interface Closing {
  scope: string;
  /** Stops its attempt to deliver, if the browser keeps its work. */
  hurry(): void;
  done: Promise<unknown>;
}

const closings = new Set<Closing>();

export function noteClosing(closing: Closing): void {
  closings.add(closing);
  const forget = () => closings.delete(closing);
  closing.done.then(forget, forget);
}

/** A provider that follows another at once, as in React's strict mode, carries on with its stored editor. */
export async function afterClosings(scope: string): Promise<void> {
  const earlier = [...closings].filter((closing) => closing.scope === scope);
  for (const closing of earlier) closing.hurry();
  await Promise.allSettled(earlier.map(({ done }) => done));
}

export function announceSignOut(person: string): void {
  const channel = new BroadcastChannel(CHANNEL);
  channel.postMessage(person);
  channel.close();
}

export function onSignOut(person: string, listener: () => void, signal: AbortSignal): void {
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = ({ data }) => data === person && listener();
  signal.addEventListener("abort", () => channel.close());
}
