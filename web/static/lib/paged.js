// A list that is read a page at a time, and kept fresh.

import { html } from "../games/draw.js";
import { every, load } from "./api.js";
import { fill } from "./page.js";

const refreshMs = 5000;

/**
 * @typedef {object} Listing
 * @property {() => string} url Returns a URL that has a query string, to which `limit` and `offset` are added.
 * @property {string} field The field of the answer that holds the items.
 * @property {number} size
 * @property {(items: any[]) => Node} draw
 * @property {() => Node} empty
 */

/**
 * Shows a list with Previous and Next buttons. Call the function that it returns when the listing's URL has changed,
 * to go back to the first page.
 *
 * @param {HTMLElement} container
 * @param {Listing} listing
 */
export function pagedList(container, { url, field, size, draw, empty }) {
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
    const items = (await load(asked))[field];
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
