// A list that is read a page at a time, and kept fresh.

import { html } from "../games/draw.js";
import { every, load } from "./api.js";
import { fill } from "./page.js";

const refreshMs = 5000;

/**
 * @typedef {object} Listing
 * @property {() => string} url With a query, to which the page is added.
 * @property {string} member Where in the answer the items are.
 * @property {number} size
 * @property {(items: any[]) => Node} draw
 * @property {() => Node} empty
 */

/**
 * Returns a function that goes back to the first page, for when the URL has changed.
 *
 * @param {HTMLElement} container
 * @param {Listing} listing
 */
export function pagedList(container, { url, member, size, draw, empty }) {
  let offset = 0;
  const address = () => `${url()}&limit=${size + 1}&offset=${offset}`;
  /** @param {number} to */
  const turnTo = (to) => {
    offset = Math.max(0, to);
    return refresh();
  };
  const body = html("div");
  const previous = html(
    "button",
    { class: "button", type: "button", onclick: () => turnTo(offset - size) },
    "Previous",
  );
  const next = html("button", { class: "button", type: "button", onclick: () => turnTo(offset + size) }, "Next");
  const pager = html("div", { class: "buttons pager" }, previous, next);

  /** @returns {Promise<void>} */
  async function refresh() {
    const asked = address();
    const items = (await load(asked))[member];
    if (asked !== address()) return;
    if (items.length === 0 && offset > 0) return turnTo(offset - size);
    fill(body, items.length > 0 ? draw(items.slice(0, size)) : empty());
    previous.disabled = offset === 0;
    next.disabled = items.length <= size;
    pager.hidden = previous.disabled && next.disabled;
    if (!body.isConnected) container.replaceChildren(body, pager);
  }

  every(refreshMs, refresh);
  return () => turnTo(0);
}
