// Makes a ProseMirror view the face of an `Editor`.

export type { Steps } from "./binding.js";
export * from "./commands.js";
export { createState, type StateOptions } from "./plugin.js";
export { positionAt, stepAt } from "./positions.js";
export { schema } from "./schema.js";
