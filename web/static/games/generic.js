// Any game without a renderer of its own: the view as nested lists, a board as a grid, and actions as buttons.

import { classes, html } from "./draw.js";

/** @import { Child } from "./draw.js" */
/** @import { Scene } from "./scene.js" */

const maxButtons = 120;

/** @param {Scene} scene */
export function render(scene) {
  const { compact } = scene;
  const everyone = fieldsOf(scene.view);
  /** @param {unknown} seatView It often repeats the public one. */
  const secretsIn = (seatView) =>
    fieldsOf(seatView).filter(
      ([key, value]) => !everyone.some((each) => each[0] === key && JSON.stringify(each[1]) === JSON.stringify(value)),
    );
  const seatViews = scene.seatViews?.map((view, seat) => ({ title: scene.names[seat], own: secretsIn(view) })) ?? [
    { title: "Your view", own: secretsIn(scene.seatView) },
  ];
  const board = everyone.find(([key, value]) => key === "board" && isGrid(value));
  const facts = everyone.filter((field) => field !== board);
  const root = html("div", { class: classes("g-game g-generic", compact && "g-compact") });
  if (everyone.length === 0) root.append(html("p", { class: "g-note" }, "Nothing to show yet."));
  if (board && isGrid(board[1])) root.append(grid(board[1]));
  if (!compact && scene.legal.length > 0) root.append(buttons(scene), typedAction(scene));
  for (const { title, own } of compact ? [] : seatViews) {
    if (own.length > 0) root.append(html("div", { class: "g-own" }, html("b", {}, title), list(own)));
  }
  if (facts.length > 0 && !(compact && board)) root.append(list(facts));
  return root;
}

/** @param {{action?: unknown}} payload */
export function describe({ action }) {
  return isEmpty(action) ? "moved" : phrase(action);
}

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
function isRecord(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * @param {unknown} value
 * @returns {value is unknown[][]}
 */
function isGrid(value) {
  return Array.isArray(value) && value.length > 0 && value.every((row) => Array.isArray(row) && row.length > 0);
}

/** @param {unknown} value */
function isEmpty(value) {
  return value === null || value === undefined || (typeof value === "object" && Object.keys(value).length === 0);
}

/**
 * Turns `lastMove` and `last_move` into "last move".
 *
 * @param {string} key
 */
function words(key) {
  return key.replace(/([a-z])([A-Z])/g, (_, end, start) => `${end} ${start.toLowerCase()}`).replaceAll("_", " ");
}

/**
 * Puts any JSON value on one line.
 *
 * @param {unknown} value
 * @returns {string}
 */
function phrase(value) {
  if (isEmpty(value)) return "none";
  /** @param {unknown} part */
  const nested = (part) => (typeof part === "object" && !isEmpty(part) ? `(${phrase(part)})` : phrase(part));
  if (Array.isArray(value)) return value.map(nested).join(", ");
  if (!isRecord(value)) return String(value);
  return Object.entries(value)
    .map(([key, part]) => (key === "type" ? nested(part) : `${words(key)} ${nested(part)}`))
    .join(", ");
}

/**
 * Lists a view's fields as [name, value], leaving out `series`, which the page shows itself.
 *
 * @param {unknown} view
 */
function fieldsOf(view) {
  if (isEmpty(view)) return [];
  return Object.entries(isRecord(view) ? view : { view }).filter(([key]) => key !== "series");
}

/** @param {[string, unknown][]} entries */
function list(entries) {
  const terms = entries.map(([key, value]) => [
    html("dt", {}, words(key)),
    html("dd", {}, key === "board" && isGrid(value) ? grid(value) : show(value)),
  ]);
  return html("dl", {}, terms);
}

/**
 * @param {unknown} value
 * @returns {Child}
 */
function show(value) {
  if (isEmpty(value)) return html("span", { class: "g-note" }, "none");
  const isNested = (/** @type {unknown} */ part) => typeof part === "object" && part !== null;
  if (!isNested(value) || !Object.values(Object(value)).some(isNested)) return phrase(value);
  if (!Array.isArray(value)) return list(Object.entries(Object(value)));
  const items = value.map((part) => html("li", {}, phrase(part)));
  return html("ol", { start: 0 }, items);
}

/** @param {unknown[][]} rows */
function grid(rows) {
  const span = Math.max(rows.length, ...rows.map((row) => row.length));
  const cells = (/** @type {unknown[]} */ row) => row.map((value) => html("td", {}, counter(value)));
  const body = rows.map((row) => html("tr", {}, cells(row)));
  return html("table", { class: "g-grid", "aria-label": "Board", "--span": span }, html("tbody", {}, body));
}

/**
 * Draws a cell's content. Its colour is derived from its text, so that equal values always look alike.
 *
 * @param {unknown} value
 */
function counter(value) {
  if (isEmpty(value) || value === "") return null;
  const text = phrase(value);
  if (value === 0 || value === false || /^[ .]$/.test(text)) return html("span", { class: "g-note" }, text);
  if (/^[a-z]+$/.test(text) && CSS.supports("color", text)) {
    return html("span", { class: "g-colored", role: "img", "aria-label": text, "--color": text });
  }
  const hue = [...text].reduce((sum, character) => (sum * 7 + (character.codePointAt(0) ?? 0) * 137) % 360, 0);
  return html("span", { class: "g-lettered", "--hue": hue, "--letters": Math.min(text.length, 6) }, text);
}

/** @param {Scene} scene */
function buttons({ legal, act }) {
  /** @param {unknown} action */
  const button = (action) =>
    html(
      "button",
      { type: "button", class: "g-button", "data-choice": JSON.stringify(action), onclick: () => act(action) },
      phrase(action),
    );
  return html(
    "div",
    { class: "g-actions", role: "group", "aria-label": "Legal actions" },
    legal.slice(0, maxButtons).map(button),
    legal.length > maxButtons && html("p", { class: "g-note" }, `and ${legal.length - maxButtons} more, to type below`),
  );
}

/** @param {Scene} scene */
function typedAction({ legal, act }) {
  const input = html("input", { value: JSON.stringify(legal[0]), spellcheck: "false", autocomplete: "off" });
  const problem = html("p", { class: "g-problem", role: "alert" });
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    let action;
    try {
      action = JSON.parse(input.value);
    } catch (error) {
      problem.textContent = `That is not JSON: ${error instanceof Error ? error.message : error}`;
      return;
    }
    problem.textContent = "";
    act(action);
  };
  return html(
    "form",
    { class: "g-typed", onsubmit },
    html("label", {}, "Or type an action as JSON", input),
    html("button", { class: "g-button", "data-choice": "typed" }, "Send"),
    problem,
  );
}
