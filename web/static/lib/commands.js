// Commands for a visitor to paste into a shell.

import { server } from "./page.js";

/** @param {string} word */
function quoted(word) {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

/**
 * @param {string} command Such as "league create".
 * @param {string[]} flags
 */
export function parlorCommand(command, ...flags) {
  return `parlor ${command} ${["--server", server.url, ...flags].map(quoted).join(" ")}`;
}
