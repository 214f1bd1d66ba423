// Dense groups, those that form while the page is open, and a picture of the one chosen.

import { go, link, vertexLink, verticesIn, withVertices, writeForm } from "./address.js";
import { get, graphPath } from "./api.js";
import { attempt, blank, button, field, fill, form, h, hint, input, named, set } from "./dom.js";
import { isSmall, MAX_VERTICES, readAmong } from "./drawings.js";
import { EXAMPLE, plantRing } from "./example.js";
import { counted, extent, number } from "./format.js";
import { Picture } from "./picture.js";
import { showRises } from "./rises.js";

const MAX_GROUPS = 20;
const NAMES_SHOWN = 6;

/** @param {Graph} graph @param {Group} group @returns {Vertex[]} */
function membersOf({ bipartite }, { ids, sources, targets }) {
  if (!bipartite) return ids.map((id) => ({ id, target: false }));
  return [...(sources ?? []).map((id) => ({ id, target: false })),
    ...(targets ?? []).map((id) => ({ id, target: true }))];
}

/** @param {import("./main.js").Context} context @returns {View} */
export function groupsView({ graph, picker, signal: life }) {
  const least = input({ name: "min_density", type: "number", min: 0, step: "any" });
  const most = input({ name: "max_size", type: "number", min: 1 });
  const bounds = () => Object.fromEntries([least, most]
    .filter((each) => each.value).map((each) => [each.name, each.value]));
  const apply = () => go("groups", { graph: graph.name, ...bounds() });
  const filters = form({ class: "row", onchange: apply }, apply,
    field("Min density", least, "slim"), field("Max size", most, "slim"));

  const [groups, rises] = [h("div", { class: "choices" }), h("div")];
  const [trouble, stage] = [h("div"), h("div", { class: "result" })];
  const picture = new Picture((vertex) => location.assign(vertexLink(graph.name, vertex)));

  /** @param {Group} group @param {string} [when] */
  const entry = (group, when) => {
    const members = membersOf(graph, group);
    const settings = withVertices({ graph: graph.name, ...bounds() },
      members.slice(0, MAX_VERTICES + 1));
    // A directed group counts only its edges from sources to targets, and a picture has them all.
    const title = graph.directed && !graph.bipartite
      ? counted(members.length, "vertex", "vertices") : extent(members.length, group.edges);
    return h("a", { href: link("groups", settings) },
      h("span", { class: "row" }, h("b", {}, title),
        h("span", { class: "hint last" }, when && `${when} · `, group.rank === undefined
          ? `density ${number(group.density)}` : `rank ${group.rank}`)),
      h("span", { class: "hint names" },
        ...members.slice(0, NAMES_SHOWN).flatMap(({ id }, i) => [i > 0 && ", ", named(id)]),
        members.length > NAMES_SHOWN && ` and ${number(members.length - NAMES_SHOWN)} more`));
  };
  const markChosen = () => {
    for (const each of [groups, rises].flatMap((part) => [...part.querySelectorAll("a")]))
      set(each, { "aria-current": each.hash === location.hash && "true" });
  };

  /** @param {Vertex[]} members @param {AbortSignal} signal */
  const draw = (members, signal) => attempt(stage, async () => {
    const drawing = await readAmong(graph, members, {}, signal);
    fill(stage, picture.node);
    picture.show(drawing);
    if (drawing.cut) picture.caption.append(" · the group is too large to draw whole");
  });

  /** @param {AbortSignal} signal */
  const list = (signal) => attempt(groups, async () => {
    /** @type {{groups: Group[]}} */
    const found = await get(graphPath(graph.name, graph.ranks ? "groups" : "dense-groups"),
      { limit: MAX_GROUPS, ...(graph.ranks && bounds()) }, signal);
    fill(groups, ...found.groups.map((group) => entry(group)),
      !found.groups.length && hint("There are none."));
    markChosen();
    if (found.groups.length && !picture.node.isConnected && !chosen.length) {
      set(groups.children[0], { "aria-current": "true" });
      await draw(membersOf(graph, found.groups[0]), signal);
    }
  });

  /** @type {Vertex[]} */
  let chosen = [];
  /** The bounds that the lists are for. @type {string | undefined} */
  let listed;
  let listing = new AbortController();
  const refresh = () => list(AbortSignal.any([life, listing.signal]));
  const plant = () => attempt(trouble, () => plantRing().then(refresh));
  return {
    node: h("div", { class: "stack full" }, h("h1", { class: "unseen" }, "Groups"),
      h("div", { class: "row tools" }, picker, graph.ranks && filters),
      h("div", { class: "result" }, h("div", { class: "split" }, stage,
        h("aside", { class: "card stack" },
          rises, trouble,
          graph.name === EXAMPLE && graph.ranks &&
            button("Write a new ring into the example", plant),
          h("div", { class: "row" }, h("h2", {}, "Dense groups"),
            button("Refresh", refresh, { class: "quiet last" })),
          groups)))),
    update(params, signal) {
      chosen = verticesIn(params);
      writeForm(filters, params);
      if (chosen.length) draw(chosen, signal);
      else fill(stage, blank("No group is chosen", hint("Click one in the list to draw it.")));
      markChosen();
      const same = listed === JSON.stringify(bounds());
      if (same && chosen.length) return;
      if (!same) {
        listed = JSON.stringify(bounds());
        listing.abort();
        listing = new AbortController();
        showRises(rises, graph, bounds(), entry, AbortSignal.any([life, listing.signal]));
      }
      if (isSmall(graph)) refresh();
      else fill(groups, button("Search the whole graph", refresh));
    },
  };
}
