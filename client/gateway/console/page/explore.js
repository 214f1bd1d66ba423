// The surroundings of some vertices, as a picture and as lists. With none named, it shows the
// busiest part of the graph.

import {
  distinct, go, keyOf, link, readForm, verticesIn, withVertices, writeForm,
} from "./address.js";
import {
  attempt, blank, button, choice, field, fill, form, h, hint, input, named, notice, set, table,
} from "./dom.js";
import { isSmall, leftOut, readAmong, readBusiest, readSurroundings } from "./drawings.js";
import { counted, number, time } from "./format.js";
import { Picture } from "./picture.js";

const MAX_OPENED = 40;
const OVERVIEW_VERTICES = 150;
const LIMITS = ["25", "50", "100", "250", "500"];
/** @type {Record<string, string>} */
const FIRST = { newest: "newest", weight: "heaviest", id: "first" };

/** @param {URLSearchParams} params @returns {import("./api.js").Query} */
function filterOf(params) {
  /** The fields give a time with no zone, and no seconds if they are zero. */
  const utc = (/** @type {string} */ text) => text.length === 16 ? `${text}:00Z` : `${text}Z`;
  return Object.fromEntries(["since", "until", "min_weight", "max_weight"].flatMap((name) => {
    const text = params.get(name);
    return text ? [[name, name.endsWith("weight") ? Number(text) : utc(text)]] : [];
  }));
}

/** @param {Graph} graph @param {() => void} apply */
function filterForm({ times, weights }, apply) {
  const orders = [times && ["newest", "Newest"], weights && ["weight", "Heaviest"],
    ["id", "First by id"]].flatMap((order) => order ? [order] : []);
  const [order, limit] = [choice("order", orders), choice("limit", LIMITS.map((n) => [n]))];
  const moment = (/** @type {string} */ name) => input({ name, type: "datetime-local" });
  const amount = (/** @type {string} */ name) => input({ name, type: "number", step: "any" });
  const bounds = h("div", { class: "row bounds", hidden: true },
    times && field("Since (UTC)", moment("since")),
    times && field("Until (UTC)", moment("until")),
    weights && field("Min weight", amount("min_weight"), "slim"),
    weights && field("Max weight", amount("max_weight"), "slim"));
  const reveal = (/** @type {boolean} */ open) => {
    bounds.hidden = !open;
    set(toggle, { "aria-expanded": String(open) });
  };
  /** @type {HTMLButtonElement} */
  const toggle = button(`Filter by ${[times && "time", weights && "weight"].filter(Boolean)
    .join(" and ")}`, () => reveal(bounds.hidden), { "aria-expanded": "false" });
  const node = form({ class: "filters", onchange: apply }, apply,
    field("At a hub, show", order, "last"), field("Up to", limit), (times || weights) && toggle,
    bounds);
  return { node, order, limit, reveal };
}

/** @param {Graph} graph @param {import("./drawings.js").Listing} listing @param {string} order
 * @param {(vertex: Vertex) => HTMLElement} opener */
function edgeList(graph, listing, order, opener) {
  const { incoming, total, rows } = listing;
  const title = !graph.directed ? "Edges" : incoming ? "Edges in" : "Edges out";
  const lacking = leftOut(listing);
  return h("section", {},
    h("h3", {}, title, " ", h("span", { class: "hint" }, number(total))),
    lacking > 0 && hint(`The ${FIRST[order]} ${number(total - lacking)} are shown, ` +
      `and ${number(lacking)} ${lacking === 1 ? "is" : "are"} left out.`),
    rows.length > 0 && table(rows, [
      [incoming ? "From" : "To", (row) => opener(row.other)],
      ["Weight", (row) => number(row.edge.weight), "number"],
      ["Time (UTC)", (row) => time(row.edge.time).slice(0, 16), "number"],
    ]));
}

/** @param {import("./main.js").Context} context @returns {View} */
export function exploreView({ graph, picker }) {
  /** @type {Vertex[]} */
  let opened = [];
  /** @param {Vertex[]} vertices The last is the one that the side panel describes. */
  const settings = (vertices) =>
    withVertices([["graph", graph.name], ...readForm(filters.node)], vertices.slice(-MAX_OPENED));
  const without = (/** @type {Vertex} */ vertex) =>
    opened.filter((other) => keyOf(other) !== keyOf(vertex));
  const show = (/** @type {Vertex[]} */ vertices) => go("explore", settings(vertices));
  const opener = (/** @type {Vertex} */ vertex) =>
    h("a", { href: link("explore", settings([...without(vertex), vertex])) }, named(vertex.id));

  const filters = filterForm(graph, () => show(opened));
  const picture = new Picture((vertex) => show([...without(vertex), vertex]));
  const search = input({
    id: "search", type: "search", list: "busiest", placeholder: "Press / and type an id",
  });
  const side = choice("side", [["", "Source"], ["target", "Target"]]);
  const suggestions = h("datalist", { id: "busiest" });
  const find = () => {
    const id = graph.ids === "text" ? search.value : search.value.trim().replace(/^0+(?=\d)/, "");
    show(id ? [{ id, target: side.value !== "" }] : []);
  };
  const panel = h("aside", { class: "card stack", tabindex: -1 });
  const body = h("div", { class: "split" }, picture.node, panel);
  const result = h("div", { class: "result" });
  const cutNote = notice("warning", "The picture is full, so some vertices or edges are left out.");

  /** @param {Drawing & {cut: boolean}} drawing @param {Vertex | undefined} chosen
   * @param {import("./dom.js").Child[]} details */
  const draw = (drawing, chosen, ...details) => {
    const focused = panel.contains(document.activeElement);
    if (!body.isConnected) fill(result, body);
    fill(panel, drawing.cut && cutNote, ...details);
    if (focused) panel.focus({ preventScroll: true });
    picture.show(drawing, chosen);
  };

  /** @param {import("./api.js").Query} filter @param {AbortSignal} signal */
  const overview = async (filter, signal) => {
    const sides = await Promise.all((graph.directed ? [false, true] : [false]).map((incoming) =>
      readBusiest(graph, incoming, { limit: OVERVIEW_VERTICES, ...filter }, signal)));
    const busiest = distinct(sides.flat().sort((a, b) => b.edges - a.edges))
      .slice(0, OVERVIEW_VERTICES);
    if (!busiest.length) {
      return fill(result, Object.keys(filter).length ? blank("No edge passes these filters")
        : blank("This graph has no edges yet",
          h("a", { class: "button primary", href: link("load", { graph: graph.name }) },
            "Load a file")));
    }
    fill(suggestions, ...busiest.map(({ id }) => h("option", { value: id })));
    draw(await readAmong(graph, busiest, filter, signal), undefined,
      h("h2", {}, busiest.length < OVERVIEW_VERTICES ? "The whole graph"
        : `The ${OVERVIEW_VERTICES} busiest vertices`),
      hint("Click a vertex to see its surroundings. Drag to move, and scroll to zoom."),
      table(busiest.slice(0, 10), [["Busiest", opener], ["Edges", ({ edges, incoming }) =>
        number(edges) + (!graph.directed ? "" : incoming ? " in" : " out"), "number"]]));
  };

  /** @param {Vertex} chosen @param {import("./api.js").Query} filter @param {AbortSignal} signal */
  const surroundings = async (chosen, filter, signal) => {
    const order = filters.order.value || "id";
    const { listings, drawing } = await readSurroundings(
      graph, opened, { order, limit: filters.limit.value || LIMITS[0] }, filter, signal);
    if (!drawing.edges.length) {
      return fill(result, blank("Nothing is here", hint("“", named(chosen.id), "” has no edges",
        Object.keys(filter).length > 0 && " that pass these filters",
        ". An id must match exactly."), button("Show the overview", () => show([]))));
    }
    const own = listings.filter((listing) => listing.vertex === chosen);
    const { rank } = drawing.vertices.find((vertex) => keyOf(vertex) === keyOf(chosen)) ?? {};
    draw(drawing, chosen,
      h("div", {}, h("h2", {}, named(chosen.id)),
        hint(counted(own.reduce((sum, listing) => sum + listing.total, 0), "edge"),
          rank !== undefined && `, rank ${rank}`, ". Click a neighbour to expand it.")),
      h("div", { class: "row" },
        opened.length > 1 && button("Only this", () => show([chosen])),
        opened.length > 1 && button("Collapse", () => show(without(chosen))),
        button("Overview", () => show([]))),
      ...own.map((listing) => edgeList(graph, listing, order, opener)));
  };

  return {
    node: h("div", { class: "stack full" }, h("h1", { class: "unseen" }, "Explore"),
      h("div", { class: "row tools" }, picker,
        form({ class: "row search", role: "search" }, find, field("Vertex", search),
          graph.bipartite && field("Kind", side), h("button", { class: "primary" }, "Show"),
          suggestions),
        filters.node),
      result),
    update(params, signal) {
      writeForm(filters.node, params);
      opened = verticesIn(params).slice(-MAX_OPENED);
      const [chosen, filter] = [opened.at(-1), filterOf(params)];
      if (Object.keys(filter).length) filters.reveal(true);
      const run = () => attempt(result,
        () => chosen ? surroundings(chosen, filter, signal) : overview(filter, signal));
      if (chosen || isSmall(graph)) return run();
      fill(result, blank("Search for a vertex", hint("Its surroundings will be drawn here."),
        button("Or find the busiest ones", run)));
    },
  };
}
