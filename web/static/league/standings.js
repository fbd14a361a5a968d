// A league's table, with how sure it is.

import { html } from "../games/draw.js";
import { playerLink } from "../lib/avatar.js";
import { dataTable, tag } from "../lib/widgets.js";
import { capitalized, signed } from "../lib/words.js";

/** @import { Column } from "../lib/widgets.js" */
/** @import { Entrant, League } from "./league.js" */

/** @param {League} league */
export function standingsTable({ standings, status, format }) {
  const bounds = standings.flatMap(({ performance }) => (performance ? [performance.low, performance.high] : []));
  const reach = Math.max(1, ...bounds.map(Math.abs));
  /** @type {Column<Entrant>[]} */
  const tiebreak = format === "swiss" ? [{ title: "Buchholz", class: "optional", cell: (row) => row.buchholz }] : [];
  /** @type {Column<Entrant>[]} */
  const columns = [
    { title: "Rank", cell: (row) => rank(row, status === "finished" && (row.points > 0 || format === "knockout")) },
    { title: "Player", class: "name", cell: player },
    { title: "Played", class: "optional", cell: (row) => row.played },
    { title: "W–D–L", class: "optional", cell: (row) => [row.wins, row.draws, row.losses].join("–") },
    { title: "Performance", cell: (row) => performance(row, reach) },
    ...tiebreak,
    { title: "Points", cell: (row) => html("b", null, row.points) },
  ];
  return dataTable("Standings", columns, standings, "standings");
}

/**
 * @param {Entrant} row
 * @param {boolean} final Whether the league is over, and the player has achieved anything in it.
 */
function rank({ sharedRank, tied, status }, final) {
  const medal = final && status !== "withdrawn" && status !== "removed";
  return html("span", { class: "place", "data-rank": medal && sharedRank }, tied && "=", sharedRank);
}

/** @param {Entrant} row */
function player({ playerId, name, status }) {
  const away = status !== "playing" && status !== "eliminated";
  return html("div", { class: "entrant" }, playerLink(playerId, name), away && tag(capitalized(status)));
}

/**
 * Draws the interval too, on one scale for all rows, so that overlaps can be seen.
 *
 * @param {Entrant} row
 * @param {number} reach The largest magnitude on that scale.
 */
function performance(row, reach) {
  if (!row.performance) return html("span", { class: "muted" }, "–");
  const { rating, low, high } = row.performance;
  const at = (/** @type {number} */ value) => `${(50 + (50 * value) / reach).toFixed(1)}%`;
  return html(
    "div",
    { class: "performance" },
    html("span", { class: "interval optional", "--low": at(low), "--rating": at(rating), "--high": at(high) }),
    html("span", null, signed(rating), " ", html("small", null, `${signed(low)} to ${signed(high)}`)),
  );
}
