// A Select as a call to paste into a terminal or a program.

import { token } from "./api.js";

/** @typedef {{expression: string, params: Record<string, string | string[]>, order: string,
 *             limit: number, page_token?: string}} SelectCall */

/** @param {string} text */
const shellWord = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** The token is named and never shown. @param {SelectCall} call */
export const asCurl = (call) => [
  `curl ${shellWord(new URL("v1/select", location.href).href)}`,
  token.get() && '-H "Authorization: Bearer $VANE_TOKEN"',
  `--json ${shellWord(JSON.stringify(call))}`,
].filter(Boolean).join(" \\\n  ");

/** A JSON string, or a list or map of them, is also Python. @param {SelectCall} call */
export const asPython = ({ expression, params, ...options }) => `import vane

client = vane.connect()  # reads VANE_SERVER and VANE_TOKEN
rows = client.select(
    ${JSON.stringify(expression)},
    ${JSON.stringify(params)},
${Object.entries(options).filter(([, value]) => value !== undefined)
    .map(([name, value]) => `    ${name}=${JSON.stringify(value)},\n`).join("")})
for row in rows:
    print(row)`;
