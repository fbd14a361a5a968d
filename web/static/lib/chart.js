// The chart of a player's rating after each match.

import { html, range, svg } from "../games/draw.js";
import { dateAndTime } from "./time.js";
import { counted } from "./words.js";

const initialRating = 1500;
/** With more matches than this, their dots would run together. */
const maxDots = 40;

/**
 * Draws the chart. Positions are percentages, so that it fits any width without stretching its text.
 *
 * @param {{rating: number, finishedAt: string, adjustment?: number}[]} history The oldest first; not empty.
 * @param {boolean} whole Whether it goes back to the player's first match.
 */
export function ratingChart(history, whole) {
  const ratings = history.map((point) => point.rating);
  if (whole) ratings.unshift(initialRating);
  const [lowest, highest] = [Math.min(...ratings), Math.max(...ratings)];
  const step = [10, 20, 50, 100, 200].find((size) => (highest - lowest) / size <= 4) ?? 500;
  const [bottom, top] = [Math.floor((lowest - 1) / step) * step, Math.ceil((highest + 1) / step) * step];
  const x = (/** @type {number} */ index) => (100 * index) / Math.max(1, ratings.length - 1);
  const y = (/** @type {number} */ rating) => (100 * (top - rating)) / (top - bottom);

  const grid = range((top - bottom) / step + 1).map((line) => {
    const rating = bottom + line * step;
    const at = `${y(rating)}%`;
    return [
      svg("line", { x2: "100%", y1: at, y2: at }),
      svg("text", { x: -8, y: at, dy: 4, "text-anchor": "end" }, rating),
    ];
  });
  const points = ratings.map((rating, index) => `${x(index)},${y(rating)}`).join(" ");
  const dots = ratings.map((rating, index) =>
    svg("circle", { cx: `${x(index)}%`, cy: `${y(rating)}%`, r: 4 }, svg("title", null, rating)),
  );
  const matches = history.filter((point) => !point.adjustment);
  const label = `Rating from ${ratings[0]} to ${ratings.at(-1)} over ${counted(matches.length, "match", "matches")}`;
  const chart = svg(
    "svg",
    { class: "chart", role: "img", "aria-label": label },
    grid,
    svg(
      "svg",
      { viewBox: "0 0 100 100", preserveAspectRatio: "none" },
      svg("polygon", { points: `0,100 ${points} 100,100` }),
      svg("polyline", { points }),
    ),
    dots.length > maxDots ? dots.at(-1) : dots,
    svg("text", { y: "100%", dy: 22 }, dateAndTime(history[0].finishedAt)),
    svg("text", { x: "100%", y: "100%", dy: 22, "text-anchor": "end" }, "Latest"),
  );
  return html("div", { class: "plot" }, chart);
}
