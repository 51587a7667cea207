import { LychgateError } from "./errors.js";
import instantiate, * as classes from "./wasm/engine.js";

let loading: Promise<void> | undefined;
let isLoaded = false;

function locate(): URL | BufferSource {
  const address = new URL("./engine_bg.wasm", import.meta.url);
  // Node cannot fetch a file. An import of its module would break bundlers.
  const files = (globalThis as Partial<typeof globalThis>).process?.getBuiltinModule?.("node:fs");
  if (files) return files.readFileSync(address);
  // Vite's development server moves this code into its cache, and leaves the file in the package.
  return new URL(address.href.replace("/node_modules/.vite/deps/", "/node_modules/lychgate/dist/"));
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
      if (!(error instanceof WebAssembly.CompileError) || !error.message.includes("magic")) throw error;
      throw new LychgateError(
        "notLoaded",
        "what was fetched is no WebAssembly; pass init the address of lychgate/engine.wasm",
      );
    },
  ));
}

export function engine(): typeof classes {
  if (!isLoaded) throw new LychgateError("notLoaded", "the engine is not loaded; await init() first");
  return classes;
}
