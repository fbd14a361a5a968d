// The account under which a person plays. It drives the template "account".

import { Refusal } from "./api.js";
import { recall, remember } from "./memory.js";
import { byId, fill, typed } from "./page.js";
import { recallOrRegister } from "./register.js";

/** @import { Account } from "./memory.js" */

const name = typed("name", HTMLInputElement);

byId("forget").addEventListener("click", () => {
  if (!confirm(`Forget ${recall("account")?.name}? Nobody will be able to play under that name again.`)) return;
  forget();
  name.focus();
});

/** Shows who the browser remembers, or else asks for a name. */
export function showAccount() {
  const account = recall("account");
  byId("newcomer").hidden = name.disabled = account !== null;
  byId("regular").hidden = account === null;
  fill(byId("account"), account?.name);
}

/**
 * Returns the remembered account, or registers the name that was typed.
 *
 * @returns {Promise<Account>}
 */
export async function accountOrRegister() {
  const account = await recallOrRegister();
  showAccount();
  return account;
}

/**
 * Forgets the account if an error says that the server no longer knows its key: its data was replaced, say.
 *
 * @param {unknown} error
 */
export function forgetIfUnknown(error) {
  if (error instanceof Refusal && error.status === 401) forget();
}

function forget() {
  remember("account", null);
  showAccount();
}
