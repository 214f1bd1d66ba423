// Builds the page's elements. A string always becomes a text node, never markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined | (() => unknown)>} Attributes */

/** Replaces an element's children, leaving out those that are false or absent.
 * @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => child || []));
}

/** A function under a name such as `onclick` becomes a listener.
 * @template {Element} T @param {T} element @param {Attributes} attributes */
export function set(element, attributes) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(key.slice(2), value);
    else if (value === false || value === undefined) element.removeAttribute(key);
    else element.setAttribute(key, String(value));
  }
  return element;
}

/** @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Attributes} attributes @param {Child[]} children */
export function h(tag, attributes = {}, ...children) {
  const element = set(document.createElement(tag), attributes);
  fill(element, ...children);
  return element;
}

/** @template {keyof SVGElementTagNameMap} K
 * @param {K} tag @param {Attributes} attributes @param {Child[]} children */
export function svg(tag, attributes = {}, ...children) {
  const element = set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
  fill(element, ...children);
  return element;
}

/** A user's name for something, set apart so that it cannot reorder the text around it.
 * @param {string} text */
export const named = (text) => h("bdi", { title: text }, text);

/** @param {string} label @param {() => unknown} onclick @param {Attributes} more */
export const button = (label, onclick, more = {}) =>
  h("button", { type: "button", onclick, ...more }, label);

/** @param {string} label @param {HTMLElement} control @param {string} [kind] */
export const field = (label, control, kind = "") =>
  h("label", { class: `field ${kind}` }, h("span", {}, label), control);

/** @param {Attributes} attributes */
export const input = (attributes) =>
  h("input", { autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...attributes });

/** @param {string} name @param {string[][]} options Each is a value and its label. */
export const choice = (name, options) => h("select", { name },
  ...options.map(([value, label]) => h("option", { value }, label ?? value)));

/** A form that calls `submit` once its fields are valid.
 * @param {Attributes} attributes @param {() => unknown} submit @param {Child[]} children */
export function form(attributes, submit, ...children) {
  const element = h("form", attributes, ...children);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  return element;
}

/** Leaves out each column in which no row has a value.
 * @template R @param {R[]} rows
 * @param {[title: string, cell: (row: R) => Child, kind?: string][]} columns */
export function table(rows, columns) {
  const used = columns.filter(([, cell]) => rows.some(cell));
  return h("div", { class: "scroll" }, h("table", {},
    h("thead", {}, h("tr", {}, ...used.map(([title, , kind]) => h("th", { class: kind }, title)))),
    h("tbody", {}, ...rows.map((row) =>
      h("tr", {}, ...used.map(([, cell, kind]) => h("td", { class: kind }, cell(row))))))));
}

/** @param {"error" | "warning" | "success"} kind @param {Child[]} children */
export const notice = (kind, ...children) =>
  h("div", { class: `notice ${kind}`, role: kind === "error" ? "alert" : "status" }, ...children);

/** @param {Child[]} children */
export const hint = (...children) => h("p", { class: "hint" }, ...children);

/** What stands where there is nothing to show yet.
 * @param {string} title @param {Child[]} children */
export const blank = (title, ...children) =>
  h("div", { class: "blank" }, h("h2", {}, title), ...children);

/** Runs `work`, marks `slot` as busy meanwhile, and shows a failure in it.
 * @param {HTMLElement} slot @param {() => Promise<unknown>} work */
export async function attempt(slot, work) {
  const mark = (/** @type {number} */ change) => {
    slot.dataset.running = String(Number(slot.dataset.running ?? 0) + change);
    set(slot, { "aria-busy": slot.dataset.running !== "0" });
  };
  mark(1);
  slot.querySelector(":scope > .error")?.remove();
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    if (error.name !== "AbortError") fill(slot, notice("error", error.message));
  } finally {
    mark(-1);
  }
}

/** Opens a dialog, which closes when `submit` succeeds and shows why when it fails.
 * @param {string} title @param {HTMLButtonElement} confirm
 * @param {() => Promise<unknown>} submit @param {Child[]} children */
export function dialog(title, confirm, submit, ...children) {
  const problem = h("div");
  /** @type {HTMLDialogElement} */
  const element = h("dialog", { "aria-label": title, onclose: () => element.remove() },
    form({ class: "stack" }, () => attempt(problem, () => submit().then(() => element.close())),
      h("h2", {}, title), ...children, problem,
      h("div", { class: "row end" }, button("Cancel", () => element.close()), confirm)));
  document.body.append(element);
  element.showModal();
  return element;
}
