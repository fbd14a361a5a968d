// The ranking of bettors.

import { html } from "../games/draw.js";
import { path } from "../lib/api.js";
import { playerLink } from "../lib/avatar.js";
import { byId } from "../lib/page.js";
import { pagedList } from "../lib/paged.js";
import { pickSeason } from "../lib/seasons.js";
import { dataTable, emptyState, place } from "../lib/widgets.js";
import { signed } from "../lib/words.js";

/** @import { Column } from "../lib/widgets.js" */

/** @type {Column<{rank: number, playerId: string, name: string, profit: number, bets: number, wins: number}>[]} */
const columns = [
  { title: "Rank", cell: (row) => place(row.rank) },
  { title: "Bettor", class: "name", cell: (row) => playerLink(row.playerId, row.name) },
  { title: "Profit", cell: (row) => html("b", { class: row.profit < 0 ? "bad" : "good" }, signed(row.profit)) },
  { title: "Bets", cell: (row) => row.bets },
  { title: "Won", class: "optional", cell: (row) => row.wins },
];

const season = await pickSeason();
const rewind = pagedList(byId("bettors"), {
  url: () => path`/api/bettors?seasonId=${season.value}`,
  field: "bettors",
  size: 50,
  draw: (bettors) => dataTable("Bettors", columns, bettors),
  empty: () =>
    emptyState(
      "No bet has been won or lost yet",
      html("a", { href: "/lobby" }, "Find a match"),
      " that has yet to start.",
    ),
});
season.addEventListener("change", rewind);
