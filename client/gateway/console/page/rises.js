// The live list of the groups whose rank has just risen.

import { follow, graphPath, withQuery } from "./api.js";
import { button, fill, h, hint, notice, set } from "./dom.js";
import { counted } from "./format.js";

const MAX_SHOWN = 50;
// A load can raise thousands of groups a second, so they are added to the page in batches.
const BATCH_MS = 200;

/** Fills `slot`, and keeps it up to date until `signal` ends.
 * @param {HTMLElement} slot @param {Graph} graph @param {import("./api.js").Query} bounds
 * @param {(group: Group, when: string) => HTMLElement} entry @param {AbortSignal} signal */
export async function showRises(slot, graph, bounds, entry, signal) {
  const [light, list] = [h("span"), h("div", { class: "choices" })];
  const waiting = hint(graph.ranks ? "A group appears here at the write that makes it denser."
    : "Only a graph that is created with ranks announces dense groups as they form.");
  const section = h("section", { class: "stack" },
    h("div", { class: "row" }, h("h2", {}, "Rises"), light), waiting, list);
  fill(slot, section);
  if (!graph.ranks) return;

  /** @type {Group[]} */
  const arrived = [];
  let [count, state] = [0, ""];
  const showArrived = () => {
    if (signal.aborted) return;
    const when = new Date().toLocaleTimeString("en-GB");
    for (const group of arrived.splice(0))
      list.prepend(set(entry(group, when), { class: "fresh" }));
    while (list.children.length > MAX_SHOWN) list.lastChild?.remove();
    fill(waiting, `${counted(count, "rise")} since this view was opened, the newest first`);
  };
  const take = (/** @type {Group} */ group) => {
    if (arrived.push(group) === 1) setTimeout(showArrived, BATCH_MS);
    if (arrived.length > MAX_SHOWN) arrived.shift();
    ++count;
  };
  const report = (/** @type {string} */ now) => {
    if (now !== state)
      fill(set(light, { class: `light last ${now === "Live" ? "on" : "off"}` }), state = now);
  };
  await follow(withQuery(graphPath(graph.name, "rises"), bounds), signal, take,
    (live) => report(live ? "Live" : "Reconnecting")).catch((error) => {
    if (signal.aborted) return;
    report("Stopped");
    section.append(notice("error", error.message),
      button("Watch from now on", () => showRises(slot, graph, bounds, entry, signal)));
  });
}
