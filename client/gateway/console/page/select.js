// Runs a Select, and shows its rows as a table or a picture, or the call as code.

import { distinct, go, link, readForm, vertexLink, writeForm } from "./address.js";
import { send } from "./api.js";
import {
  attempt, blank, button, choice, field, fill, form, h, hint, input, named, table,
} from "./dom.js";
import { isSmall, readBusiest } from "./drawings.js";
import { EXAMPLE, EXAMPLE_PEOPLE } from "./example.js";
import { counted, number, time } from "./format.js";
import { Picture } from "./picture.js";
import { examplesFor, SYNTAX } from "./select-examples.js";
import { asCurl, asPython } from "./snippets.js";

const TABS = [["", "Table"], ["picture", "Picture"], ["curl", "curl"], ["python", "Python"]];

/** @param {string} expression */
const withoutIds = (expression) => expression.replace(/"(\\.|[^"\\])*"/g, "");

/** The parameters that an expression uses, each with its $. @param {string} expression */
const parametersOf = (expression) => [...new Set(withoutIds(expression).match(/\$\w+/g))];

/** Text that is a JSON list stands for that list, and any other for itself. @param {string} text */
function valueOf(text) {
  try {
    const list = JSON.parse(text);
    // JSON.parse would round a long number, so the items are taken from the text.
    const items = text.match(/"(\\.|[^"\\])*"|[^\s,[\]]+/g) ?? [];
    return Array.isArray(list) ? items.map((i) => i[0] === '"' ? JSON.parse(i) : i) : text;
  } catch {
    return text;
  }
}

/** @param {URLSearchParams} params @returns {import("./snippets.js").SelectCall} */
function callOf(params) {
  const expression = params.get("q") ?? "";
  return {
    expression,
    params: Object.fromEntries(parametersOf(expression)
      .map((name) => [name.slice(1), valueOf(params.get(name) ?? "")])),
    order: params.get("order") ?? "id",
    limit: Number(params.get("limit") ?? 20),
    page_token: params.getAll("page").at(-1),
  };
}

/** @param {string} text */
function code(text) {
  const block = h("pre", { tabindex: 0 }, text);
  // The clipboard is closed to a page that is neither local nor served over TLS.
  const copy = button("Copy", () => {
    getSelection()?.selectAllChildren(block);
    navigator.clipboard?.writeText(text).then(() => fill(copy, "Copied"), () => {});
  });
  return h("div", { class: "snippet" }, block, copy);
}

/** The address with other values of one setting.
 * @param {URLSearchParams} params @param {string} name @param {string[]} values */
const changed = (params, name, values) => link("select",
  [...[...params].filter(([key]) => key !== name), ...values.map((value) => [name, value])]);

/** The address holds the token of each page so far, which is what leads back.
 * @param {URLSearchParams} params @param {number} rows @param {string} next */
function pager(params, rows, next) {
  const pages = params.getAll("page");
  const before = pages.length * callOf(params).limit;
  /** @param {string} label @param {string[] | false} tokens */
  const turn = (label, tokens) => tokens &&
    h("a", { id: label, class: "button", href: changed(params, "page", tokens) }, label);
  return h("div", { class: "row last" },
    rows > 0 && hint(pages.length || next ? `Rows ${before + 1} to ${before + rows}`
      : counted(rows, "row")),
    turn("Previous", pages.length > 0 && pages.slice(0, -1)),
    turn("Next", next !== "" && [...pages, next]));
}

/** Shows one page. The rows come from the expression's first hop, so they link to its graph.
 * @param {HTMLElement} slot @param {Row[]} rows @param {URLSearchParams} params
 * @param {Graph[]} graphs */
function showRows(slot, rows, params, graphs) {
  const hop = /\b(out|in)\s*\(\s*([\w.-]+)/.exec(withoutIds(params.get("q") ?? ""));
  const graph = graphs.find(({ name }) => name === hop?.[2]);
  const bipartite = graph?.bipartite ?? false;
  const outward = hop?.[1] === "out";
  /** @param {string} id @param {boolean} reached Whether it is a row, or a row's `via`. */
  const vertex = (id, reached) => ({ id, target: bipartite && reached === outward });
  if (!rows.length) return fill(slot, blank("No rows", hint("The set is empty.")));
  if (params.get("show") === "picture") {
    const picture = new Picture((v) => graph && location.assign(vertexLink(graph.name, v)));
    fill(slot, picture.node, hint("Rows have a ring, and a line to the vertex that led to them."));
    return picture.show({
      directed: false, bipartite,
      vertices: distinct([
        ...rows.map(({ id }) => ({ ...vertex(id, true), opened: true })),
        ...rows.flatMap(({ via }) => via ? vertex(via, false) : []),
      ]),
      edges: rows.flatMap(({ id, via, weight }) => !via ? []
        : { u: outward ? via : id, v: outward ? id : via, weight: weight ?? undefined }),
    });
  }
  const cell = (/** @type {Vertex} */ v) =>
    graph ? h("a", { href: vertexLink(graph.name, v) }, named(v.id)) : named(v.id);
  fill(slot, table(rows, [
    ["Id", (row) => cell(vertex(row.id, true))],
    ["Via", (row) => row.via && cell(vertex(row.via, false))],
    ["Count", (row) => number(row.count), "number"],
    ["Weight", (row) => number(row.weight), "number"],
    ["Newest (UTC)", (row) => time(row.time), "number"],
  ]));
}

/** @param {import("./main.js").Context} context @returns {View} */
export function selectView({ graph, graphs, picker, signal: life }) {
  /** @type {HTMLTextAreaElement} */
  const expression = h("textarea", {
    id: "search", name: "q", rows: 3, required: true, spellcheck: "false", autocapitalize: "off",
    placeholder: `out(${graph.name}, $me)`,
    oninput: () => addFields(readForm(editor)),
  });
  const values = h("div", { class: "row values" });
  /** Values outlive their fields, which come and go as the expression is typed. */
  const known = new Map();
  /** @param {URLSearchParams} given */
  const addFields = (given) => {
    for (const [name, value] of given) known.set(name, value);
    fill(values, ...parametersOf(expression.value).map((name) => field(name, input({
      name, value: known.get(name), required: true, placeholder: 'a value, or ["a", "b"]',
    }), "code")));
  };
  const run = () => go("select", [["graph", graph.name], ...readForm(editor)]);
  const editor = form({ class: "card stack" }, run,
    field("Expression", expression, "code"),
    h("div", { class: "row tools" }, values,
      field("Order", choice("order", [["id", "By id"], ["newest", "Newest"], ["weight", "Heaviest"],
        ["count", "Most edges"]])),
      field("Rows", choice("limit", [["20"], ["100"], ["500"]])),
      h("button", { class: "primary", title: "Ctrl+Enter" }, "Run")));
  expression.onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) editor.requestSubmit();
  };

  const examples = h("div", { class: "choices" });
  const offer = (/** @type {Vertex[]} */ busiest) => fill(examples,
    ...examplesFor(graph, graphs, busiest).map(({ title, ...settings }) =>
      h("a", { href: link("select", { graph: graph.name, ...settings }) },
        h("b", {}, title), h("code", {}, settings.q))));
  offer([]);
  // Real ids make the examples run at a click. Without them, the user fills the fields in.
  if (graph.name === EXAMPLE) offer(EXAMPLE_PEOPLE);
  else if (isSmall(graph)) readBusiest(graph, false, { limit: 2 }, life).then(offer, () => {});

  const [bar, result] = [h("div", { class: "row" }), h("div", { class: "stack" })];
  return {
    node: h("div", { class: "split lead page" },
      h("div", { class: "stack" }, h("h1", { class: "unseen" }, "Select"), editor,
        h("section", { class: "card stack" }, bar, result)),
      h("aside", { class: "card stack" }, picker, h("h2", {}, "Examples"), examples,
        h("details", {}, h("summary", {}, "Syntax"), h("dl", { class: "syntax" }, ...SYNTAX.flatMap(
          ([text, meaning]) => [h("dt", {}, h("code", {}, text)), h("dd", {}, meaning)]))))),
    update(params, signal) {
      writeForm(editor, params);
      known.clear();
      addFields(params);
      const [call, tab] = [callOf(params), params.get("show") ?? ""];
      const focused = bar.contains(document.activeElement) && document.activeElement?.id;
      const refocus = () => focused && (document.getElementById(focused) ??
        bar.querySelector("a"))?.focus();
      bar.hidden = !call.expression || !editor.checkValidity();
      if (bar.hidden) {
        return fill(result, blank("Ask across hops and graphs", hint(call.expression
          ? "Fill in the parameters, and run it." : "Pick an example, or write an expression.")));
      }
      fill(bar, h("div", { class: "tabs" }, ...TABS.map(([name, label]) => h("a", {
        id: label, href: changed(params, "show", [name]), "aria-current": name === tab && "true",
      }, label))));
      refocus();
      if (tab === "curl") return fill(result, code(asCurl(call)));
      if (tab === "python") return fill(result, code(asPython(call)));
      attempt(result, async () => {
        const answer = await send("POST", "v1/select", call, signal);
        bar.append(pager(params, answer.rows.length, answer.next_page_token));
        refocus();
        showRows(result, answer.rows, params, graphs);
      });
    },
  };
}
