// Registering a player. It drives the template "name-field".

import { call } from "./api.js";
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
