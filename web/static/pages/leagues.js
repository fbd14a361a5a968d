// The list of leagues.

import { html } from "../games/draw.js";
import { leagueStage } from "../league/league.js";
import { path } from "../lib/api.js";
import { parlorCommand } from "../lib/commands.js";
import { fixture } from "../lib/fixtures.js";
import { byId, fill, server } from "../lib/page.js";
import { pagedList } from "../lib/paged.js";
import { copyable, emptyState } from "../lib/widgets.js";
import { counted, gameName } from "../lib/words.js";

/** @import { League } from "../league/league.js" */

pagedList(byId("leagues"), {
  url: () => "/api/leagues?",
  field: "leagues",
  size: 20,
  draw: (leagues) => html("ul", { class: "rows" }, leagues.map(row)),
  empty: () => emptyState("There are no leagues yet", "The command below opens the first."),
});

const flags = ["--key", "KEY", "--game", server.games[0].id, "--name", "Friday league"];
fill(byId("command"), copyable(parlorCommand("league create", ...flags)));

/** @param {League} league */
function row(league) {
  const detail = `${gameName(league.gameId)} · ${counted(league.playerCount, "player")}`;
  return fixture(path`/leagues/${league.leagueId}`, league.name, detail, leagueStage(league));
}
