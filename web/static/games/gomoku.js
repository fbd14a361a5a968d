import { range, svg } from "./draw.js";
import { board, pieces, same, sides, spot, spots, square, stone, winningStroke } from "./parts/board.js";
import { capital, counted, frame, mayAct, nameOf } from "./parts/frame.js";

/** @import { Layout, Point } from "./parts/board.js" */
/** @import { Scene } from "./scene.js" */

/** @typedef {{board: (string | null)[][], moves: (Point & {stone: string})[], winningLine: Point[] | null}} View */
/** @typedef {{position: Point}} Action */

/** @type {Layout} */
const layout = { kind: "gomoku", columns: 15, rows: 15, rim: 0.7, rank: (y) => 15 - y };
const colorOf = (/** @type {number | null} */ seat) => (seat ? "white" : "black");

/** @param {Scene<View, Action>} scene */
export function render(scene) {
  const moves = scene.view.moves ?? [];
  const line = scene.view.winningLine ?? [];
  const last = moves.at(-1);
  const winner = [0, 1].find((seat) => line.length > 0 && colorOf(seat) === last?.stone);
  const stones = pieces(layout, scene.view.board ?? [], (color, point) => ({
    label: color,
    face: stone(color),
    attributes: { class: same(point, last) && "g-placed" },
  }));
  /** @param {Action} action */
  const offer = (action) =>
    spot(layout, action.position, { onclick: () => scene.act(action) }, stone(colorOf(scene.seat)));
  return frame(
    scene,
    [
      `Gomoku, ${counted(moves.length, "stone")}`,
      last && `Last move ${last.stone} ${square(layout, last)}`,
      winner !== undefined && `${nameOf(scene, winner)} has five in a row`,
    ],
    board(
      scene,
      layout,
      { lines: lines() },
      stones,
      winningStroke(layout, line),
      mayAct(scene) && spots(scene.legal.map(offer)),
    ),
    sides(scene, (seat) => ({
      token: stone(colorOf(seat)),
      detail: seat === winner ? "Five in a row" : capital(colorOf(seat)),
      won: seat === winner,
    })),
  );
}

function lines() {
  const grid = range(15).map((i) => `M.5 ${i + 0.5}h14M${i + 0.5} .5v14`);
  return [
    svg("path", { d: grid.join("") }),
    svg("path", { class: "g-bold", d: "M.5 .5h14v14h-14z" }),
    svg("path", { class: "g-stars", d: "M3.5 3.5h0M11.5 3.5h0M7.5 7.5h0M3.5 11.5h0M11.5 11.5h0" }),
  ];
}
