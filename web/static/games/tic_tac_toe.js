import { classes, svg } from "./draw.js";
import { board, pieces, sides, spot, spots, winningStroke } from "./parts/board.js";
import { frame, mayAct, nameOf } from "./parts/frame.js";

/** @import { Scene } from "./scene.js" */

/** @typedef {{board: (string | null)[][], winningLine: number[] | null}} View */
/** @typedef {{position: number}} Action */

const layout = { kind: "noughts", columns: 3, rows: 3, rim: 0.14 };
const roles = ["X", "O"];

/** @param {Scene<View, Action>} scene */
export function render(scene) {
  const cells = scene.view.board ?? [];
  const line = scene.view.winningLine ?? [];
  const winner = roles.indexOf(cells.flat()[line[0] ?? -1] ?? "");
  const marks = pieces(layout, cells, (role, { x, y }) => ({
    label: role,
    face: mark(role),
    attributes: { class: classes(winner >= 0 && !line.includes(y * 3 + x) && "g-faded") },
  }));
  /** @param {Action} action */
  const offer = (action) =>
    spot(layout, pointOf(action.position), { onclick: () => scene.act(action) }, mark(scene.seat ? "O" : "X"));
  return frame(
    scene,
    ["Tic-tac-toe", winner >= 0 && `${nameOf(scene, winner)} has three in a row`],
    board(
      scene,
      layout,
      { lines: svg("path", { d: "M1 .1V2.9M2 .1V2.9M.1 1H2.9M.1 2H2.9" }) },
      winningStroke(layout, line.map(pointOf)),
      marks,
      mayAct(scene) && spots(scene.legal.map(offer)),
    ),
    sides(scene, (seat) => ({
      token: mark(seat ? "O" : "X"),
      detail: seat === winner ? "Three in a row" : seat ? "Noughts" : "Crosses",
      won: seat === winner,
    })),
  );
}

/** @param {number} position */
function pointOf(position) {
  return { x: position % 3, y: Math.floor(position / 3) };
}

/** @param {string} role */
function mark(role) {
  const d = role === "X" ? "M27 27L73 73M73 27L27 73" : "M50 23a27 27 0 1 0 .01 0z";
  return svg(
    "svg",
    { class: classes("g-mark", role === "X" ? "g-cross" : "g-nought"), viewBox: "0 0 100 100", "aria-hidden": true },
    ["g-edge", "g-face", "g-gloss"].map((coat) => svg("path", { class: coat, d })),
  );
}
