// A picture that can be moved, zoomed and walked through, by pointer and by keyboard.

import { keyOf } from "./address.js";
import { button, fill, h, set, svg } from "./dom.js";
import { extent } from "./format.js";
import { layOut } from "./layout.js";
import { Scene } from "./scene.js";

/** @typedef {import("./scene.js").Mark} Mark */

const MARGIN = 48;
const DRAG_PIXELS = 4;
const ZOOM_STEP = 1.4;
const GLIDE_MS = 280;
const MAX_GLIDING_VERTICES = 200;
const ARROWS = new Map([
  ["ArrowLeft", [-1, 0]], ["ArrowRight", [1, 0]], ["ArrowUp", [0, -1]], ["ArrowDown", [0, 1]],
]);

export class Picture {
  scene = new Scene({ vertices: [], edges: [], directed: false, bipartite: false });
  camera = { zoom: 1, x: 0, y: 0 };
  /** @type {Mark | undefined} */
  chosen;
  /** @type {Mark | undefined} */
  pointed;
  frame = 0;
  canvas = svg("svg", {
    role: "group", "aria-label": "Picture. Arrow keys move, Enter opens, plus and minus zoom.",
  });
  caption = h("figcaption", { role: "status" });
  node = h("figure", { class: "picture" }, this.canvas, this.caption, h("div", { class: "zoom" },
    button("+", () => this.zoomBy(ZOOM_STEP), { "aria-label": "Zoom in" }),
    button("−", () => this.zoomBy(1 / ZOOM_STEP), { "aria-label": "Zoom out" }),
    button("Fit", () => this.fit())));

  /** @param {(vertex: Vertex) => void} pick Called when a vertex is clicked. */
  constructor(pick) {
    this.pick = pick;
    this.canvas.onpointerdown = (event) => this.drag(event);
    this.canvas.onkeydown = (event) => this.press(event);
    for (const type of ["pointerover", "pointerleave", "focusin", "focusout"]) {
      this.canvas.addEventListener(type, (event) =>
        this.pointAt(type === "focusout" ? undefined : this.markAt(event)));
    }
    this.canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const { left, top } = this.canvas.getBoundingClientRect();
      this.zoomBy(Math.exp(-event.deltaY / 400), event.clientX - left, event.clientY - top);
    }, { passive: false });
    new ResizeObserver(() => this.fit()).observe(this.canvas);
  }

  /** `node` must be in the page. @param {Drawing} drawing @param {Vertex} [chosen] */
  show(drawing, chosen) {
    const [before, from] = [this.scene, this.camera];
    const focused = this.canvas.contains(document.activeElement);
    this.scene = new Scene(drawing, before);
    const marks = this.scene.byImportance;
    this.chosen = chosen && this.scene.marks.get(keyOf(chosen));
    this.pointed = undefined;
    layOut(marks, this.scene.links.map((link) => [link.from, link.to]),
      this.canvas.clientWidth / this.canvas.clientHeight || 1);
    fill(this.canvas, this.scene.node);
    fill(this.caption, extent(marks.length, this.scene.links.length),
      marks[0]?.vertex.rank !== undefined && " · numbers are ranks",
      drawing.bipartite && " · squares are targets");
    const entry = this.chosen ?? marks[0];
    if (entry) set(entry.node, { tabindex: 0 });
    this.fit();
    if (focused) entry?.node.focus({ preventScroll: true });
    const origin = this.chosen && before.marks.get(keyOf(this.chosen.vertex));
    if (origin && marks.length <= MAX_GLIDING_VERTICES) this.glide(before, from, origin);
  }

  /** Lets the new vertices grow out of `origin`, so that the eye can follow.
   * @param {Scene} before @param {Picture["camera"]} from @param {Point} origin */
  glide(before, from, origin) {
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    const [scene, to, began] = [this.scene, this.camera, performance.now()];
    const moves = [...scene.marks].map(([key, mark]) =>
      ({ mark, start: before.marks.get(key) ?? origin, end: { x: mark.x, y: mark.y } }));
    const step = () => {
      if (scene !== this.scene) return;
      const left = Math.max(0, 1 - (performance.now() - began) / GLIDE_MS) ** 3;
      const mix = (/** @type {number} */ start, /** @type {number} */ end) =>
        end + (start - end) * left;
      for (const { mark, start, end } of moves)
        [mark.x, mark.y] = [mix(start.x, end.x), mix(start.y, end.y)];
      this.camera = { zoom: mix(from.zoom, to.zoom), x: mix(from.x, to.x), y: mix(from.y, to.y) };
      this.paint();
      if (left > 0) requestAnimationFrame(step);
    };
    step();
  }

  paint() {
    this.scene.paint(this.camera, this.pointed ?? this.chosen);
  }

  paintSoon() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.paint());
  }

  fit() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const marks = this.scene.byImportance;
    if (!marks.length || !width) return;
    const [xs, ys] = [marks.map((mark) => mark.x), marks.map((mark) => mark.y)];
    const [left, right, top, bottom] = [xs, ys].flatMap((v) => [Math.min(...v), Math.max(...v)]);
    const zoom = Math.min(3.5, (width - 2 * MARGIN) / (right - left),
      (height - 2 * MARGIN) / (bottom - top));
    this.camera = {
      zoom, x: (width - (left + right) * zoom) / 2, y: (height - (top + bottom) * zoom) / 2 - 8,
    };
    this.paint();
  }

  /** The point (`x`, `y`) stays where it is. @param {number} factor */
  zoomBy(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    const old = this.camera;
    const zoom = Math.min(10, Math.max(0.02, old.zoom * factor));
    const ratio = zoom / old.zoom;
    this.camera = { zoom, x: x - (x - old.x) * ratio, y: y - (y - old.y) * ratio };
    this.paintSoon();
  }

  /** @param {Event} event */
  markAt({ target }) {
    const node = target instanceof Element ? target.closest(".vertex") : null;
    return this.scene.marks.get(node?.getAttribute("data-key") ?? "");
  }

  /** @param {Mark | undefined} mark */
  pointAt(mark) {
    if (mark === this.pointed) return;
    this.pointed = mark;
    this.paintSoon();
  }

  /** Moves a vertex or the whole picture. A press that does not move is a click.
   * @param {PointerEvent} down */
  drag(down) {
    if (down.button !== 0) return;
    const mark = this.markAt(down);
    const [moved, { x, y }] = [mark ?? this.camera, mark ?? this.camera];
    const scale = mark ? this.camera.zoom : 1;
    let dragged = false;
    this.canvas.setPointerCapture(down.pointerId);
    this.canvas.onpointermove = (event) => {
      const [dx, dy] = [event.clientX - down.clientX, event.clientY - down.clientY];
      dragged ||= Math.hypot(dx, dy) > DRAG_PIXELS;
      if (!dragged) return;
      [moved.x, moved.y] = [x + dx / scale, y + dy / scale];
      this.paintSoon();
    };
    this.canvas.onpointerup = this.canvas.onpointercancel = (event) => {
      this.canvas.onpointermove = this.canvas.onpointerup = null;
      if (mark && !dragged && event.type === "pointerup") this.pick(mark.vertex);
    };
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const [mark, arrow] = [this.markAt(event), ARROWS.get(event.key)];
    if (!mark || event.altKey || event.ctrlKey || event.metaKey) return;
    if (arrow) this.walk(mark, arrow[0], arrow[1]);
    else if (event.key === "Enter" || event.key === " ") this.pick(mark.vertex);
    else if ("+=-".includes(event.key))
      this.zoomBy(event.key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP, mark.px, mark.py);
    else return;
    event.preventDefault();
  }

  /** Moves the focus to the nearest vertex in a direction, and brings it into the frame.
   * @param {Mark} from @param {number} dx @param {number} dy */
  walk(from, dx, dy) {
    const cost = (/** @type {Mark} */ { x, y }) => {
      const ahead = (x - from.x) * dx + (y - from.y) * dy;
      return ahead > 0 ? ahead + 2 * Math.abs((x - from.x) * dy - (y - from.y) * dx) : Infinity;
    };
    const next = this.scene.byImportance.reduce((a, b) => cost(b) < cost(a) ? b : a, from);
    const inside = (/** @type {number} */ at, /** @type {number} */ length) =>
      Math.min(length - MARGIN / 2, Math.max(MARGIN / 2, at)) - at;
    this.camera.x += inside(next.px, this.canvas.clientWidth);
    this.camera.y += inside(next.py, this.canvas.clientHeight);
    set(from.node, { tabindex: -1 });
    set(next.node, { tabindex: 0 }).focus({ preventScroll: true });
  }
}
