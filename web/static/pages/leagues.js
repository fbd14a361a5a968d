// The list of leagues.

import { html } from "../games/draw.js";
import { leagueStage } from "../league/league.js";
import { path } from "../lib/api.js";
import { quoted } from "../lib/commands.js";
import { fixture } from "../lib/fixtures.js";
import { byId, fill, server } from "../lib/page.js";
import { pagedList } from "../lib/paged.js";
import { copyable, emptyState } from "../lib/widgets.js";
import { counted, gameName } from "../lib/words.js";

/** @import { League } from "../league/league.js" */

pagedList(byId("leagues"), {
  url: () => "/api/leagues?",
  member: "leagues",
  size: 20,
  draw: (leagues) => html("ul", { class: "rows" }, leagues.map(row)),
  empty: () => emptyState("There are no leagues yet", "The command below founds the first."),
});

const body = JSON.stringify({ gameId: server.games[0].id, name: "Friday league" });
const words = ["curl", `${server.url}/api/leagues`, "-H", "Authorization: Bearer KEY", "-d", body];
fill(byId("command"), copyable(words.map(quoted).join(" ")));

/** @param {League} league */
function row(league) {
  const detail = `${gameName(league.gameId)} · ${counted(league.playerCount, "player")}`;
  return fixture(path`/leagues/${league.leagueId}`, league.name, detail, leagueStage(league));
}
