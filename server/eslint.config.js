import typescript from "typescript-eslint";
import web from "../web/eslint.config.js";

export default [
  ...web,
  { languageOptions: { parserOptions: { tsconfigRootDir: import.meta.dirname } } },
  // Hocuspocus is installed only when the benchmark is run, so its types are not known.
  { ...typescript.configs.disableTypeChecked, files: ["bench/*.js"] },
];
