// Reads from the gateway what a picture shows.

import { distinct, keyOf } from "./address.js";
import { get, graphPath, send } from "./api.js";

/** @typedef {import("./api.js").Query} Query */
/** One page of a vertex's edges in one direction. `total` counts all that the filter picks.
 * @typedef {{vertex: Vertex, incoming: boolean, total: number,
 *            rows: {other: Vertex, edge: Edge}[]}} Listing */

export const MAX_VERTICES = 1000;

/** Whether a question may read the whole graph without the user asking for it. On shards, which
 * give no count of vertices, the gateway must fetch every edge for that.
 * @param {Graph} graph */
export const isSmall = ({ edges, vertices }) => edges <= (vertices === undefined ? 1e5 : 2e6);

/** The directions in which a vertex can have edges; true means incoming.
 * @param {Graph} graph @param {Vertex} vertex */
export const sidesOf = (graph, vertex) =>
  graph.bipartite ? [vertex.target] : graph.directed ? [false, true] : [false];

/** Gives each vertex its rank, which in a directed graph is the higher of its two.
 * @param {Graph} graph @param {DrawnVertex[]} vertices @param {AbortSignal} signal */
async function addRanks(graph, vertices, signal) {
  await Promise.all([false, true].map(async (incoming) => {
    const some = vertices.filter((vertex) => sidesOf(graph, vertex).includes(incoming));
    if (!graph.ranks || !some.length) return;
    const { ranks } = await send("POST", graphPath(graph.name, "ranks"),
      { ids: some.map((vertex) => vertex.id), in: incoming }, signal);
    some.forEach((vertex, i) => vertex.rank = Math.max(vertex.rank ?? 0, ranks[i]));
  }));
}

/** Some vertices, with their ranks and the edges among them. `cut` tells if not all fit.
 * @param {Graph} graph @param {DrawnVertex[]} wanted @param {Query} filter
 * @param {AbortSignal} signal @returns {Promise<Drawing & {cut: boolean}>} */
export async function readAmong(graph, wanted, filter, signal) {
  const { directed, bipartite } = graph;
  const vertices = wanted.slice(0, MAX_VERTICES).map((vertex) => ({ ...vertex }));
  const [drawn] = await Promise.all([
    !vertices.length ? { edges: [] } : send("POST", graphPath(graph.name, "draw"), {
      ids: vertices.map((vertex) => vertex.id), ...filter,
      targets: bipartite ? vertices.map((vertex) => vertex.target) : undefined,
    }, signal),
    addRanks(graph, vertices, signal),
  ]);
  const cut = Boolean(drawn.cut) || wanted.length > MAX_VERTICES;
  return { vertices, edges: drawn.edges, directed, bipartite, cut };
}

/** The vertices with the most edges in one direction, the busiest first.
 * @param {Graph} graph @param {boolean} incoming @param {Query} query
 * @param {AbortSignal} signal */
export async function readBusiest(graph, incoming, query, signal) {
  /** @type {{rows: {id: string, degree: number}[]}} */
  const { rows } = await get(graphPath(graph.name, "top"), { in: incoming, ...query }, signal);
  return rows.map(({ id, degree }) =>
    ({ id, target: graph.bipartite && incoming, incoming, edges: degree }));
}

/** @param {Graph} graph @param {Vertex} vertex @param {boolean} incoming @param {Query} query
 * @param {AbortSignal} signal @returns {Promise<Listing>} */
async function readListing(graph, vertex, incoming, query, signal) {
  /** @type {NeighborPage} */
  const page = await get(graphPath(graph.name, "neighbors"),
    { id: vertex.id, in: incoming, total: true, ...query }, signal);
  const rows = page.neighbors.map((id, i) => {
    const [u, v] = incoming ? [id, vertex.id] : [vertex.id, id];
    return {
      other: { id, target: graph.bipartite && !incoming },
      edge: { u, v, time: page.times?.[i], weight: page.weights?.[i] },
    };
  });
  return { vertex, incoming, rows, total: page.total };
}

/** The edges that a listing lacks. A graph that keeps events lists a pair once for each.
 * @param {Listing} listing */
export const leftOut = ({ total, rows }) =>
  Math.max(0, total - distinct(rows.map((row) => row.other)).length);

/** A page of each opened vertex's edges, and the edges among the vertices that these reach.
 * @param {Graph} graph @param {Vertex[]} opened @param {Query} paging @param {Query} filter
 * @param {AbortSignal} signal */
export async function readSurroundings(graph, opened, paging, filter, signal) {
  const listings = await Promise.all(opened.flatMap((vertex) => sidesOf(graph, vertex).map(
    (incoming) => readListing(graph, vertex, incoming, { ...paging, ...filter }, signal))));
  const centres = new Map(opened.map((vertex) => [keyOf(vertex), {
    ...vertex, opened: true,
    leftOut: listings.reduce((sum, list) => sum + (list.vertex === vertex ? leftOut(list) : 0), 0),
  }]));
  const rows = listings.flatMap((listing) => listing.rows);
  const reached = distinct(rows.map((row) => row.other)).filter((v) => !centres.has(keyOf(v)));
  const drawing = await readAmong(graph, [...centres.values(), ...reached], filter, signal);

  // An opened vertex shows exactly its listed edges, so that the count of the others is right.
  const pair = (/** @type {Edge} */ { u, v }) =>
    JSON.stringify(graph.directed ? [u, v] : [u, v].sort());
  const edges = new Map(rows.map(({ edge }) => [pair(edge), edge]));
  for (const edge of drawing.edges) {
    const between = !centres.has(keyOf({ id: edge.u, target: false })) &&
      !centres.has(keyOf({ id: edge.v, target: graph.bipartite }));
    if (between || edges.has(pair(edge))) edges.set(pair(edge), edge);
  }
  return { listings, drawing: { ...drawing, edges: [...edges.values()] } };
}
