// Any game without a renderer of its own: the view as nested lists, a board as a grid, and actions as buttons.

import { classes, html } from "./draw.js";

/** @import { Child } from "./draw.js" */
/** @import { Scene } from "./scene.js" */

const maxButtons = 120;

/** @param {Scene} scene */
export function render(scene) {
  const { view, seatView, compact } = scene;
  const { board, series: _, ...rest } = isRecord(view) ? view : { view };
  const hasBoard = isGrid(board);
  const facts = hasBoard || board === undefined ? rest : { board, ...rest };
  return html(
    "div",
    { class: classes("g-game g-generic", compact && "g-compact") },
    hasBoard && grid(board),
    !hasBoard && isEmpty(facts) && html("p", { class: "g-note" }, "Nothing to show yet."),
    !(hasBoard && compact) && !isEmpty(facts) && show(facts),
    !compact && !isEmpty(seatView) && show({ "only you see": seatView }),
    !compact && scene.legal.length > 0 && [buttons(scene), typedAction(scene)],
  );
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
 * @param {unknown} value
 * @returns {Child}
 */
function show(value) {
  if (isEmpty(value)) return html("span", { class: "g-note" }, "none");
  if (isRecord(value)) {
    const terms = Object.entries(value).map(([key, part]) => [html("dt", {}, words(key)), html("dd", {}, show(part))]);
    return html("dl", {}, terms);
  }
  if (Array.isArray(value) && value.some((part) => typeof part === "object" && part !== null)) {
    const items = value.map((part) => html("li", {}, phrase(part)));
    return html("ol", { start: 0 }, items);
  }
  return phrase(value);
}

/** @param {unknown[][]} rows */
function grid(rows) {
  const blank = (/** @type {unknown} */ cell) => isEmpty(cell) || cell === "";
  // Sorted, so that a value keeps its colour as the board changes.
  const kinds = [...new Set(rows.flat().map(phrase))].filter((kind) => kind !== "none" && kind !== "").sort();
  /** @param {unknown} cell */
  const draw = (cell) =>
    html("td", {}, !blank(cell) && html("span", { "--kind": kinds.indexOf(phrase(cell)) }, phrase(cell)));
  const columns = Math.max(...rows.map((row) => row.length));
  return html(
    "table",
    { class: "g-grid", "aria-label": "Board", "--span": Math.max(columns, rows.length) },
    html(
      "tbody",
      {},
      rows.map((row) => html("tr", {}, row.map(draw))),
    ),
  );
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
