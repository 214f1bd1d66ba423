// The view and its settings live after the # of the address, as in
// #/explore?graph=follows&id=ann. Opening an address only ever reads.

/** @typedef {Record<string, string> | string[][] | URLSearchParams} Settings */

export function current() {
  const [, view, query] = /^#?\/?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  return { view: view || "graphs", params: new URLSearchParams(query) };
}

/** @param {string} view @param {Settings} settings Empty values are left out. */
export function link(view, settings = {}) {
  const kept = [...new URLSearchParams(settings)].filter(([, value]) => value !== "");
  return `#/${view}${kept.length ? `?${new URLSearchParams(kept)}` : ""}`;
}

/** Shows a view, afresh if it is already shown.
 * @param {string} view @param {Settings} [settings] */
export function go(view, settings) {
  const address = link(view, settings);
  if (address !== location.hash) history.pushState(null, "", address);
  dispatchEvent(new Event("hashchange"));
}

/** The vertices that the settings name, in order and each once.
 * @param {URLSearchParams} params @returns {Vertex[]} */
export const verticesIn = (params) => distinct([...params]
  .filter(([name]) => name === "id" || name === "target")
  .map(([name, id]) => ({ id, target: name === "target" })));

/** @param {Settings} settings @param {Vertex[]} vertices Replace those of the settings. */
export function withVertices(settings, vertices) {
  const params = new URLSearchParams(settings);
  params.delete("id");
  params.delete("target");
  for (const { id, target } of vertices) params.append(target ? "target" : "id", id);
  return params;
}

/** The address of a vertex's surroundings. @param {string} graph @param {Vertex} vertex */
export const vertexLink = (graph, vertex) => link("explore", withVertices({ graph }, [vertex]));

/** A string that only this vertex has. @param {Vertex} vertex */
export const keyOf = ({ id, target }) => (target ? "t" : "s") + id;

/** Keeps the first of each. @template {Vertex} V @param {V[]} vertices */
export function distinct(vertices) {
  const seen = new Set();
  return vertices.filter((vertex) => !seen.has(keyOf(vertex)) && seen.add(keyOf(vertex)));
}

/** A form's fields as settings. @param {HTMLFormElement} form */
export const readForm = (form) =>
  new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value)]));

/** Sets each field from the settings. One that has no setting is emptied, or gets its first option.
 * @param {HTMLFormElement} form @param {URLSearchParams} params */
export function writeForm(form, params) {
  for (const control of form.elements) {
    if (!("name" in control && "value" in control)) continue;
    const first = control instanceof HTMLSelectElement ? control.options[0].value : "";
    const value = params.get(String(control.name)) ?? first;
    // Even the same value would move the cursor of someone who is typing.
    if (control.value !== value) control.value = value;
  }
}
