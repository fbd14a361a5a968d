// Playing cards, named as on the wire: `S3`, `H10`, and the jokers `BJ` and `RJ`.

import { classes, html, range, svg } from "../draw.js";
import { chessman } from "./chessmen.js";

/** @import { Child } from "../draw.js" */

const stem = "M0 8q-2 28-16 40h32Q2 36 0 8z";
/** @type {(x: number, y: number) => string} */
const leaf = (x, y) => `M${x} ${y - 22}a22 22 0 1 0 .01 0z`;

/**
 * The SVG paths of each suit's symbol, about 100 units high and centred on the origin.
 *
 * @type {Record<string, {name: string, shapes: string[]}>}
 */
const suits = {
  S: {
    name: "spades",
    shapes: ["M0-50C14-28 44-14 44 10C44 34 12 38 0 14C-12 38-44 34-44 10C-44-14-14-28 0-50z", stem],
  },
  H: { name: "hearts", shapes: ["M0 48C-12 26-46 6-46-20C-46-50-8-54 0-24C8-54 46-50 46-20C46 6 12 26 0 48z"] },
  D: { name: "diamonds", shapes: ["M0-50Q17-22 39 0Q17 22 0 50Q-17 22-39 0Q-17-22 0-50z"] },
  C: { name: "clubs", shapes: [leaf(0, -27), leaf(-25, 10), leaf(25, 10), "M0-20L16 10H-16z", stem] },
};

/**
 * Where each rank's pips go: their vertical positions, from -1 to 1, in the two outer columns and in the middle one.
 *
 * @type {Record<string, [outer: number[], middle: number[]]>}
 */
const pipRows = {
  2: [[], [-1, 1]],
  3: [[], [-1, 0, 1]],
  4: [[-1, 1], []],
  5: [[-1, 1], [0]],
  6: [[-1, 0, 1], []],
  7: [[-1, 0, 1], [-0.5]],
  8: [
    [-1, 0, 1],
    [-0.5, 0.5],
  ],
  9: [[-1, -0.33, 0.33, 1], [0]],
  10: [
    [-1, -0.33, 0.33, 1],
    [-0.67, 0.67],
  ],
};

/** @type {Record<string, {name: string, figure?: string}>} */
const honours = {
  J: { name: "jack", figure: "N" },
  Q: { name: "queen", figure: "Q" },
  K: { name: "king", figure: "K" },
  A: { name: "ace" },
};

/**
 * A card's rank. Each joker is a rank of its own.
 *
 * @param {string} code
 */
export function rankOf(code) {
  return suits[code.charAt(0)] ? code.slice(1) : code;
}

/** @param {string} code */
export function cardName(code) {
  const suit = suits[code.charAt(0)];
  if (!suit) return code === "RJ" ? "red joker" : "black joker";
  return `${honours[rankOf(code)]?.name ?? rankOf(code)} of ${suit.name}`;
}

/**
 * A card, face up. It is `--card` wide, and a small one has a plainer face.
 *
 * @param {string} code
 */
export function card(code) {
  return html(
    "span",
    { class: classes("g-card", /^[HDR]/.test(code) && "g-red"), role: "img", "aria-label": cardName(code) },
    svg("svg", { viewBox: "0 0 100 140", "aria-hidden": true }, suits[code.charAt(0)] ? face(code) : joker()),
  );
}

export function cardBack() {
  return html("span", { class: "g-card g-back" });
}

/** An empty outline where a card will be dealt. */
export function cardPlace() {
  return html("span", { class: "g-card g-vacant" });
}

/** @param {string} code */
function face(code) {
  const rank = rankOf(code);
  /** @type {(x: number, y: number, size: number, inverted?: boolean) => Child} */
  const pip = (x, y, size, inverted) =>
    svg(
      "g",
      { transform: `translate(${x} ${y}) scale(${(inverted ? -size : size) / 100})` },
      suits[code.charAt(0)]?.shapes.map((d) => svg("path", { d })),
    );
  /** @type {(x: number, size: number) => Child} */
  const index = (x, size) => {
    const squeezed = rank === "10" && { textLength: size * 0.85, lengthAdjust: "spacingAndGlyphs" };
    return [svg("text", { x, y: size * 0.95, "font-size": size, ...squeezed }, rank), pip(x, size * 1.4, size * 0.62)];
  };
  const figure = honours[rank]?.figure;
  const [outer, middle] = pipRows[rank] ?? [[], []];
  const column = (/** @type {number} */ x) => (/** @type {number} */ row) => pip(x, 70 + row * 36, 17, row > 0);
  return [
    svg("g", { class: "g-plain" }, index(24, 47), pip(65, 104, 52)),
    svg(
      "g",
      { class: "g-ornate" },
      index(15, 27),
      svg("g", { transform: "rotate(180 50 70)" }, index(15, 27)),
      [outer.map(column(36)), middle.map(column(50)), outer.map(column(64))],
      rank === "A" && pip(50, 70, 48),
      figure && [
        svg("rect", { class: "g-court", x: 27, y: 24, width: 46, height: 92, rx: 4 }),
        svg("g", { transform: "translate(20 32) scale(.6)" }, chessman(figure)),
        pip(50, 101, 17),
      ],
    ),
  ];
}

function joker() {
  const cap = "M-24 22Q-26 0-40 2Q-28-20-11 2Q-14-22 2-34Q4-18 12 2Q28-20 40 2Q26 0 24 22zM-25 26h50v8h-50z";
  return [
    range(5).map((i) => svg("text", { x: 17, y: 27 + i * 23, "font-size": 25 }, "JOKER"[i])),
    svg(
      "g",
      { transform: "translate(62 78) scale(.72)" },
      svg("path", { d: cap }),
      svg("path", { class: "g-bells", d: "M-41 7h0M4-37h0M41 7h0" }),
    ),
  ];
}
