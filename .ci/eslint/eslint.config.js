// Paths are from the top of the repository, where scripts/lint runs ESLint.
import js from "@eslint/js";
import globals from "globals";

import unlinted from "./unlinted.js";

export default [
  { ignores: [".venv/", "build/", "dist/", "static/vendor/", ...unlinted] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" },
  },
];
