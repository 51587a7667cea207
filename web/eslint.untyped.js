// For the JavaScript in server/bench, whose packages are installed only when it is run.

import typescript from "typescript-eslint";

export default typescript.configs.recommended;
