// Says whether the server is there, and asks for a token when it wants one.

import { ApiError, events, get, pause, token } from "./api.js";
import { button, dialog, field, fill, h, hint, input, notice, set } from "./dom.js";

const HEALTH_INTERVAL_MS = 2000;

/** @param {() => void} restart Called when the token has changed. */
export function tokenButton(restart) {
  /** @type {HTMLDialogElement | undefined} */
  let asking;
  const change = (/** @type {string} */ value) => {
    token.set(value);
    element.hidden = false;
    restart();
  };
  const ask = () => {
    if (asking?.open) return;
    element.hidden = false;
    const secret = input({ type: "password", required: true });
    const submit = async () => {
      const [before, given] = [token.get(), secret.value.trim()];
      if (!/^[!-~]+$/.test(given)) throw new Error("A token is ASCII, with no spaces in it.");
      token.set(given);
      await get("v1/graphs").catch((error) => {
        token.set(before);
        throw error.status === 401 ? new Error("The server does not know this token.") : error;
      });
      change(given);
    };
    const forget = () => {
      asking?.close();
      change("");
    };
    asking = dialog("This server needs a token", h("button", { class: "primary" }, "Continue"),
      submit, field("Token", secret),
      hint("It is the server's VANE_TOKEN, or one from its token file. ",
        "This tab keeps it until you close the tab."),
      token.get() && button("Forget the current token", forget));
  };
  const element = button("Token", ask, { class: "quiet", hidden: !token.get() });
  events.addEventListener("token", ask);
  return element;
}

/** @param {() => void} resume Called when the server is back. */
export function healthSigns(resume) {
  const light = h("span", { class: "light" });
  const banner = h("div", { class: "banner" });
  const watch = async () => {
    for (let shown = ""; ; await pause(HEALTH_INTERVAL_MS)) {
      const away = await get("health", {}, AbortSignal.timeout(10_000)).then(() => "",
        (error) => error instanceof ApiError && error.status ? "server" : "gateway");
      fill(set(light, { class: `light ${away ? "off" : "on"}` }), away ? "Away" : "Connected");
      if (away === shown) continue;
      shown = away;
      fill(banner, away && notice("warning", h("strong", {}, `The ${away} is away. `),
        "What you see may be out of date. This page goes on by itself when it is back."));
      if (!away) resume();
    }
  };
  watch();
  return { light, banner };
}
