// A wooden board. Its lines are SVG, one unit to a cell; pieces and buttons are elements placed on its cells.

import { classes, html, range, svg } from "../draw.js";
import { button, plate } from "./frame.js";

/** @import { Attributes, Child, Children } from "../draw.js" */
/** @import { Scene } from "../scene.js" */

/** @typedef {{x: number, y: number}} Point */

/**
 * @typedef {object} Layout
 * @property {string} kind Selects the styles, through the class `g-<kind>`.
 * @property {number} columns
 * @property {number} rows
 * @property {number} rim The width of the border, in cells.
 * @property {(y: number) => number} [rank] The number of a row. A board without it has no coordinates.
 */

/**
 * @param {Scene} scene
 * @param {Layout} layout
 * @param {{lines?: Child, fromFarSide?: boolean}} surface Flipping does not turn the lines, which are symmetric.
 * @param {Children} children Elements made by `at` and `spot`.
 */
export function board(scene, layout, { lines, fromFarSide = false }, ...children) {
  const flipped = fromFarSide !== ((scene.turned ?? 0) % 2 === 1);
  const { kind, columns, rows } = layout;
  const rim = scene.compact ? layout.rim / 2 : layout.rim;
  const across = (scene.compact ? Math.max(columns, rows) : columns) + 2 * rim;
  return html(
    "div",
    {
      class: classes("g-board", `g-${kind}`, flipped && "g-flipped"),
      "--columns": columns,
      "--rows": rows,
      "--across": across,
      "--down": rows + 2 * rim,
    },
    html(
      "div",
      { class: "g-field", onkeydown: moveFocus },
      layer(layout, "g-lines", lines, !scene.compact && coordinates(layout, flipped)),
      children,
    ),
  );
}

/**
 * Builds an SVG layer over the whole board, with one unit to a cell.
 *
 * @param {Layout} layout
 * @param {string} name
 * @param {Children} children
 */
function layer({ columns, rows }, name, ...children) {
  return svg("svg", { class: `g-layer ${name}`, viewBox: `0 0 ${columns} ${rows}`, "aria-hidden": true }, children);
}

/**
 * Places something on a cell.
 *
 * @param {Point} point
 * @param {Attributes & {class?: string}} attributes
 * @param {Children} children
 */
export function at({ x, y }, attributes, ...children) {
  return html("div", { ...attributes, class: classes("g-at", attributes.class), "--x": x, "--y": y }, children);
}

/**
 * Draws what stands on each occupied cell, and names it for screen readers.
 *
 * @template Cell
 * @param {Layout} layout
 * @param {(Cell | null)[][]} cells
 * @param {(cell: Cell, point: Point) => {label: string, face: Child, attributes?: Attributes}} draw
 */
export function pieces(layout, cells, draw) {
  return cells.map((row, y) =>
    row.map((cell, x) => {
      if (!cell) return null;
      const { label, face, attributes } = draw(cell, { x, y });
      return at({ x, y }, { role: "img", "aria-label": `${square(layout, { x, y })}, ${label}`, ...attributes }, face);
    }),
  );
}

/**
 * Builds a spot: a button that covers one cell.
 *
 * @param {Layout} layout
 * @param {Point} point
 * @param {Attributes & {class?: string}} attributes
 * @param {Children} children
 */
export function spot(layout, point, attributes, ...children) {
  const name = square(layout, point);
  const place = { class: classes("g-at g-spot", attributes.class), "--x": point.x, "--y": point.y };
  return button(name, { "aria-label": name, tabindex: -1, ...attributes, ...place }, children);
}

/**
 * Gathers spots into one tab stop, from which the arrow keys reach the rest.
 *
 * @param {HTMLButtonElement[]} buttons
 */
export function spots(buttons) {
  const middle = buttons[buttons.length >> 1];
  if (!middle) return null;
  middle.tabIndex = 0;
  /** @param {FocusEvent} event */
  const onfocusin = (event) => {
    for (const each of buttons) each.tabIndex = each === event.target ? 0 : -1;
  };
  return html("div", { role: "toolbar", "aria-label": "Moves: use the arrow keys", onfocusin }, buttons);
}

/**
 * The name plates of both seats, for under a board.
 *
 * @param {Scene} scene
 * @param {(seat: number) => Parameters<typeof plate>[2]} parts
 */
export function sides(scene, parts) {
  const plates = [0, 1].map((seat) => plate(scene, seat, parts(seat)));
  return !scene.compact && html("div", { class: "g-sides" }, plates);
}

/**
 * A shaded stone or disc.
 *
 * @param {string} color `black` or `white`
 */
export function stone(color) {
  return html("span", { class: `g-stone g-${color}` });
}

/**
 * A stroke through the middles of a winning row.
 *
 * @param {Layout} layout
 * @param {Point[]} row
 */
export function winningStroke(layout, row) {
  const points = row.map(({ x, y }) => `${x + 0.5},${y + 0.5}`).join(" ");
  return row.length > 0 && layer(layout, "g-winning", svg("polyline", { points, pathLength: 1 }));
}

/**
 * Names a cell, as in `e4`.
 *
 * @param {Layout} layout
 * @param {Point} point
 */
export function square({ rank = (y) => y + 1 }, { x, y }) {
  return `${file(x)}${rank(y)}`;
}

/**
 * @param {Point | null | undefined} a
 * @param {Point | null | undefined} b
 */
export function same(a, b) {
  return !!a && !!b && a.x === b.x && a.y === b.y;
}

/** @param {number} x */
function file(x) {
  return String.fromCharCode(97 + x);
}

/**
 * @param {Layout} layout
 * @param {boolean} flipped
 */
function coordinates({ columns, rows, rim, rank }, flipped) {
  if (!rank) return null;
  /** @type {(index: number, count: number) => number} */
  const middle = (index, count) => (flipped ? count - 1 - index : index) + 0.5;
  // Browsers lay out very small text badly, so it is set large and scaled down.
  /** @type {(x: number, y: number, text: string | number) => Child} */
  const label = (x, y, text) => svg("text", { x: x * 100, y: y * 100, dy: "0.33em" }, text);
  return svg(
    "g",
    { class: "g-coordinates", transform: "scale(0.01)", "font-size": columns * 2.9 },
    range(columns).map((x) => label(middle(x, columns), rows + rim * 0.45, file(x))),
    range(rows).map((y) => label(-rim * 0.48, middle(y, rows), rank(y))),
  );
}

/** @type {Record<string, Point>} */
const arrows = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/**
 * Moves the focus between the board's buttons. Left and right follow reading order, so that every button can be
 * reached. Up and down go to the nearest one in that direction.
 *
 * @param {KeyboardEvent & {target: HTMLElement, currentTarget: HTMLElement}} event
 */
function moveFocus(event) {
  const arrow = arrows[event.key];
  if (!arrow || !event.target.matches(".g-spot")) return;
  event.preventDefault();
  event.stopPropagation();
  const from = event.target.getBoundingClientRect();
  const candidates = [...event.currentTarget.querySelectorAll("button")].map((candidate) => {
    const to = candidate.getBoundingClientRect();
    const [x, y] = [Math.round((to.x - from.x) / from.width), Math.round((to.y - from.y) / from.height)];
    const ahead = arrow.x ? (y * 100 + x) * arrow.x : y * arrow.y;
    return { candidate, ahead, distance: arrow.x ? ahead : ahead + 2 * Math.abs(x) };
  });
  const [nearest] = candidates.filter(({ ahead }) => ahead > 0).sort((a, b) => a.distance - b.distance);
  nearest?.candidate.focus();
}
