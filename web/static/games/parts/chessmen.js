// Chess pieces, on a canvas of 100 by 100. The court cards use them too.

import { svg } from "../draw.js";

/** @type {(x: number, y: number, r: number) => string} */
const ball = (x, y, r) => `M${x} ${y - r}a${r} ${r} 0 1 0 .01 0z`;
/** @type {(y: number, width: number) => string} */
const collar = (y, width) => `M${50 - width / 2} ${y}h${width}a3.5 3.5 0 0 1 0 7h${-width}a3.5 3.5 0 0 1 0-7z`;
const base = "M23 89h54v-5q0-8-9-8H32q-9 0-9 8z";

/**
 * Each piece's SVG paths: filled shapes, painted back to front, and then the lines engraved on them.
 *
 * @type {Record<string, {solids: string[], engraving?: string}>}
 */
const shapes = {
  P: {
    solids: [
      "M43 50h14q1 19 11 28H32q10-9 11-28z",
      ball(50, 33, 12),
      collar(44, 22),
      "M27 89h46v-4q0-8-9-8H36q-9 0-9 8z",
    ],
  },
  R: {
    solids: ["M36 38h28l3 33H33z", "M28 17h10v8h7v-8h10v8h7v-8h10v16l-8 7H36l-8-7z", collar(69, 36), base],
    engraving: "M36 33h28",
  },
  N: {
    solids: [
      "M32 77c0-13 13-18 17-31c-4 4-9 5-13 6c-3 2-4 8-9 8c-5-1-11-5-10-11c4-7 9-12 12-20c2-4 5-6 8-7l1-11l9 8" +
        "c23 1 31 27 25 58z",
      base,
    ],
    engraving: "M35 35l3-2M23 50l1-1M55 27c10 7 13 23 11 41",
  },
  B: {
    solids: [
      "M42 61h16q2 10 10 16H32q8-6 10-16z",
      "M50 18c11 8 18 18 17 28c-.5 6-4 10-8 12H41c-4-2-7.5-6-8-12c-1-10 6-20 17-28z",
      ball(50, 14, 5),
      collar(56, 26),
      base,
    ],
    engraving: "M57 31l-8 13",
  },
  Q: {
    solids: [
      "M32 70L17 30l17 19l-1-28l12 25l5-30l5 30l12-25l-1 28l17-19L68 70z",
      [ball(16, 28, 4.5), ball(32, 19, 4.5), ball(50, 14, 4.5), ball(68, 19, 4.5), ball(84, 28, 4.5)].join(""),
      collar(69, 38),
      base,
    ],
    engraving: "M36 62q14-5 28 0",
  },
  K: {
    solids: [
      "M46.5 7h7v6h6v7h-6v11h-7V20h-6v-7h6z",
      "M32 70C25 60 16 54 18 43c2-12 20-14 32 0c12-14 30-12 32 0c2 11-7 17-14 27z",
      "M50 28c8 0 10 8 7 15l-7 14l-7-14c-3-7-1-15 7-15z",
      collar(69, 38),
      base,
    ],
    engraving: "M36 63q14-4 28 0",
  },
};

/**
 * The paths of a piece, which take their colours from `--body`, `--outline` and `--engraving`.
 *
 * @param {string} kind One of `K Q R B N P`.
 */
export function chessman(kind) {
  const { solids = [], engraving } = shapes[kind] ?? {};
  return svg(
    "g",
    { class: "g-chessman" },
    solids.map((d) => svg("path", { d })),
    engraving && svg("path", { class: "g-engraving", d: engraving }),
  );
}
