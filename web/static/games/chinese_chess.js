import { range, svg } from "./draw.js";
import { renderArmies } from "./parts/army.js";
import { disc } from "./parts/characters.js";

/** @import { Army, Move, View } from "./parts/army.js" */
/** @import { Character } from "./parts/characters.js" */
/** @import { Scene } from "./scene.js" */

/** @type {Record<string, [red: Character, black: Character]>} */
const characters = {
  K: ["帥", "將"],
  A: ["仕", "士"],
  E: ["相", "象"],
  N: ["馬", "馬"],
  R: ["車", "車"],
  C: ["炮", "砲"],
  P: ["兵", "卒"],
};

/** @type {Army} */
const army = {
  title: "Xiangqi",
  layout: { kind: "xiangqi", columns: 9, rows: 10, rim: 0.45, rank: (y) => 10 - y },
  colors: ["red", "black"],
  kinds: { K: "general", A: "advisor", E: "elephant", N: "horse", R: "chariot", C: "cannon", P: "soldier" },
  lines,
  draw(piece) {
    const red = piece[0] === "r";
    return disc(characters[piece.slice(1)]?.[red ? 0 : 1], red);
  },
};

/** @param {Scene<View, Move>} scene */
export function render(scene) {
  return renderArmies(scene, army);
}

function lines() {
  const ranks = range(10).map((y) => `M0 ${y}h8`);
  const files = range(7).map((x) => `M${x + 1} 0v4m0 1v4`);
  const palaces = "M3 0l2 2m0-2l-2 2M3 7l2 2m0-2l-2 2";
  const posts = range(5).map((i) => post(2 * i, 3) + post(2 * i, 6));
  const cannons = [1, 7].map((x) => post(x, 2) + post(x, 7));
  const river = [4.38, 4.62].map((y) => `M.5 ${y}q.25-.14.5 0${"t.5 0".repeat(13)}`);
  return svg(
    "g",
    { transform: "translate(.5 .5)" },
    svg("path", { d: [...ranks, ...files, palaces, ...posts, ...cannons].join("") }),
    svg("path", { class: "g-bold", d: "M0 0h8v9H0z" }),
    svg("path", { class: "g-river", d: river.join("") }),
  );
}

/**
 * The corner marks around a point where a soldier or a cannon starts.
 *
 * @param {number} x
 * @param {number} y
 */
function post(x, y) {
  return [-1, 1]
    .filter((dx) => x + dx >= 0 && x + dx <= 8)
    .flatMap((dx) => [-1, 1].map((dy) => `M${x + dx * 0.22} ${y + dy * 0.08}h${-dx * 0.14}v${dy * 0.14}`))
    .join("");
}
