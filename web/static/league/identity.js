// Whom a visitor acts as in a league: the player that the browser remembers, or the holder of a pasted key.

import { call, Refusal } from "../lib/api.js";
import { recall, remember } from "../lib/memory.js";
import { byId, fill, typed } from "../lib/page.js";
import { registerTyped } from "../lib/register.js";

const [name, keyField] = ["name", "key"].map((id) => typed(id, HTMLInputElement));
let account = recall("account");

show();
keyField.addEventListener("input", show);

function show() {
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
  return pastedKey() ? undefined : account?.playerId;
}

export function currentKey() {
  return pastedKey() || account?.apiKey;
}

/**
 * Posts as the visitor, who is registered first if need be.
 *
 * @param {string} url
 * @param {object} [body]
 */
export async function post(url, body = {}) {
  const key = currentKey() ?? (await register());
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
  if (!(error instanceof Refusal && error.status === 401 && key === account?.apiKey)) return;
  account = null;
  remember("account", null);
  show();
}

async function register() {
  if (!remember("account", null)) throw new Refusal(400, "this needs the browser to allow the site to store data");
  const registered = await registerTyped();
  account = { playerId: registered.playerId, name: registered.name, apiKey: registered.apiKey };
  remember("account", account);
  show();
  return account.apiKey;
}
