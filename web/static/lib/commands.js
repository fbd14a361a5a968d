// Commands for a visitor to paste into a shell.

import { server } from "./page.js";

/** @param {string} word */
export function quoted(word) {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

/** @param {string[]} flags */
export function botCommand(...flags) {
  return ["parlor", "bot", "--server", server.url, ...flags].map(quoted).join(" ");
}
