// Gets a bot its API key.

/** @import { Api } from "./api.js" */
/** @import { BotOptions } from "./index.js" */
/** @import { KeySlot, Platform } from "./platform.js" */
import { hasCode, ParlorError } from "./errors.js";

/**
 * Gives api a key that works. Call the function that it returns once the bot has stopped.
 * @param {Platform} platform
 * @param {Api} api
 * @param {BotOptions} options
 * @returns {Promise<() => void>}
 */
export async function signIn(platform, api, { name = "", key = "", keyDir = "" }) {
  if (!key && !name) [key, name] = [platform.setting("KEY"), platform.setting("NAME")];
  await api.reach();
  if (key) {
    api.key = cleanKey(key, "the key");
    await api.call("GET", "/api/rooms");
    return () => {};
  }
  const slot = platform.openKeySlot(api.address, name.trim(), keyDir);
  try {
    await useSlot(api, slot, name.trim() || `bot-${randomHex(3)}`);
  } catch (error) {
    slot.release();
    throw error;
  }
  return () => slot.release();
}

/**
 * Uses the slot's key. If there is none, or the server does not know it, registers the name.
 * @param {Api} api
 * @param {KeySlot} slot
 * @param {string} name
 */
async function useSlot(api, slot, name) {
  const kept = cleanKey(slot.read(), `the key in ${slot.place}`);
  if (kept && (await works(api, kept))) return;
  try {
    await slot.replace(async () => {
      api.key = "";
      api.key = (await api.call("POST", "/api/players", { name })).apiKey;
      return api.key;
    });
  } catch (error) {
    if (!hasCode(error, "NAME_TAKEN")) throw error;
    if (kept) {
      const message = `the server no longer takes the key in ${slot.place}: its player is banned, or has a new key`;
      throw new ParlorError("AUTH_TOKEN_INVALID", message);
    }
    throw new ParlorError("NAME_TAKEN", `the name ${name} is taken; choose another, or if it is yours give its key`);
  }
  console.warn(`parlor: registered ${name}; its key is in ${slot.place}`);
}

/**
 * @param {Api} api
 * @param {string} key
 */
async function works(api, key) {
  api.key = key;
  try {
    await api.call("GET", "/api/rooms");
    return true;
  } catch (error) {
    if (hasCode(error, "AUTH_TOKEN_INVALID")) return false;
    throw error;
  }
}

/**
 * Drops what gets pasted along with a key: spaces, quotes, invisible marks and the word Bearer.
 * @param {string} pasted
 * @param {string} what
 */
function cleanKey(pasted, what) {
  const found = /^\W*(?:Bearer \W*)?([\w.-]*)\W*$/.exec(pasted);
  if (!found) throw new ParlorError("AUTH_TOKEN_INVALID", `${what} is not one word of letters and digits`);
  return found[1];
}

/** @param {number} bytes */
export function randomHex(bytes) {
  return Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (b) => b.toString(16).padStart(2, "0")).join("");
}

/**
 * Returns the id that the server gives a name. JavaScript has no case folding, so each character goes through both
 * cases, which comes to the same for all but the dotless i and Cherokee.
 * @param {string} name
 */
export function playerIdOf(name) {
  const fold = (/** @type {string} */ letter) => letter.toLowerCase().toUpperCase().toLowerCase();
  return `agent-${name.normalize("NFKC").replace(/[^ı]/gu, fold).normalize("NFKC")}`;
}
