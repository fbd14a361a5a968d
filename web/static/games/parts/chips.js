// Stacks of poker chips.

import { html, range, svg } from "../draw.js";

const denominations = [
  { value: 500, color: "#7a45c2" },
  { value: 100, color: "#25272e" },
  { value: 25, color: "#2570d4" },
  { value: 5, color: "#d2353b" },
  { value: 1, color: "#a9a69c" },
];
const tallest = 5;

/**
 * An amount, beside stacks that suggest its size.
 *
 * @param {number} amount
 * @param {string} [label]
 */
export function chips(amount, label = "") {
  let rest = amount;
  const stacks = denominations.flatMap(({ value, color }) => {
    const count = Math.floor(rest / value);
    rest %= value;
    return count > 0 ? [stack(Math.min(count, tallest), color)] : [];
  });
  return html("span", { class: "g-chips" }, stacks.slice(0, 3), html("b", {}, `${label} ${amount}`.trim()));
}

/**
 * @param {number} count
 * @param {string} color
 */
function stack(count, color) {
  /** @param {number} level */
  const chip = (level) =>
    svg(
      "g",
      { transform: `translate(0 ${-4 * level})` },
      svg("path", { class: "g-chip", d: "M-14 0v4a14 8 0 0 0 28 0V0z" }),
      svg("path", { class: "g-chip-edge", d: "M-14 2a14 8 0 0 0 28 0", "stroke-dashoffset": level * 3 }),
      svg("ellipse", { class: "g-chip", rx: 14, ry: 8 }),
      svg("ellipse", { class: "g-chip-inlay", rx: 11.5, ry: 6.3, pathLength: 12 }),
      svg("ellipse", { class: "g-chip-centre", rx: 6, ry: 3.2 }),
    );
  return svg("svg", { viewBox: "-15 -14 30 27", fill: color, "aria-hidden": true }, range(count).map(chip));
}
