// Connects an editor to lychgate-server, and keeps its work in the browser until the server has it.

export { Provider, type ProviderOptions, type Status } from "./provider.js";
