// Small pieces that several pages use.

import { html } from "../games/draw.js";
import { pause } from "./api.js";

/** @import { Child } from "../games/draw.js" */

/** @param {string} text */
export function tag(text) {
  return html("span", { class: "tag" }, text);
}

/** @param {number} rank */
export function place(rank) {
  return html("span", { class: "place", "data-rank": rank }, rank);
}

/**
 * @param {string} title
 * @param {Child[]} advice
 */
export function emptyState(title, ...advice) {
  return html(
    "div",
    { class: "empty" },
    html("img", { src: "/static/chair.svg", alt: "", width: 72, height: 72 }),
    html("strong", null, title),
    html("p", null, advice),
  );
}

/**
 * Copies text, and says on the button how that went.
 *
 * @param {HTMLElement} button
 * @param {string} text
 */
export async function copy(button, text) {
  button.dataset.label ??= button.textContent;
  const copied = await navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  );
  button.textContent = copied || copySelection(text) ? "Copied" : "Cannot copy";
  await pause(1500);
  button.textContent = button.dataset.label;
}

/**
 * Copies with execCommand. A page served over plain HTTP from another machine has no navigator.clipboard.
 *
 * @param {string} text
 */
function copySelection(text) {
  const holder = document.body.appendChild(html("pre", { class: "unseen" }, text));
  getSelection()?.selectAllChildren(holder);
  const copied = document.execCommand("copy");
  holder.remove();
  return copied;
}

/**
 * Shows a command or a key, with a button that copies it.
 *
 * @param {string} text
 */
export function copyable(text) {
  const button = html("button", { class: "button", type: "button", "aria-live": "polite" }, "Copy");
  button.addEventListener("click", () => copy(button, text));
  // Each word is a box of its own, so that a line does not break at the hyphens of a flag.
  const words = text.split(/(\s+)/).map((part) => (part.trim() ? html("span", null, part) : part));
  // A program scrolls sideways, since wrapping would hide its indentation.
  const code = text.includes("\n") ? html("code", { class: "program", tabindex: 0 }, text) : html("code", null, words);
  return html("div", { class: "command felt" }, code, button);
}

/**
 * @template Row
 * @typedef {{title: string, class?: string, cell: (row: Row) => Child}} Column
 */

/**
 * Builds a table that scrolls sideways if it must. The column of class `name` heads each row.
 *
 * @template Row
 * @param {string} label
 * @param {Column<Row>[]} columns
 * @param {Row[]} rows
 * @param {string} [variant]
 */
export function dataTable(label, columns, rows, variant = "") {
  const head = columns.map((column) => html("th", { scope: "col", class: column.class }, column.title));
  /** @param {Row} row */
  const cells = (row) =>
    columns.map((column) =>
      column.class === "name"
        ? html("th", { scope: "row", class: "name" }, column.cell(row))
        : html("td", { class: column.class }, column.cell(row)),
    );
  const body = rows.map((row) => html("tr", null, cells(row)));
  return html(
    "div",
    { class: "scroller", role: "group", "aria-label": label, tabindex: 0 },
    html("table", { class: `data ${variant}` }, html("thead", null, html("tr", null, head)), html("tbody", null, body)),
  );
}
