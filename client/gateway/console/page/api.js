// Calls the gateway, with the token of this tab.

/** @typedef {Record<string, string | number | boolean | undefined>} Query */

/** Fires "token" when the server wants one. */
export const events = new EventTarget();

export const token = {
  get: () => sessionStorage.getItem("token") ?? "",
  set: (/** @type {string} */ value) => sessionStorage.setItem("token", value),
};

export class ApiError extends Error {
  /** @param {number} status 0 if there was no answer. @param {string} body */
  constructor(status, body = "") {
    super(status ? `The gateway answered with status ${status}.` : "The gateway does not answer.");
    this.status = status;
    try {
      this.message = JSON.parse(body).message ?? this.message;
    } catch {
      // The answer is a proxy's, or there is none.
    }
    if (status !== 401) return;
    this.message = "This server needs a token. The button at the top of the page takes one.";
    events.dispatchEvent(new Event("token"));
  }
}

/** @returns {Record<string, string>} */
const authorization = () => token.get() ? { Authorization: `Bearer ${token.get()}` } : {};

/** @param {string} name @param {string} [route] */
export const graphPath = (name, route) =>
  `v1/graphs/${encodeURIComponent(name)}${route ? `/${route}` : ""}`;

/** @param {string} path @param {Query} query */
export function withQuery(path, query) {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  return `${path}?${new URLSearchParams(given.map(([key, value]) => [key, String(value)]))}`;
}

/** @param {string} url @param {RequestInit & {headers?: Record<string, string>}} init */
async function request(url, init) {
  const headers = { ...init.headers, ...authorization() };
  const response = await fetch(url, { ...init, headers, cache: "no-store" }).catch((error) => {
    throw error.name === "AbortError" ? error : new ApiError(0);
  });
  if (!response.ok) throw new ApiError(response.status, await response.text());
  return response;
}

/** @param {string} path @param {Query} query @param {AbortSignal} [signal] */
export const get = async (path, query = {}, signal) =>
  (await request(withQuery(path, query), { signal })).json();

/** @param {string} method @param {string} path @param {object} [body]
 * @param {AbortSignal} [signal] */
export const send = async (method, path, body, signal) => (await request(path, {
  method, signal, body: JSON.stringify(body), headers: { "Content-Type": "application/json" },
})).json();

/** Sends a file. It takes XMLHttpRequest, because fetch tells no progress.
 * @param {string} url @param {Blob} file @param {AbortSignal} signal
 * @param {(bytes: number) => void} [progress] @returns {Promise<any>} */
export const upload = (url, file, signal, progress) => new Promise((resolve, reject) => {
  const call = new XMLHttpRequest();
  call.open("POST", url);
  const headers = { "Content-Type": "application/octet-stream", ...authorization() };
  for (const [name, value] of Object.entries(headers)) call.setRequestHeader(name, value);
  call.upload.onprogress = (event) => progress?.(event.loaded);
  call.onload = () => call.status === 200 ? resolve(JSON.parse(call.responseText))
    : reject(new ApiError(call.status, call.responseText));
  call.onerror = () => reject(new ApiError(0));
  call.onabort = () => reject(signal.reason);
  signal.addEventListener("abort", () => call.abort());
  call.send(file);
});

/** Waits, and then while the tab is hidden. @param {number} milliseconds */
export async function pause(milliseconds) {
  await new Promise((resolve) => setTimeout(resolve, milliseconds));
  if (!document.hidden) return;
  await new Promise((resolve) =>
    document.addEventListener("visibilitychange", resolve, { once: true }));
}

/** Yields the fields of each server-sent event. EventSource could not send the token.
 * @param {Response} response */
async function* serverEvents(response) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", part; (part = await reader?.read())?.value;) {
    const blocks = (rest + part.value).split("\n\n");
    rest = blocks.pop() ?? "";
    for (const block of blocks) {
      yield new Map(block.split("\n").map((line) =>
        [line.split(":", 1)[0], line.replace(/^[^:]*: ?/, "")]));
    }
  }
}

/** Follows a feed until `signal` ends, and resumes it with no gap after a break.
 * Rejects if the server refuses to resume.
 * @param {string} url @param {AbortSignal} signal
 * @param {(item: any) => void} take @param {(live: boolean) => void} report */
export async function follow(url, signal, take, report) {
  /** @type {Record<string, string>} */
  const headers = {};
  while (!signal.aborted) {
    try {
      for await (const event of serverEvents(await request(url, { signal, headers }))) {
        // If the cause of an error lasts, the next request is refused with it.
        if (event.get("event") === "error") break;
        report(true);
        const [id, data] = [event.get("id"), event.get("data")];
        if (id) headers["Last-Event-ID"] = id;
        if (data) take(JSON.parse(data));
      }
    } catch (error) {
      if (error instanceof ApiError && error.status >= 400 && error.status < 500) throw error;
    }
    signal.throwIfAborted();
    report(false);
    await pause(1000);
  }
}
