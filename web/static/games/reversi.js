import { classes, html, range, svg } from "./draw.js";
import { board, pieces, sides, spot, spots, square, stone } from "./parts/board.js";
import { actions, button, capital, frame, mayAct } from "./parts/frame.js";

/** @import { Layout } from "./parts/board.js" */
/** @import { Scene } from "./scene.js" */

/**
 * @typedef {object} View
 * @property {number[][]} board
 * @property {{black: number, white: number}} discs
 * @property {{move: string, color: string, flipped: string[] | null} | null} lastMove
 */
/** @typedef {{move: string}} Action */

/** @type {Layout} */
const layout = { kind: "reversi", columns: 8, rows: 8, rim: 0.42, rank: (y) => y + 1 };
const colorOf = (/** @type {number | null} */ seat) => (seat ? "white" : "black");

/** @param {Scene<View, Action>} scene */
export function render(scene) {
  const { board: cells = [], discs = { black: 0, white: 0 }, lastMove } = scene.view;
  const placed = pieces(layout, cells, (cell, point) => {
    const [color, name] = [cell > 0 ? "black" : "white", square(layout, point)];
    const change = classes(name === lastMove?.move && "g-placed", lastMove?.flipped?.includes(name) && "g-turned");
    return { label: color, face: stone(color), attributes: { class: change } };
  });
  const legal = mayAct(scene) ? scene.legal : [];
  const pass = legal.find(({ move }) => move === "pass");
  /** @param {Action} action */
  const offer = (action) => {
    const point = { x: action.move.charCodeAt(0) - 97, y: Number(action.move[1]) - 1 };
    return spot(layout, point, { class: "g-target", onclick: () => scene.act(action) }, stone(colorOf(scene.seat)));
  };
  return frame(
    scene,
    [`Reversi, black ${discs.black}, white ${discs.white}`, lastMove && `Last move ${lastMove.color} ${lastMove.move}`],
    board(scene, layout, { lines: lines() }, placed, !pass && spots(legal.map(offer))),
    pass &&
      actions(
        html("p", { class: "g-note" }, "You have no move."),
        button("pass", { class: "g-button g-primary", onclick: () => scene.act(pass) }, "Pass"),
      ),
    sides(scene, (seat) => {
      const passed = lastMove?.move === "pass" && lastMove.color === colorOf(seat);
      const detail = passed ? "Passed" : capital(colorOf(seat));
      return { token: stone(colorOf(seat)), detail, figure: discs[colorOf(seat)] };
    }),
  );
}

function lines() {
  const grid = range(9).map((i) => `M0 ${i}h8M${i} 0v8`);
  return [svg("path", { d: grid.join("") }), svg("path", { class: "g-stars", d: "M2 2h0M6 2h0M2 6h0M6 6h0" })];
}
