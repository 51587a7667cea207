// Makes a ProseMirror view the face of an `Editor`.

export { isRemote, originOf } from "./binding.js";
export * from "./commands.js";
export { linkAddress } from "./links.js";
export { createState, type StateOptions } from "./plugin.js";
export { positionAt, stepAt } from "./positions.js";
export { schema } from "./schema.js";
export type { Steps } from "./selection.js";
export { viewport } from "./viewport.js";
