import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["js/**"], languageOptions: { globals: globals["shared-node-browser"] } },
  { files: ["page/**", "tests/page.test.js"], languageOptions: { globals: globals.browser } },
  { files: ["*.js", "tests/**", "page/assemble.js"], languageOptions: { globals: globals.nodeBuiltin } },
];
