// One game's players, by rating.

import { html } from "../games/draw.js";
import { load, path } from "../lib/api.js";
import { playerLink } from "../lib/avatar.js";
import { byId, fill, query, server } from "../lib/page.js";
import { pagedList } from "../lib/paged.js";
import { dataTable, emptyState, place } from "../lib/widgets.js";
import { gameName } from "../lib/words.js";

/** @import { Standing } from "../lib/types.js" */
/** @import { Column } from "../lib/widgets.js" */

/** @type {string} If the URL names no game, one that has a rated player. */
const gameId = query.get("game") || ((await load("/api/leaderboard?limit=1")).players[0]?.gameId ?? server.games[0].id);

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

fill(byId("game"), gameName(gameId));
for (const link of byId("games").querySelectorAll("a")) link.ariaCurrent = String(link.dataset.game === gameId);

pagedList(byId("standings"), {
  url: () => path`/api/leaderboard?gameId=${gameId}`,
  field: "players",
  size: 50,
  draw: (players) => dataTable("Rankings", columns, players),
  empty() {
    if (!server.games.some((game) => game.id === gameId)) {
      return emptyState("There is no such game", "Pick one of those above.");
    }
    const connect = html("a", { href: path`/agents?game=${gameId}` }, "Connect a bot");
    return emptyState(`Nobody is rated in ${gameName(gameId)} yet`, connect, " and first place is one win away.");
  },
});

/** @param {Standing} row */
function rating(row) {
  if (!row.provisional) return html("b", null, row.rating);
  const mark = html("abbr", { title: "Provisional" }, "?");
  return html("span", { class: "muted" }, row.rating, mark);
}
