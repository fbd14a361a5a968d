// What the server wrote into the page, and the page's own elements.

/** @typedef {{id: string, name: string, hasRenderer?: boolean, sides?: Record<string, string>[]}} InstalledGame */

/** @type {{url: string, games: InstalledGame[], now: number, sendsMail?: boolean}} */
export const server = JSON.parse(byId("server").textContent);

/**
 * The match, player or league that the page is about.
 *
 * @type {any}
 */
export const subject = JSON.parse(byId("subject").textContent);

export const query = new URLSearchParams(location.search);

/** @param {string} id */
export function byId(id) {
  return typed(id, HTMLElement);
}

/**
 * @template {Element} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
export function typed(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new TypeError(`The page has no ${kind.name} #${id}.`);
  return element;
}

/**
 * Replaces an element's content, unless it is unchanged. A needless replacement would lose the focus and the
 * selection, and make screen readers announce the content again.
 *
 * @param {Element} element
 * @param {(Node | string | false | null | undefined)[]} children
 */
export function fill(element, ...children) {
  const next = /** @type {Element} */ (element.cloneNode());
  next.append(...children.filter((child) => child instanceof Node || typeof child === "string"));
  if (!next.isEqualNode(element)) element.replaceChildren(...next.childNodes);
}

/** @type {Set<unknown>} */
const failing = new Set();

/**
 * Records whether a socket or a request can reach the server. The page shows "Reconnecting" while any cannot.
 *
 * @param {unknown} source
 * @param {boolean} reachable
 */
export function reportConnection(source, reachable) {
  if (reachable) failing.delete(source);
  else failing.add(source);
  fill(byId("connection"), failing.size > 0 && "Connection lost. Reconnecting…");
}
