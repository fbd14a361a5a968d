// Whom a visitor acts as in a league: the player that the browser remembers, or the holder of a pasted key.

import { call, Refusal } from "../lib/api.js";
import { recall, remember } from "../lib/memory.js";
import { byId, fill, typed } from "../lib/page.js";
import { recallOrRegister } from "../lib/register.js";

const [name, keyField] = ["name", "key"].map((id) => typed(id, HTMLInputElement));

show();
keyField.addEventListener("input", show);

function show() {
  const account = recall("account");
  const pasted = pastedKey() !== "";
  byId("newcomer").hidden = name.disabled = account !== null || pasted;
  byId("regular").hidden = account === null || pasted;
  fill(byId("account"), account?.name);
}

/** A pasted key is never stored, since it may be a bot's or the admin's. */
export function pastedKey() {
  return keyField.value.trim();
}

/** Returns the remembered player's id, unless a pasted key takes its place. */
export function ownId() {
  return pastedKey() ? undefined : recall("account")?.playerId;
}

export function currentKey() {
  return pastedKey() || recall("account")?.apiKey;
}

/**
 * Posts as the visitor, who is registered first if need be.
 *
 * @param {string} url
 * @param {object} [body]
 */
export async function post(url, body = {}) {
  const key = pastedKey() || (await recallOrRegister()).apiKey;
  show();
  try {
    return await call(url, { key, body });
  } catch (error) {
    noteRefusal(error, key);
    throw error;
  }
}

/**
 * Forgets the remembered player if the server no longer knows its key: its data was replaced, say.
 *
 * @param {unknown} error
 * @param {string} key
 */
export function noteRefusal(error, key) {
  if (!(error instanceof Refusal && error.status === 401 && key === recall("account")?.apiKey)) return;
  remember("account", null);
  show();
}
