import js from "@eslint/js";

export default [js.configs.recommended, {
  rules: {
    "no-undef": "off", // tsc checks names, and knows the browser's.
    "eqeqeq": ["error", "smart"],
    "max-len": ["error", 100],
    "no-shadow": "error",
    "no-var": "error",
    "prefer-const": "error",
    "semi": "error",
    "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map(
      (property) => ({ property, message: "A name must stay text, so build nodes with h()." }))],
  },
}];
