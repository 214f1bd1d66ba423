// Writes to Vane and queries it through `vane gateway`, with nothing but fetch.
// docs/http.md describes the calls.

import { randomUUID } from "node:crypto";

const graph = `${process.env.VANE_URL ?? "http://127.0.0.1:8080"}/v1/graphs/default`;
const authorization = `Bearer ${process.env.VANE_TOKEN ?? ""}`;

async function call(path, { headers, ...options } = {}) {
  const response = await fetch(`${graph}/${path}`, { ...options, headers: { ...headers, authorization } });
  const answer = await response.json();
  if (!response.ok) throw new Error(`${answer.reason}: ${answer.message}`);
  return answer;
}

// A request that is sent again with the same key counts once.
const update = (edges, key = randomUUID()) =>
  call("edges", {
    method: "POST",
    headers: { "content-type": "application/json", "idempotency-key": key },
    body: JSON.stringify({ edges }),
  });

// Ids are strings: a Number is exact only up to 2^53.
const id = (offset) => String(2n ** 63n + 1n + BigInt(offset));
const pair = (offset) => ({ u: id(offset), v: id(offset + 1) });

// A path of 10,000 edges, and then the deletion of its first.
const path = Array.from({ length: 10_000 }, (_, offset) => pair(offset));
const { outcomes, revision } = await update([...path, { ...pair(0), delete: true }]);
console.log(`changed ${outcomes.filter((outcome) => outcome !== "unchanged").length}`);

// With the write's revision, any gateway and any replica shows it.
for (const { u, v } of [pair(0), pair(1)]) {
  const { adjacent } = await call(`adjacent?${new URLSearchParams({ u, v, min_revision: revision })}`);
  console.log(`${u} ${v} ${adjacent}`);
}
