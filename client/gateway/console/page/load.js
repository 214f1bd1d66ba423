// Loads a file: first how it would be read, and then the load with its progress.

import { current, go, link } from "./address.js";
import { graphPath, send, upload, withQuery } from "./api.js";
import {
  attempt, blank, button, choice, field, fill, form, h, hint, input, named, notice, table,
} from "./dom.js";
import { counted, number, size, time } from "./format.js";
import { optionFields } from "./options.js";

const PREVIEW_BYTES = 4 << 20;
const PREVIEW_EDGES = 8;
const COUNTS = [["updated", "updated"], ["deleted", "deleted"], ["unchanged", "unchanged"],
  ["self_loops", "self-loops skipped"], ["bad_lines", "bad lines skipped"], ["too_old", "too old"]];

/** A file that the user has given, until the view takes it. @type {File | undefined} */
let offered;
/** The panel of the load under way, which goes on behind other views.
 * @type {HTMLElement | undefined} */
let loading;

/** @param {File | undefined} file */
function offer(file) {
  if (!file) return;
  if (!loading) offered = file;
  const { view, params } = current();
  go("load", view === "load" ? params : {});
}

/** Makes the whole page a place to drop a file. */
export function acceptDrops() {
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover" && !loading);
      if (type === "drop") offer(event.dataTransfer.files[0]);
    });
  }
  addEventListener("beforeunload", (event) => loading && event.preventDefault());
}

/** Turns `--time-unit=ms --skip-bad` into the gateway's parameters. @param {string} text */
function parseFlags(text) {
  const flag = /--([a-z-]+)(?:(?:=|\s+(?!--))(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;
  if (text.replace(flag, "").trim()) throw new Error("Write each flag as --name or --name=value.");
  return Object.fromEntries([...text.matchAll(flag)].map(([, name, ...value]) =>
    [name.replaceAll("-", "_"), value.find((part) => part !== undefined) ?? "true"]));
}

/** A name for the file's graph that no graph has. @param {File} file @param {Graph[]} graphs */
function freeName(file, graphs) {
  const stem = file.name.split(".")[0].replace(/[^\w-]+/g, "-").replace(/^[_-]+|-+$/g, "");
  const base = stem.slice(0, 58) || "graph";
  for (let name = base, i = 2; ; name = `${base}-${i++}`)
    if (!graphs.some((graph) => graph.name === name)) return name;
}

/** @param {Remarks} remarks */
const remarksOf = ({ notes, warnings }) => [
  ...warnings.map((warning) => notice("warning", warning)),
  notes.length > 0 && h("ul", { class: "notes" }, ...notes.map((note) => h("li", {}, note))),
];

/** @param {Edge[]} edges */
const edgeTable = (edges) => table(edges.slice(0, PREVIEW_EDGES), [
  ["Action", (edge) => edge.delete && "delete"],
  ["From", (edge) => named(edge.u)],
  ["To", (edge) => named(edge.v)],
  ["Time (UTC)", (edge) => time(edge.time)],
  ["Weight", (edge) => number(edge.weight), "number"],
]);

/** Sends the file, and shows the progress and the result in `slot`.
 * @param {HTMLElement} slot @param {File} file @param {string} graph
 * @param {import("./api.js").Query} query */
async function load(slot, file, graph, query) {
  const stop = new AbortController();
  const [bar, sent] = [h("progress", { max: file.size, "aria-label": "Sent" }), hint()];
  fill(slot, bar, h("div", { class: "row" }, sent,
    button("Stop", () => stop.abort(new Error("The load was stopped. What it had written stays.")),
      { class: "last" })));
  slot.scrollIntoView({ block: "nearest" });
  const result = await upload(withQuery(graphPath(graph, "load"), query), file, stop.signal,
    (bytes) => {
      bar.value = bytes;
      fill(sent, bytes < file.size ? `${size(bytes)} of ${size(file.size)}` : "Finishing…");
    });
  const others = COUNTS.filter(([key]) => result[key] > 0)
    .map(([key, label]) => `, ${number(result[key])} ${label}`);
  const next = h("a", { class: "button primary", href: link("explore", { graph }) },
    `Explore ${graph}`);
  fill(slot, notice("success", `${counted(result.inserted, "edge")} inserted${others.join("")}, ` +
    `in ${result.seconds.toFixed(2)} s.`), ...remarksOf({ ...result, notes: [] }), next);
  next.focus();
}

/** @param {File} file @param {Graph[]} graphs
 * @param {string} wanted A graph, or "" for a new one. */
function filePanel(file, graphs, wanted) {
  const [reading, outcome] = [h("div", { class: "stack" }), h("div", { class: "stack" })];
  const flags = input({ name: "flags", placeholder: "--columns=2,3 --time-unit=ms --skip-bad" });
  const target = choice("into", [["", "A new graph"], ...graphs.map(({ name }) => [name])]);
  target.value = wanted;
  const settings = h("div");
  const start = h("button", { class: "primary", disabled: true }, "Load");
  const controls = h("fieldset", { class: "stack" }, field("Load into", target), settings, start);
  /** @type {ReturnType<typeof optionFields> | undefined} */
  let fields;
  let latest = new AbortController();
  const query = () => ({ ...parseFlags(flags.value), name: file.name });

  /** @param {boolean} guess Whether the file, and not the fields, sets a new graph's options. */
  const preview = (guess) => attempt(reading, async () => {
    latest.abort();
    latest = new AbortController();
    start.disabled = true;
    settings.hidden = target.value !== "";
    const kind = target.value ? { graph: target.value } : guess ? {} : fields?.kind();
    /** @type {Preview} */
    const seen = await upload(
      withQuery("v1/preview", { ...query(), ...kind, partial: file.size > PREVIEW_BYTES }),
      file.slice(0, PREVIEW_BYTES), latest.signal);
    fill(reading, h("h3", {}, "How it is read"), ...remarksOf(seen),
      seen.edges.length ? edgeTable(seen.edges) : hint("The file has no edges."));
    if (target.value) {
      fields = undefined;
      fill(settings);
    } else if (guess || !fields) {
      fields = optionFields(fields?.name() ?? freeName(file, graphs),
        { ...fields?.options(), ...seen.options });
      fill(settings, fields.node);
    }
    start.disabled = false;
  });
  const submit = () => attempt(outcome, async () => {
    const graph = fields?.name() ?? target.value;
    [loading, controls.disabled] = [panel, true];
    try {
      if (fields && graphs.some(({ name }) => name === graph))
        throw new Error(`${graph} exists. Choose it under "Load into", or give another name.`);
      if (fields) await send("PUT", graphPath(graph), fields.options());
      await load(outcome, file, graph, query());
      controls.hidden = true;
    } finally {
      [loading, controls.disabled] = [undefined, false];
    }
  });
  target.onchange = flags.onchange = () => preview(true);
  settings.onchange = ({ target: changed }) =>
    changed instanceof Element && changed.matches("[name=ids], [name=directed]") && preview(false);
  preview(true);
  /** @type {HTMLElement} */
  const panel = h("div", { class: "split wide" },
    h("section", { class: "card stack" },
      h("div", {}, h("h2", {}, named(file.name)),
        hint(size(file.size))),
      reading, field("To read it differently, give flags of vane load", flags, "code")),
    form({ class: "card stack" }, submit, controls, outcome));
  return panel;
}

/** @param {import("./main.js").Context} context @returns {View} */
export function loadView({ graphs }) {
  const chooser = input({
    type: "file", hidden: true,
    onchange() {
      offer(chooser.files?.[0]);
      chooser.value = "";
    },
  });
  const choose = () => chooser.click();
  const another = button("Choose another file", choose, { class: "last", hidden: true });
  const body = h("div", {}, h("div", { class: "dropzone" }, blank("Drop a file here",
    hint("It can be CSV, an edge list, JSON, GraphML, METIS or Matrix Market, and compressed. ",
      "You will see how it is read before anything is written."),
    button("Choose a file", choose, { class: "primary" }))));
  return {
    node: h("div", { class: "stack page" },
      h("div", { class: "row" }, h("h1", {}, "Load a file"), another), chooser, body),
    update(params) {
      const panel = offered ? filePanel(offered, graphs, params.get("graph") ?? "") : loading;
      if (!panel) return;
      fill(body, panel);
      another.hidden = false;
      offered = undefined;
    },
  };
}
