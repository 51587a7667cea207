import { LychgateError } from "./errors.js";
import instantiate, * as classes from "./wasm/engine.js";

let loading: Promise<void> | undefined;
let isLoaded = false;

function locate(): URL | BufferSource {
  const address = new URL("./engine_bg.wasm", import.meta.url);
  // Node cannot fetch a file. An import of its module would break bundlers.
  const files = (globalThis as Partial<typeof globalThis>).process?.getBuiltinModule?.("node:fs");
  return files ? files.readFileSync(address) : address;
}

/**
 * Loads the engine. Wait for it once before anything else.
 *
 * @param source The file `lychgate/engine.wasm`, for a bundler that does not copy it by itself.
 */
export function init(source?: string | URL | Response | BufferSource | WebAssembly.Module): Promise<void> {
  return (loading ??= instantiate({ module_or_path: source ?? locate() }).then(
    () => void (isLoaded = true),
    (error: unknown) => {
      loading = undefined;
      throw error;
    },
  ));
}

export function engine(): typeof classes {
  if (!isLoaded) throw new LychgateError("notLoaded", "the engine is not loaded; await init() first");
  return classes;
}
