// Whether all that we serve runs in the oldest browsers that we support. No rule here is about style.
import support from "@mdn/browser-compat-data/forLegacyNode";
import es from "eslint-plugin-es-x";
import globals from "globals";

const OLDEST = { chrome: "105", firefox: "121", safari: "15.4", safari_ios: "15.4" }; // as in docs/tablets.md

function isTooNew({ __compat }) {
  return Object.entries(OLDEST).some(([browser, oldest]) =>
    [__compat.support[browser]].flat().every(({ version_added: since }) =>
      !since || since.replace("≤", "").localeCompare(oldest, "en", { numeric: true }) > 0));
}

// ESLint knows no types, so a member is recognised by its object's name, or by a name of its own.
function selectorFor({ object, name }) {
  const member = (owner, property) => `MemberExpression[object.name="${owner}"][property.name="${property}"]`;
  if (name.endsWith("_static")) return member(object, name.replace("_static", ""));
  if (["Crypto", "Document", "Navigator", "Window"].includes(object)) return member(object.toLowerCase(), name);
  if (/^(HTML\w*)?Element$/.test(object) && !oldNames.has(name)) return `CallExpression[optional=false][callee.property.type="Identifier"][callee.property.name="${name}"]`;
  return [];
}

const featuresOf = (owner) => Object.entries(owner).filter(([, feature]) => feature.__compat).map(([name, feature]) => ({ name, tooNew: isTooNew(feature) }));
const members = Object.entries(support.api).flatMap(([object, owner]) => featuresOf(owner).map((feature) => ({ object, ...feature })));
const oldNames = new Set(members.filter(({ tooNew }) => !tooNew).map(({ name }) => name));
const newMembers = new Set(members.filter(({ tooNew }) => tooNew).flatMap(selectorFor));
const newGlobals = new Set([...featuresOf(support.api), ...featuresOf(support.api.Window)].filter(({ tooNew }) => tooNew).map(({ name }) => name));
const message = "One of the oldest browsers that we support lacks this.";

export default [
  {
    files: ["static/**/*.js"],
    languageOptions: { ecmaVersion: 2022, globals: globals.browser },
    plugins: { "es-x": es },
    settings: { "es-x": { aggressive: true } }, // or a method is seen only where its object's type is plain
    rules: {
      ...es.configs["flat/restrict-to-es2022"].rules,
      // Iterators' new methods share their names with arrays' old ones.
      ...Object.fromEntries(["every", "filter", "find", "flatmap", "foreach", "map", "reduce", "some", "drop", "take"].map((name) => [`es-x/no-iterator-prototype-${name}`, "off"])),
      "es-x/no-array-prototype-findlast-findlastindex": "off", // ES2023, but all of them have it
      // The parts of ES2022 that came only with Safari 16.4.
      "es-x/no-class-static-block": "error",
      "es-x/no-regexp-lookbehind-assertions": "error",
      "no-restricted-globals": ["error", ...[...newGlobals].map((name) => ({ name, message }))],
      "no-restricted-syntax": ["error", ...[...newMembers].map((selector) => ({ selector, message }))],
    },
  },
];
