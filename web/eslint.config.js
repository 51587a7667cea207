import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["dist", "out", "site", "src/wasm", "eslint.config.js"] },
  typescript.configs.recommendedTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/no-floating-promises": [
        "error",
        { allowForKnownSafeCalls: [{ from: "package", package: "node:test", name: ["test", "describe", "it"] }] },
      ],
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML", "cssText"].map((property) => ({
          property,
          message: "A document's content must never become markup.",
        })),
      ],
    },
  },
);
