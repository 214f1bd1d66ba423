// Places vertices, with d3-force.

const EDGE_LENGTH = 46;
const GOLDEN_ANGLE = 2.39996;

/** Moves the points so that linked ones are near and others apart. The result depends only
 * on the arguments, so a shared address gives a like picture.
 * @param {Point[]} points One whose x is NaN is new. The others move as little as they can.
 * @param {[Point, Point][]} links @param {number} aspect The frame's width over its height. */
export function layOut(points, links, aspect) {
  const placed = new Set(points.filter((point) => !Number.isNaN(point.x)));
  if (placed.size === points.length) return;
  /** @type {Map<Point, number>} */
  const degrees = new Map();
  links.forEach((ends, i) => {
    for (const [end, other] of [ends, [ends[1], ends[0]]]) {
      degrees.set(end, (degrees.get(end) ?? 0) + 1);
      if (!Number.isNaN(end.x) || !placed.has(other)) continue;
      end.x = other.x + EDGE_LENGTH * Math.cos(i * GOLDEN_ANGLE);
      end.y = other.y + EDGE_LENGTH * Math.sin(i * GOLDEN_ANGLE);
    }
  });
  // An edge between two busy vertices is longer, which opens up a dense group.
  const springs = links.map(([source, target]) => ({
    source, target,
    length: EDGE_LENGTH + 3 * Math.min(degrees.get(source) ?? 0, degrees.get(target) ?? 0, 20),
  }));
  const few = points.length <= 200;
  const ticks = few ? 200 : 40;
  const squeeze = Math.min(2, Math.max(0.5, aspect));
  const simulation = d3.forceSimulation(points).stop()
    .alpha(placed.size * 2 > points.length ? 0.5 : 1)
    .alphaDecay(1 - 0.005 ** (1 / ticks))
    .force("springs", d3.forceLink(springs).distance((spring) => spring.length))
    .force("charge", d3.forceManyBody().strength(-220).theta(few ? 1.1 : 1.5))
    .force("x", d3.forceX().strength(0.07 / squeeze))
    .force("y", d3.forceY().strength(0.07 * squeeze));
  if (few) simulation.force("room", d3.forceCollide(EDGE_LENGTH / 2));
  for (let i = 0; i < ticks; ++i) simulation.tick();
}
