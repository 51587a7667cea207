// Real-time collaboration and exact undo on OpenDocument text.

export { toBase64 } from "./boundary.js";
export type { DocumentView, ResolvedProperties, TableLayout } from "./document.js";
export { type ApplyOptions, type ChangeId, Editor, type FileFormat, type Permit } from "./editor.js";
export { LychgateError } from "./errors.js";
export type { Update } from "./inbox.js";
export { init } from "./init.js";
export { Past, type Signature, type Turn } from "./past.js";
export type { Answer } from "./query.js";
export { type Access, Sequencer } from "./sequencer.js";
export { runScript, Session } from "./session.js";
export type * from "./wasm/types.js";
