import { range, svg } from "./draw.js";
import { renderArmies } from "./parts/army.js";
import { chessman } from "./parts/chessmen.js";

/** @import { Army, Move, View } from "./parts/army.js" */
/** @import { Scene } from "./scene.js" */

/** @type {Army} */
const army = {
  title: "Chess",
  layout: { kind: "chess", columns: 8, rows: 8, rim: 0.42, rank: (y) => 8 - y },
  colors: ["white", "black"],
  kinds: { K: "king", Q: "queen", R: "rook", B: "bishop", N: "knight", P: "pawn" },
  lines() {
    const dark = range(8).flatMap((y) => range(4).map((i) => `M${2 * i + 1 - (y % 2)} ${y}h1v1h-1z`));
    return svg("path", { d: dark.join("") });
  },
  draw(piece) {
    const color = piece[0] === "w" ? "g-ivory" : "g-ebony";
    return svg("svg", { class: color, viewBox: "0 0 100 100", "aria-hidden": true }, chessman(piece.slice(1)));
  },
};

/** @param {Scene<View, Move>} scene */
export function render(scene) {
  return renderArmies(scene, army);
}
