// A drawing as SVG. Marks and labels keep their size at any zoom, so all is in pixels. Edges
// of one width share a path, which keeps thousands of them quick.

import { keyOf } from "./address.js";
import { fill, set, svg } from "./dom.js";
import { counted, short } from "./format.js";

const WIDTHS = 4;
const SHADES = 5;
const LABEL_CHARACTERS = 22;
const MAX_WEIGHT_LABELS = 40;

/** @typedef {Point & {vertex: DrawnVertex, node: SVGGElement, label: SVGTextElement,
 *                     px: number, py: number, radius: number, links: Link[]}} Mark */
/** @typedef {{from: Mark, to: Mark, weight?: number, width: number, mutual: boolean}} Link */

/** @param {DrawnVertex} vertex @param {number} shade @returns {Mark} */
function markOf(vertex, shade) {
  const { id, target, rank, opened, leftOut } = vertex;
  const letters = [...id];
  const label = svg("text", { class: "label" },
    letters.length > LABEL_CHARACTERS ? `${letters.slice(0, LABEL_CHARACTERS - 1).join("")}…` : id,
    !!leftOut && svg("tspan", { dx: 4 }, `+${short(leftOut)}`));
  const title = [id, rank !== undefined && `rank ${rank}`,
    leftOut && `${counted(leftOut, "edge")} left out`].filter(Boolean).join(", ");
  const node = svg("g", {
    class: `vertex shade-${shade}${opened ? " opened" : ""}`, role: "button", tabindex: -1,
    "aria-label": title, "data-key": keyOf(vertex),
  }, svg("title", {}, title), svg("g", {},
    opened && svg("circle", { class: "halo", r: 14 }),
    svg("rect", { x: -10, y: -10, width: 20, height: 20, rx: target ? 3 : 10 }),
    rank !== undefined && svg("text", { class: "rank" }, String(rank))), label);
  return { vertex, node, label, x: NaN, y: NaN, px: 0, py: 0, radius: 0, links: [] };
}

export class Scene {
  strokes = Array.from({ length: WIDTHS }, (_, i) => svg("path", { class: `edges width-${i}` }));
  heads = svg("path", { class: "heads" });
  lit = svg("path", { class: "edges lit" });
  litHeads = svg("path", { class: "heads lit" });
  weights = svg("g", { class: "weights" });

  /** @param {Drawing} drawing @param {Scene} [before] Vertices keep their places in it. */
  constructor({ vertices, edges, directed, bipartite }, before) {
    this.directed = directed;
    const top = Math.max(2, ...vertices.map((vertex) => vertex.rank ?? 0));
    /** @type {Map<string, Mark>} */
    this.marks = new Map(vertices.map((vertex) => {
      const shade = vertex.rank === undefined ? (vertex.opened ? SHADES - 2 : 1)
        : Math.max(0, Math.round((vertex.rank - 1) / (top - 1) * (SHADES - 1)));
      const { x = NaN, y = NaN } = before?.marks.get(keyOf(vertex)) ?? {};
      return [keyOf(vertex), { ...markOf(vertex, shade), x, y }];
    }));
    const scale = (/** @type {number} */ weight) => Math.log1p(Math.abs(weight));
    const scaled = edges.map((edge) => scale(edge.weight ?? 0));
    const [least, most] = [Math.min(...scaled), Math.max(...scaled)];
    const pairs = new Set(edges.map(({ u, v }) => JSON.stringify([u, v])));
    /** @type {Link[]} */
    this.links = edges.flatMap(({ u, v, weight }, i) => {
      const from = this.marks.get(keyOf({ id: u, target: false }));
      const to = this.marks.get(keyOf({ id: v, target: bipartite }));
      if (!from || !to || from === to) return [];
      const width = Math.round((scaled[i] - least) / (most - least || 1) * (WIDTHS - 1));
      const mutual = !bipartite && pairs.has(JSON.stringify([v, u]));
      const link = { from, to, weight, width, mutual };
      from.links.push(link);
      to.links.push(link);
      return link;
    });
    const importance = (/** @type {Mark} */ mark) =>
      mark.links.length + (mark.vertex.opened ? this.links.length : 0);
    this.byImportance = [...this.marks.values()].sort((a, b) => importance(b) - importance(a));
    this.node = svg("g", {}, ...this.strokes, this.heads, this.lit, this.litHeads, this.weights,
      ...this.byImportance.map((mark) => mark.node).reverse());
  }

  /** @param {{zoom: number, x: number, y: number}} camera
   * @param {Mark | undefined} chosen Its edges stand out. */
  paint({ zoom, x, y }, chosen) {
    const size = Math.min(1.15, Math.max(0.3, zoom));
    for (const mark of this.byImportance) {
      const scale = mark.vertex.opened ? Math.max(size, 0.8) : size;
      [mark.px, mark.py] = [mark.x * zoom + x, mark.y * zoom + y];
      mark.radius = scale * (mark.vertex.opened ? 15 : 11);
      set(mark.node, { transform: `translate(${mark.px} ${mark.py})` });
      set(mark.node.children[1], { transform: `scale(${scale})` });
      set(mark.label, { y: mark.radius + 12 });
    }
    set(this.node, { class: size < 0.6 ? "far" : "" });
    const traces = this.links.map((link) => ({ link, ...this.trace(link, size) }));
    const lit = traces.filter(({ link }) => link.from === chosen || link.to === chosen);
    /** @param {typeof traces} some @param {"line" | "head"} part */
    const path = (some, part) => ({ d: some.map((trace) => trace[part]).join("") });
    this.strokes.forEach((stroke, width) =>
      set(stroke, path(traces.filter(({ link }) => link.width === width), "line")));
    set(this.heads, path(traces, "head"));
    set(this.lit, { ...path(lit, "line"), opacity: Math.min(1, 8 / Math.sqrt(lit.length)) });
    set(this.litHeads, path(lit, "head"));
    const fits = this.placeLabels();
    const weighed = [traces, lit].find((some) => some.length <= MAX_WEIGHT_LABELS) ?? [];
    fill(this.weights, ...weighed.map(({ link: { weight }, middle }) => weight !== undefined &&
      fits(middle.x, middle.y, 4 * short(weight).length) && svg("text", middle, short(weight))));
  }

  /** An edge's line, its arrowhead and the place for its weight.
   * @param {Link} link @param {number} size */
  trace({ from, to, mutual }, size) {
    const length = Math.hypot(to.px - from.px, to.py - from.py) || 1;
    const [dx, dy] = [(to.px - from.px) / length, (to.py - from.py) / length];
    const aside = mutual ? 3.5 * size : 0;
    const at = (/** @type {number} */ along, across = 0) => ({
      x: from.px + dx * along - dy * (across + aside),
      y: from.py + dy * along + dx * (across + aside),
    });
    const text = (/** @type {Point} */ point) => `${point.x.toFixed(1)} ${point.y.toFixed(1)}`;
    const tip = length - to.radius;
    const base = this.directed ? tip - 9 * size : tip;
    return {
      line: `M${text(at(from.radius))}L${text(at(base))}`,
      head: this.directed
        ? `M${text(at(tip))}L${text(at(base, 4 * size))}L${text(at(base, -4 * size))}Z` : "",
      middle: at(length * (mutual ? 0.4 : 0.5), aside),
    };
  }

  /** Hides each label that would cover a more important one. Returns the test for further
   * labels, which takes a centre and half a width, and reserves the room if it is free. */
  placeLabels() {
    /** @type {{x: number, y: number, half: number}[]} */
    const taken = [];
    /** @param {number} x @param {number} y @param {number} half */
    const fits = (x, y, half) => taken.every((other) => Math.abs(other.y - y) > 13 ||
      Math.abs(other.x - x) > other.half + half) && taken.push({ x, y, half }) > 0;
    for (const { label, px, py, radius } of this.byImportance) {
      // From afar the labels keep more distance, so that they do not bury the picture.
      const half = 3.4 * (label.textContent?.length ?? 0) + (radius < 7 ? 45 : 3);
      label.classList.toggle("covered", !fits(px, py + radius + 8, half));
    }
    return fits;
  }
}
