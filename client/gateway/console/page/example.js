// A made-up month of payments: circles of friends, a busy shop and a ring of mules.

import { get, graphPath, send } from "./api.js";

export const EXAMPLE = "example";
/** Two accounts of the example that have neighbours of every sort. */
export const EXAMPLE_PEOPLE = ["ann", "bob"].map((id) => ({ id, target: false }));

const DAY_MS = 86_400_000;
const CIRCLE = 8;
const PEOPLE = `ann bob cat dan eve fay gus hal ida jon kim leo mia ned ola pat quin rex sam tia uma
  vic wes xia yan zoe abe bea cal dee eli flo gil hana ian joy kai lea max nia omar pia raj sue tom
  una val will`.split(/\s+/);

/** Every account pays every later one, and some pay back.
 * @param {string[]} accounts @param {() => number} random @returns {Edge[]} */
const ring = (accounts, random) => accounts.flatMap((u, i) => accounts
  .filter((_, j) => j > i || (j < i && random() < 0.7))
  .map((v) => ({ u, v, weight: 900 + Math.floor(random() * 99) })));

/** @param {string} prefix @param {number} length */
const numbered = (prefix, length) => Array.from({ length }, (_, i) => `${prefix}-${i + 1}`);

export async function createExample() {
  let seed = 7;
  const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
  /** @type {Edge[]} */
  const edges = ring(numbered("mule", 7), random);
  /** @param {string} u @param {string} v @param {number} most */
  const pay = (u, v, most) => edges.push({
    u, v, weight: 3 + Math.floor(random() ** 2 * most),
    time: new Date(Date.now() - Math.floor(random() * 30 * DAY_MS)).toISOString(),
  });
  PEOPLE.forEach((person, i) => {
    const friend = (/** @type {number} */ step) => PEOPLE[i - i % CIRCLE + (i + step) % CIRCLE];
    pay(person, friend(1), 120);
    if (random() < 0.8) pay(person, friend(2 + Math.floor(random() * (CIRCLE - 2))), 120);
    if (i % CIRCLE === 0) pay(person, PEOPLE[(i + CIRCLE + 3) % PEOPLE.length], 400);
    if (i % 4 === 1) pay(person, "corner-shop", 40);
  });
  pay("bob", "ann", 60);
  pay("bob", "eve", 60);
  edges.push({ u: "ann", v: "mule-1", weight: 4800 }, { u: "mule-7", v: "rex", weight: 4500 });
  // Shards cannot keep ranks.
  const { shards } = await get(graphPath("default"));
  await send("PUT", graphPath(EXAMPLE),
    { directed: true, ids: "text", times: true, weights: true, ranks: shards === 1 });
  const time = new Date().toISOString();
  await send("POST", graphPath(EXAMPLE, "edges"), { edges: edges.map((e) => ({ time, ...e })) });
}

/** Writes one more ring into the example, so that there is a rise to see. */
export function plantRing() {
  const prefix = `ring${Math.floor(Math.random() * 9000 + 1000)}`;
  const edges = ring(numbered(prefix, 8), Math.random);
  return send("POST", graphPath(EXAMPLE, "edges"), { edges });
}
