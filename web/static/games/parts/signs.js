// The three hand signs, upright on a canvas of 100 by 120.

import { svg } from "../draw.js";

const palm = "M27 56H75V80Q75 97 64 103V110H38V103Q27 96 27 80Z";

/**
 * The fingers of each sign, as SVG paths drawn with a thick stroke. Folded fingers are painted over the palm.
 *
 * @type {Record<string, {open: string, folded: string[], creases?: string}>}
 */
const poses = {
  ROCK: { open: "", folded: ["M73 57L71 69", "M60 52L59 69", "M46 50V66", "M32 53V66", "M32 90Q16 76 29 72L54 77"] },
  PAPER: {
    open: "M34 62L28 22M46 60L45 12M58 60L62 17M69 66L78 34M36 91Q21 82 12 63",
    folded: [],
    creases: "M38 73Q49 79 49 93M47 69Q57 72 66 69",
  },
  SCISSORS: { open: "M34 62L24 17M47 60L55 12", folded: ["M72 59L70 74", "M60 54L58 73", "M32 89Q21 74 32 72L51 77"] },
};

/**
 * The cuff takes its colour from `--team`.
 *
 * @param {string} move `ROCK`, `PAPER` or `SCISSORS`.
 */
export function sign(move) {
  const { open = "", folded = [], creases } = poses[move] ?? {};
  /** @type {(name: string, d: string) => Element} */
  const path = (name, d) => svg("path", { class: name, d });
  return svg(
    "svg",
    { class: "g-sign", viewBox: open ? "0 0 100 120" : "5 24 90 108", "aria-hidden": true },
    [path("g-finger-edge", open), path("g-palm", palm), path("g-finger", open)],
    folded.map((d) => [path("g-finger-edge", d), path("g-finger", d)]),
    creases && path("g-crease", creases),
    svg("rect", { class: "g-cuff", x: 32, y: 104, width: 38, height: 14, rx: 4 }),
  );
}
