import { html, range, svg } from "/static/games/draw.js";

/** @import { Scene } from "/static/games/scene.js" */

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{board: ("red" | "yellow" | null)[][], lastMove: Point, winningLine: Point[]}} View */
/** @typedef {{column: number}} Action */

const columns = 7;
const rows = 6;
const fills = { red: "#e5484d", yellow: "#ffd23f", empty: "var(--surface)" };

/** @param {Scene<View, Action>} scene */
export function render(scene) {
  const { view, names, compact } = scene;
  return html(
    "div",
    { class: "g-game" },
    scene.legal.length > 0 && dropButtons(scene),
    board(view),
    !compact && html("p", { class: "g-note" }, `Red: ${names[0] ?? "open"} · Yellow: ${names[1] ?? "open"}`),
  );
}

/** @param {{action: Action}} payload */
export function describe({ action }) {
  return `column ${action.column + 1}`;
}

/** @param {Partial<View>} view */
function board({ board: cells = [], lastMove, winningLine }) {
  const marked = winningLine ?? (lastMove ? [lastMove] : []);
  const words = cells.map((row) => row.map((cell) => cell ?? "empty").join(" ")).join("; ");
  return svg(
    "svg",
    { viewBox: `-0.6 -0.6 ${columns + 0.2} ${rows + 0.2}`, role: "img", "aria-label": `Rows from the top: ${words}` },
    svg("rect", { x: -0.6, y: -0.6, width: columns + 0.2, height: rows + 0.2, rx: 0.3, fill: "#2456c9" }),
    range(rows).map((y) =>
      range(columns).map((x) => svg("circle", { cx: x, cy: y, r: 0.4, fill: fills[cells[y]?.[x] ?? "empty"] })),
    ),
    marked.map(({ x, y }) => svg("circle", { cx: x, cy: y, r: 0.12, fill: "#1b1b1f" })),
  );
}

/** @param {Scene<View, Action>} scene */
function dropButtons({ legal, act }) {
  const row = html(
    "div",
    {},
    range(columns).map((column) => {
      const disabled = !legal.some((action) => action.column === column);
      const label = `Drop in column ${column + 1}`;
      const onclick = () => act({ column });
      return html("button", { class: "g-button", "data-choice": column, "aria-label": label, disabled, onclick }, "▼");
    }),
  );
  row.style.setProperty("display", "grid");
  row.style.setProperty("grid-template-columns", `repeat(${columns}, minmax(0, 1fr))`);
  row.style.setProperty("gap", "0.25rem");
  return row;
}
