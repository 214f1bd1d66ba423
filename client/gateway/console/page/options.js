// The fields that describe a new graph.

import { choice, field, h, input } from "./dom.js";

/** @type {["directed" | "times" | "weights" | "ranks" | "bipartite", string, string][]} */
const SWITCHES = [
  ["directed", "Direction", "ann → bob and bob → ann are two edges"],
  ["times", "Times", "each edge has a time"],
  ["weights", "Weights", "each edge has a number, such as an amount"],
  ["ranks", "Ranks", "announces dense groups as they form"],
  ["bipartite", "Two kinds of vertex", "user 7 and post 7 differ"],
];

/** @param {string} suggested A name. @param {Partial<GraphOptions>} given */
export function optionFields(suggested, given) {
  const name = input({
    name: "name", value: suggested, required: true, maxlength: 64,
    pattern: "[A-Za-z0-9][\\w.\\-]*", title: "Letters and digits, and after the first also - _ .",
  });
  const ids = choice("ids", [["text", "Text"], ["number", "64-bit numbers"]]);
  ids.value = given.ids ?? "text";
  const repeats = choice("repeats", [["replace", "Replaces the edge"], ["add", "Adds its weight"],
    ["latest", "Counts if newer"], ["keep", "Is one more event"]]);
  repeats.value = given.repeats ?? "replace";
  const ttl = input({ name: "ttl", value: given.ttl ?? "", placeholder: "never, or 15m, 7d…" });
  const boxes = SWITCHES.map(([key]) =>
    input({ type: "checkbox", name: key, checked: given[key] }));
  return {
    node: h("div", { class: "stack" },
      h("div", { class: "pair" }, field("Name", name), field("Ids", ids)),
      h("div", {}, ...SWITCHES.map(([, label, meaning], i) => h("label", { class: "check" },
        boxes[i], h("span", {}, label, " ", h("span", { class: "hint" }, meaning))))),
      h("div", { class: "pair" },
        field("A repeated pair", repeats), field("Edges expire after", ttl))),
    name: () => name.value,
    /** The options that change how a file is read. */
    kind: () => ({ ids: ids.value, directed: boxes[0].checked }),
    /** A switch that is off is left out, since another option may imply it. */
    options: () => ({
      ids: ids.value, repeats: repeats.value, ttl: ttl.value.trim() || undefined,
      ...Object.fromEntries(boxes.filter((box) => box.checked).map((box) => [box.name, true])),
    }),
  };
}
