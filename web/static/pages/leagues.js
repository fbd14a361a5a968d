// The list of leagues, and the form that opens one.

import { html, range } from "../games/draw.js";
import { post } from "../league/identity.js";
import { formatNames, leagueStage } from "../league/league.js";
import { load, path } from "../lib/api.js";
import { parlorCommand } from "../lib/commands.js";
import { fixture } from "../lib/fixtures.js";
import { onSubmit } from "../lib/form.js";
import { byId, fill, server, typed } from "../lib/page.js";
import { pagedList } from "../lib/paged.js";
import { copyable, emptyState } from "../lib/widgets.js";
import { counted, gameName } from "../lib/words.js";

/** @import { League } from "../league/league.js" */

const [game, format, seats] = ["game", "format", "seats"].map((id) => typed(id, HTMLSelectElement));
const input = (/** @type {string} */ id) => typed(id, HTMLInputElement);

pagedList(byId("leagues"), {
  url: () => "/api/leagues?",
  field: "leagues",
  size: 20,
  draw: (leagues) => html("ul", { class: "rows" }, leagues.map(row)),
  empty: () => emptyState("There are no leagues yet", "The form below opens the first."),
});

const flags = ["--key", "KEY", "--game", server.games[0].id, "--name", "Friday league"];
fill(byId("command"), copyable(parlorCommand("league create", ...flags)));

/** @type {{games: {id: string, minPlayers: number, maxPlayers: number}[]}} */
const { games } = await load("/api/games");
showSeats();
game.addEventListener("change", showSeats);
for (const list of [format, seats]) list.addEventListener("change", showFormat);
onSubmit(byId("create"), create);
byId("submit").removeAttribute("disabled");

/** @param {League} league */
function row(league) {
  const detail = [gameName(league.gameId), formatNames[league.format], counted(league.playerCount, "player")];
  return fixture(path`/leagues/${league.leagueId}`, league.name, detail.join(" · "), leagueStage(league));
}

function showSeats() {
  const { minPlayers, maxPlayers } = games.find(({ id }) => id === game.value) ?? games[0];
  const counts = range(maxPlayers + 1).slice(Math.max(2, minPlayers));
  seats.replaceChildren(...counts.map((count) => new Option(String(count))));
  byId("seats-field").hidden = counts.length < 2;
  showFormat();
}

function showFormat() {
  const knockout = typed("knockout", HTMLOptionElement);
  knockout.disabled = seats.value !== "2";
  if (knockout.disabled && knockout.selected) format.value = "round_robin";
  byId("cycles-field").hidden = input("cycles").disabled = format.value !== "round_robin";
  byId("rounds-field").hidden = input("rounds").disabled = format.value !== "swiss";
}

async function create() {
  const number = (/** @type {string} */ id) => (input(id).disabled ? undefined : input(id).valueAsNumber || undefined);
  const start = input("starts").value;
  const { league } = await post("/api/leagues", {
    gameId: game.value,
    name: input("title").value,
    format: format.value,
    cycles: number("cycles"),
    roundCount: number("rounds"),
    startsAt: start && new Date(start).toISOString(),
    options: { seats: Number(seats.value), turnSec: number("turn"), readySec: number("ready") },
  });
  location.assign(path`/leagues/${league.leagueId}`);
}
