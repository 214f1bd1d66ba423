// The frame of the page, and the choice of view.

import { current, go, link } from "./address.js";
import { get } from "./api.js";
import { healthSigns, tokenButton } from "./connection.js";
import { attempt, blank, choice, field, fill, h, hint, set } from "./dom.js";
import { exploreView } from "./explore.js";
import { graphsView } from "./graphs.js";
import { groupsView } from "./groups.js";
import { acceptDrops, loadView } from "./load.js";
import { selectView } from "./select.js";

/** A view lasts while the address names it and the same graph. Then `signal` ends.
 * @typedef {{graph: Graph, graphs: Graph[], picker: HTMLElement, signal: AbortSignal}} Context */

/** @type {Map<string, {title: string, make: (context: Context) => View}>} */
const VIEWS = new Map([
  ["graphs", { title: "Graphs", make: graphsView }],
  ["explore", { title: "Explore", make: exploreView }],
  ["select", { title: "Select", make: selectView }],
  ["groups", { title: "Groups", make: groupsView }],
  ["load", { title: "Load", make: loadView }],
]);

const main = h("main", { tabindex: -1 });
const tabs = new Map([...VIEWS].map(([name, { title }]) => [name, h("a", {}, title)]));
/** @type {{key: string, view: View} | undefined} */
let shown;
let viewLife = new AbortController();
let addressLife = new AbortController();

/** @param {string} title @param {string} text @returns {View} */
const missing = (title, text) => ({
  node: blank(title, hint(text), h("a", { class: "button", href: link("graphs") }, "All graphs")),
  update() {},
});

/** @param {string} name @param {string} wanted A graph's name, or "" for the largest.
 * @param {AbortSignal} signal */
async function makeView(name, wanted, signal) {
  const make = VIEWS.get(name)?.make;
  if (!make) return missing("There is no such page", "The address may be cut short.");
  /** @type {{graphs: Graph[]}} */
  const { graphs } = await get("v1/graphs", {}, signal);
  const graph = wanted ? graphs.find((each) => each.name === wanted)
    : [...graphs].sort((a, b) => b.edges - a.edges)[0];
  if (!graph)
    return missing("There is no such graph", "It has been dropped, or your token cannot see it.");
  const picker = choice("", graphs.map((each) => [each.name]));
  picker.value = graph.name;
  picker.onchange = () => go(name, { graph: picker.value });
  return make({ graph, graphs, signal, picker: field("Graph", set(picker, { id: "graph" })) });
}

function route() {
  const { view: name, params } = current();
  const graph = params.get("graph") ?? "";
  const key = `${name} ${graph}`;
  addressLife.abort();
  const { signal } = addressLife = new AbortController();
  for (const [each, tab] of tabs) {
    const href = link(each, each === "graphs" || each === "load" ? {} : { graph });
    set(tab, { href, "aria-current": each === name && "page" });
  }
  document.title = [graph, VIEWS.get(name)?.title, "Vane"].filter(Boolean).join(" · ");
  if (shown?.key === key) return shown.view.update(params, signal);
  shown = undefined;
  viewLife.abort();
  viewLife = new AbortController();
  attempt(main, async () => {
    const view = await makeView(name, graph, viewLife.signal);
    const focused = main.contains(document.activeElement) && document.activeElement;
    shown = { key, view };
    fill(main, view.node);
    if (focused) (document.getElementById(focused.id) ?? main).focus({ preventScroll: true });
    view.update(params, signal);
  });
}

function restart() {
  shown = undefined;
  route();
}

const { light, banner } = healthSigns(route);
fill(document.body,
  h("header", {},
    h("a", { class: "brand", href: link("graphs") },
      h("img", { src: "console/icon.svg", alt: "" }), "Vane"),
    h("nav", {}, ...tabs.values()),
    h("div", { class: "row" }, light, tokenButton(restart),
      h("a", { class: "button quiet", href: "openapi.json" }, "API"))),
  banner, main);
acceptDrops();
addEventListener("hashchange", route);
addEventListener("keydown", (event) => {
  if (event.key !== "/" || document.activeElement?.matches("input, textarea, select")) return;
  const search = document.getElementById("search");
  if (search) event.preventDefault();
  search?.focus();
});
route();
