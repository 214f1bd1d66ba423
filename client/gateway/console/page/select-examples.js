// Select's syntax in brief, and examples that fit a graph.

export const SYNTAX = [
  ["out(GRAPH, SET)", "where the set's edges lead"],
  ["in(GRAPH, SET)", "where its incoming edges come from"],
  ["A + B   A - B   A & B", "union, difference and intersection"],
  ['$name   "id"', "a parameter, and one id"],
  ["out(GRAPH, SET, newest=10)", "a filter on a hop. The others are since, until, min_weight, " +
    "max_weight, min_count, min_rank and max_degree."],
];

/** Each is a title and the settings of an address.
 * @param {Graph} graph @param {Graph[]} graphs @param {Vertex[]} busiest
 * @returns {Record<string, string>[]} */
export function examplesFor({ name, bipartite, directed, times, weights }, graphs, busiest) {
  const [$me = "", $you = $me] = busiest.map(({ id }) => id);
  const mine = `out(${name}, $me)`;
  const has = (/** @type {string} */ wanted) => graphs.some((graph) => graph.name === wanted);
  /** @type {(Record<string, string> | false)[]} */
  const examples = [
    { title: times ? "Latest edges" : "Neighbours", q: mine, $me, order: times ? "newest" : "id" },
    bipartite
      ? { title: "Others with the same targets", q: `in(${name}, ${mine}) - $me`, $me,
        order: "count" }
      : { title: "Two hops away", q: `out(${name}, ${mine}) - ${mine} - $me`, $me, order: "count" },
    { title: "In common", q: `${mine} & out(${name}, $you)`, $me, $you },
    directed && !bipartite && { title: "Both ways", q: `${mine} & in(${name}, $me)`, $me },
    weights && { title: "Heavy edges", q: `out(${name}, $me, min_weight=$least)`, $me, $least: "10",
      order: "weight" },
    name === "follows" && has("posts") &&
      { title: "A home timeline", q: `out(posts, ${mine})`, $me, order: "newest" },
  ];
  return examples.filter((example) => example !== false);
}
