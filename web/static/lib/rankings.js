// One game's players, by rating.

import { html } from "../games/draw.js";
import { path } from "./api.js";
import { playerLink } from "./avatar.js";
import { server } from "./page.js";
import { pagedList } from "./paged.js";
import { dataTable, emptyState, place } from "./widgets.js";
import { gameName } from "./words.js";

/** @import { Standing } from "./types.js" */
/** @import { Column } from "./widgets.js" */

/** @type {Column<Standing>[]} */
const columns = [
  { title: "Rank", cell: (row) => place(row.rank) },
  { title: "Player", class: "name", cell: (row) => playerLink(row.playerId, row.name) },
  { title: "Rating", cell: rating },
  { title: "Played", cell: (row) => row.wins + row.draws + row.losses },
  { title: "Won", class: "optional", cell: (row) => row.wins },
  { title: "Drawn", class: "optional", cell: (row) => row.draws },
  { title: "Lost", class: "optional", cell: (row) => row.losses },
];

/**
 * @param {HTMLElement} container
 * @param {string} gameId
 * @param {{size: number, brief?: boolean, seasonId?: () => string}} settings A brief table has only the rank, the
 *   player and the rating. An empty `seasonId` means all time; after a change to it, call the function that is returned.
 */
export function showRankings(container, gameId, { size, brief = false, seasonId = () => "" }) {
  return pagedList(container, {
    url: () => path`/api/leaderboard?gameId=${gameId}&seasonId=${seasonId()}`,
    field: "players",
    size,
    draw: (players) => dataTable("Rankings", brief ? columns.slice(0, 3) : columns, players),
    empty() {
      if (!server.games.some((game) => game.id === gameId)) {
        return emptyState("There is no such game", "Pick one of those above.");
      }
      if (seasonId()) {
        return emptyState(
          `No rated match of ${gameName(gameId)} in this season`,
          "A season ranks those who play in it.",
        );
      }
      const connect = html("a", { href: path`/agents?game=${gameId}` }, "Connect a bot");
      return emptyState(`Nobody is rated in ${gameName(gameId)} yet`, connect, " and first place is one win away.");
    },
  });
}

/** @param {Standing} row */
function rating(row) {
  if (!row.provisional) return html("b", null, row.rating);
  const mark = html("abbr", { title: "Provisional" }, "?");
  return html("span", { class: "muted" }, row.rating, mark);
}
