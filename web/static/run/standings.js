// The standings and the cross table of a run of local matches.

import { html, svg } from "../games/draw.js";
import { playerLink } from "../lib/avatar.js";
import { dataTable } from "../lib/widgets.js";
import { signed } from "../lib/words.js";

/** @import { Column } from "../lib/widgets.js" */
/** @import { Run, Standing } from "./types.js" */

/** @param {Standing[]} bots */
function ranked(bots) {
  return bots.toSorted((a, b) => a.rank - b.rank);
}

/**
 * @param {number | null} elo
 * @param {string} ifInfinite
 */
function eloText(elo, ifInfinite) {
  if (elo === null) return ifInfinite;
  return Math.round(elo) === 0 ? "0" : signed(Math.round(elo));
}

/** @param {Standing} bot */
export function eloOf({ elo, eloLow, eloHigh, score }) {
  return {
    value: eloText(elo, score > 0.5 ? "+∞" : "−∞"),
    bounds: `${eloText(eloLow, "−∞")} to ${eloText(eloHigh, "+∞")}`,
  };
}

/**
 * @param {string} value
 * @param {string} bounds
 */
function estimate(value, bounds) {
  return [html("b", null, value), html("span", { class: "run-bounds" }, bounds)];
}

/** @param {Standing} bot */
function meanScore({ meanScore, meanScoreLow, meanScoreHigh }) {
  const bounds = `${meanScoreLow?.toFixed(1) ?? "−∞"} to ${meanScoreHigh?.toFixed(1) ?? "+∞"}`;
  return estimate(meanScore?.toFixed(1) ?? "", bounds);
}

/**
 * Draws a bot's interval on a scale from -reach to +reach, where an infinite bound ends too.
 *
 * @param {Standing} bot
 * @param {number} reach
 */
function intervalBar({ elo, eloLow, eloHigh, score }, reach) {
  const percent = (/** @type {number} */ value) => 50 + (50 * value) / reach;
  const [low, high] = [percent(eloLow ?? -reach), percent(eloHigh ?? reach)];
  return svg(
    "svg",
    { class: "run-interval", "aria-hidden": true },
    svg("line", { x1: "50%", x2: "50%", y1: -8, y2: 24 }),
    svg("rect", { x: `${low}%`, width: `${high - low}%`, y: 4, height: 8, rx: 4 }),
    svg("circle", { cx: `${percent(elo ?? Math.sign(score - 0.5) * reach)}%`, cy: 8, r: 4 }),
  );
}

/** @param {Run} run */
export function standingsTable({ report: { bots }, playerIds }) {
  const reach = 1.1 * Math.max(1, ...bots.flatMap((bot) => [Math.abs(bot.eloLow ?? 0), Math.abs(bot.eloHigh ?? 0)]));
  /** @type {Column<Standing>[]} */
  const columns = [
    { title: "Rank", cell: (bot) => bot.rank },
    { title: "Bot", class: "name", cell: (bot) => playerLink(playerIds[bots.indexOf(bot)], bot.name) },
    { title: "W–D–L", class: "optional", cell: (bot) => `${bot.wins}–${bot.draws}–${bot.losses}` },
    { title: "Score", cell: (bot) => `${Math.round(100 * bot.score)}%` },
    { title: "Elo", cell: (bot) => estimate(eloOf(bot).value, eloOf(bot).bounds) },
    { title: "Interval", class: "optional", cell: (bot) => intervalBar(bot, reach) },
  ];
  if (bots.some((bot) => bot.meanScore !== undefined)) {
    columns.push({ title: "Mean score", class: "optional", cell: meanScore });
  }
  if (bots.some((bot) => bot.faults > 0)) {
    const cell = (/** @type {Standing} */ bot) => (bot.faults > 0 ? html("b", { class: "bad" }, bot.faults) : 0);
    columns.push({ title: "Faults", class: "optional", cell });
  }
  return dataTable("Standings", columns, ranked(bots));
}

/** @param {Run} run */
export function crossTable({ report: { bots } }) {
  const order = ranked(bots);
  /** @type {Column<Standing>[]} */
  const opponents = order.map((opponent, place) => ({
    title: String(place + 1),
    cell(bot) {
      if (bot === opponent) return html("span", { class: "self" });
      const { points, matches } = bot.against[bots.indexOf(opponent)];
      const tone = ["bad", "muted", "good"][1 + Math.sign(2 * points - matches)];
      const title = `${bot.name} took ${points} of ${matches} from ${opponent.name}`;
      return matches > 0 && html("span", { class: tone, title }, `${points}/${matches}`);
    },
  }));
  /** @type {Column<Standing>[]} */
  const names = [
    { title: "No.", class: "number", cell: (bot) => order.indexOf(bot) + 1 },
    { title: "Bot", class: "name", cell: (bot) => html("bdi", null, bot.name) },
  ];
  return dataTable("Cross table", [...names, ...opponents], order, "cross");
}
