import js from "@eslint/js";
import jsdoc from "eslint-plugin-jsdoc";
import globals from "globals";

// What privileged code sees in Thunderbird, beside the standard web interfaces.
const PRIVILEGED = "Cc Ci Cr Cu ChromeUtils ChromeWorker Components IOUtils PathUtils Services";

export default [
  js.configs.recommended,
  {
    languageOptions: {
      globals: {
        ...globals.browser,
        ...Object.fromEntries(PRIVILEGED.split(" ").map(name => [name, "readonly"])),
      },
    },
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      curly: "error",
      "max-len": ["error", { code: 100 }],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-var": "error",
      "prefer-const": "error",
      semi: "error",
    },
  },
  { files: ["**/*.js"], languageOptions: { sourceType: "script" } },
  {
    files: ["plugin/**"],
    plugins: { jsdoc },
    rules: {
      "jsdoc/check-param-names": ["error", { checkDestructured: false }],
      "jsdoc/require-jsdoc": [
        "error",
        {
          publicOnly: true,
          require: { ArrowFunctionExpression: true, ClassDeclaration: true },
        },
      ],
      // Text from a message or a policy must never be parsed as markup.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map(property => ({ property })),
      ],
    },
  },
];
