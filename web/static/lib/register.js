// Registering a player. It drives the template "name-field".

import { call, Refusal } from "./api.js";
import { recall, remember } from "./memory.js";
import { byId, server, typed } from "./page.js";

/** @import { EmailStatus } from "./email.js" */
/** @import { Account } from "./memory.js" */

const email = typed("email", HTMLInputElement);
byId("email-field").hidden = email.disabled = !server.sendsMail;

/**
 * Registers the name that was typed, with the address if there is one.
 *
 * @returns {Promise<Account & {email?: EmailStatus}>}
 */
export function registerTyped() {
  const name = typed("name", HTMLInputElement).value.trim();
  return call("/api/players", { body: { name, email: email.value || undefined } });
}

/**
 * Returns the remembered account, or registers the name that was typed and remembers that. It reads the storage anew,
 * since another tab may have put an account there, whose key would be lost for good if it were replaced.
 *
 * @returns {Promise<Account>}
 */
export async function recallOrRegister() {
  const remembered = recall("account");
  if (remembered) return remembered;
  const canStore = remember("account", null);
  if (!canStore) throw new Refusal(400, "this needs the browser to allow the site to store data");
  const { playerId, name, apiKey } = await registerTyped();
  const account = { playerId, name, apiKey };
  remember("account", account);
  return account;
}
