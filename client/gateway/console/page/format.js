// Numbers, sizes, times and kinds of graph, as people read them.

const whole = new Intl.NumberFormat("en");
const brief = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** @param {number | null | undefined} value */
export function number(value) {
  if (value == null) return "";
  const plain = value === 0 || (Math.abs(value) >= 0.1 && Math.abs(value) < 1e15);
  return plain ? whole.format(value) : String(Number(value.toPrecision(4)));
}

/** Three digits, as in 1.25K. @param {number} value */
export const short = (value) => Math.abs(value) < 1e15 && (value === 0 || Math.abs(value) > 1e-3)
  ? brief.format(value) : value.toExponential(1);

/** @param {number} count @param {string} one @param {string} [many] */
export const counted = (count, one, many = `${one}s`) =>
  `${number(count)} ${count === 1 ? one : many}`;

/** @param {number} vertices @param {number} edges */
export const extent = (vertices, edges) =>
  `${counted(vertices, "vertex", "vertices")}, ${counted(edges, "edge")}`;

/** @param {number} bytes */
export function size(bytes) {
  const power = Math.min(4, Math.floor(Math.log2(bytes || 1) / 10));
  const unit = ["B", "KiB", "MiB", "GiB", "TiB"][power];
  return `${(bytes / 1024 ** power).toFixed(power ? 1 : 0)} ${unit}`;
}

/** @param {string | null | undefined} text RFC 3339, in UTC. */
export const time = (text) => text?.replace("T", " ").replace(/(\.\d+)?Z$/, "") ?? "";

/** @param {Graph} graph */
export const traits = (graph) => [
  graph.bipartite ? "bipartite" : graph.directed ? "directed" : "undirected",
  `${graph.ids} ids`,
  graph.times && "times",
  graph.weights && "weights",
  graph.ranks && "ranks",
  graph.repeats !== "replace" && `repeats: ${graph.repeats}`,
  graph.ttl && `TTL ${graph.ttl}`,
].flatMap((trait) => trait || []);
