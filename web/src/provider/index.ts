// Connects an editor to lychgate-server, and keeps its work in the browser until the server has it.

export type { Closed, CloseOptions, ProviderOptions, Status } from "./options.js";
export { Provider } from "./provider.js";
