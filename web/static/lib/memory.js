// Values kept in localStorage. If the browser forbids that, nothing is remembered from one page to the next.

/** @typedef {{playerId: string, name: string, apiKey: string}} Account */
/** @typedef {{account: Account, viewerId: string, vote: {roomId: string, side: string}}} Memory */

/**
 * @template {keyof Memory} Name
 * @param {Name} name
 * @returns {Memory[Name] | null}
 */
export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(`parlor.${name}`) ?? "null");
  } catch {
    return null;
  }
}

/**
 * Reports whether the value was kept.
 *
 * @template {keyof Memory} Name
 * @param {Name} name
 * @param {Memory[Name] | null} value
 */
export function remember(name, value) {
  try {
    localStorage.setItem(`parlor.${name}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
