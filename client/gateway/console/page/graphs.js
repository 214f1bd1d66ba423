// The list of graphs, with their sizes and live rates.

import { go, link } from "./address.js";
import { ApiError, get, graphPath, pause, send } from "./api.js";
import {
  attempt, blank, button, dialog, field, fill, h, hint, input, named, set, svg,
} from "./dom.js";
import { createExample, EXAMPLE } from "./example.js";
import { counted, number, short, size, traits } from "./format.js";
import { optionFields } from "./options.js";

const INTERVAL_MS = 1000;
const SAMPLES = 60;

function askToCreate() {
  const fields = optionFields("", { directed: true });
  dialog("New graph", h("button", { class: "primary" }, "Create"), async () => {
    const { created } = await send("PUT", graphPath(fields.name()), fields.options());
    if (!created) throw new Error("A graph of this name and kind exists already.");
    go("graphs");
  }, fields.node);
}

/** @param {Graph} graph */
function askToDrop({ name, edges }) {
  const confirm = h("button", { class: "danger", disabled: true }, "Drop graph");
  const typed = input({ oninput: () => confirm.disabled = typed.value !== name });
  dialog(`Drop ${name}?`, confirm, async () => {
    await send("DELETE", graphPath(name));
    go("graphs");
  }, h("p", {}, `This deletes the graph and its ${counted(edges, "edge")}. It cannot be undone.`),
  field("Type its name to confirm", typed));
}

/** One graph's figures. It is updated in place, so that the focus stays. */
class Card {
  figures = h("dl", { class: "figures" });
  kind = h("div", { class: "tags" });
  rates = h("div", { class: "rates" });
  /** @type {{writes: number, reads: number}[]} */
  history = [];

  /** @param {GraphStats} graph */
  constructor(graph) {
    this.graph = graph;
    this.at = 0;
    const to = (/** @type {string} */ view) => link(view, { graph: graph.name });
    this.node = h("article", { class: "card stack", "data-graph": graph.name },
      h("h2", {}, h("a", { href: to("explore") }, named(graph.name))),
      this.kind, this.figures, this.rates,
      h("div", { class: "row" },
        h("a", { class: "button", href: to("explore") }, "Explore"),
        h("a", { class: "button quiet", href: to("groups") }, "Groups"),
        h("a", { class: "button quiet", href: to("load") }, "Load"),
        graph.name !== "default" &&
          button("Drop…", () => askToDrop(this.graph), { class: "quiet last" })));
  }

  /** @param {GraphStats} graph @param {number} now In seconds. */
  show(graph, now) {
    // Counters start again with the server.
    const rate = (/** @type {"inserts" | "deletes" | "queries"} */ counter) =>
      Math.max(0, graph[counter] - this.graph[counter]) / (now - this.at);
    const latest = { writes: rate("inserts") + rate("deletes"), reads: rate("queries") };
    this.history = [latest, ...this.history.slice(0, SAMPLES)];
    [this.graph, this.at] = [graph, now];
    const count = (/** @type {number} */ value) => value < 1e6 ? number(value) : short(value);
    fill(this.kind, ...traits(graph).map((trait) => h("span", {}, trait)));
    fill(this.figures, ...[
      ["edges", count(graph.edges), number(graph.edges)],
      ["vertices", graph.vertices === undefined ? "–" : count(graph.vertices),
        number(graph.vertices) || "Shards share vertices, so there is no total."],
      ["memory", size(graph.memory_bytes)],
      ["Δ", number(graph.max_out_degree), "The longest stored list, which bounds a look-up's cost"],
    ].map(([name, value, title]) => h("div", { title }, h("dt", {}, name), h("dd", {}, value))));
    fill(this.rates, this.chart("writes"), this.chart("reads"));
  }

  /** @param {"writes" | "reads"} kind */
  chart(kind) {
    const values = this.history.map((sample) => sample[kind]);
    const most = Math.max(1, ...values);
    const points = Array.from({ length: SAMPLES + 1 },
      (_, age) => `${SAMPLES - age},${19 - 18 * (values[age] ?? 0) / most}`).join(" ");
    return h("div", { class: kind },
      svg("svg", { viewBox: `0 0 ${SAMPLES} 20`, preserveAspectRatio: "none", "aria-hidden": true },
        svg("polygon", { points: `${points} 0,19 ${SAMPLES},19` }), svg("polyline", { points })),
      hint(h("b", {}, short(Math.round(values[0]))), ` ${kind} a second`));
  }
}

function welcome() {
  const problem = h("div");
  const example = () => attempt(problem, async () => {
    await createExample();
    go("explore", { graph: EXAMPLE });
  });
  return h("div", { class: "card" }, blank("This store is empty",
    hint("Look around a small graph of payments with a fraud ring in it, ",
      "or drop a file of your own edges anywhere on this page."),
    h("div", { class: "row" }, button("Try an example graph", example, { class: "primary" }),
      h("a", { class: "button", href: link("load") }, "Load a file")), problem));
}

/** @returns {View} */
export function graphsView() {
  /** @type {Map<string, Card>} */
  let cards = new Map();
  const [summary, problem, grid] = [hint(), h("div"), h("div", { class: "cards" })];
  const greeting = set(welcome(), { hidden: true });

  /** @param {GraphStats[]} graphs */
  const show = (graphs) => {
    cards = new Map(graphs.map((graph) => [graph.name, cards.get(graph.name) ?? new Card(graph)]));
    for (const graph of graphs) cards.get(graph.name)?.show(graph, performance.now() / 1000);
    const nodes = [...cards.values()].map((card) => card.node);
    if (nodes.length !== grid.children.length || nodes.some((n, i) => n !== grid.children[i]))
      fill(grid, ...nodes);
    const sum = (/** @type {"edges" | "memory_bytes"} */ figure) =>
      graphs.reduce((total, graph) => total + graph[figure], 0);
    fill(summary, `${counted(graphs.length, "graph")} with ${counted(sum("edges"), "edge")}, ` +
      `in ${size(sum("memory_bytes"))}`);
    greeting.hidden = sum("edges") > 0;
  };
  return {
    node: h("div", { class: "stack page" },
      h("div", { class: "row" }, h("div", {}, h("h1", {}, "Graphs"), summary),
        button("New graph", askToCreate, { class: "last" })),
      problem, greeting, grid),
    async update(_, signal) {
      fill(problem);
      while (!signal.aborted) {
        const began = performance.now();
        try {
          show((await get("v1/graphs", { stats: true }, signal)).graphs);
          fill(problem);
        } catch (error) {
          await attempt(problem, () => Promise.reject(error));
          if (error instanceof ApiError && error.status === 401) return;
        }
        // A store that is slow to list is asked less often.
        await pause(Math.min(10 * INTERVAL_MS, INTERVAL_MS + 5 * (performance.now() - began)));
      }
    },
  };
}
