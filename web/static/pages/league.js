// One league: its standings, cross table and rounds, kept fresh until it ends.

import { html } from "../games/draw.js";
import { crossTable } from "../league/cross.js";
import { leagueStage } from "../league/league.js";
import { every, load, path } from "../lib/api.js";
import { playerLink } from "../lib/avatar.js";
import { parlorCommand } from "../lib/commands.js";
import { fixture } from "../lib/fixtures.js";
import { byId, fill, subject, typed } from "../lib/page.js";
import { copyable, dataTable, emptyState, place, tag } from "../lib/widgets.js";
import { counted, gameName, verdict } from "../lib/words.js";

/** @import { Entrant, League, Pairing } from "../league/league.js" */
/** @import { Column } from "../lib/widgets.js" */

/** @type {Column<Entrant>[]} */
const columns = [
  { title: "Rank", cell: (row) => place(row.rank) },
  { title: "Player", class: "name", cell: (row) => playerLink(row.playerId, row.name) },
  { title: "Played", cell: (row) => row.played },
  { title: "Won", class: "optional", cell: (row) => row.wins },
  { title: "Drawn", class: "optional", cell: (row) => row.draws },
  { title: "Lost", class: "optional", cell: (row) => row.losses },
  { title: "Points", cell: (row) => html("b", null, row.points) },
];

const roundChoice = typed("round", HTMLSelectElement);
/** Until the visitor picks a round, the page follows the one being played. */
let following = true;
/** @type {League} */
let league;

fill(byId("command"), copyable(parlorCommand("bot", "--league", subject.leagueId)));
roundChoice.addEventListener("change", () => {
  following = false;
  showRound();
});

every(2000, async () => {
  ({ league } = await load(path`/api/leagues/${subject.leagueId}`));
  const { standings, rounds, currentRound, status } = league;
  fill(
    byId("facts"),
    leagueStage(league),
    tag(gameName(league.gameId)),
    tag(counted(league.playerCount, "player")),
    currentRound > 0 && tag(`Round ${currentRound} of ${rounds.length}`),
  );
  const nobody = emptyState("Nobody has joined yet", "The command below enters a bot.");
  fill(byId("standings"), standings.length > 0 ? dataTable("Standings", columns, standings) : nobody);
  byId("joining").hidden = status !== "open";
  byId("play").hidden = rounds.length === 0;
  if (rounds.length > 0) {
    fill(byId("cross"), crossTable(league));
    fill(roundChoice, ...rounds.map(({ round }) => new Option(`Round ${round}`)));
    if (following) roundChoice.selectedIndex = (currentRound || rounds.length) - 1;
    showRound();
  }
  return status !== "finished";
});

function showRound() {
  const { matches, byes } = league.rounds[roundChoice.selectedIndex];
  const resting = byes.map((playerId) => fixture(null, nameOf(playerId), "Sits this round out", tag("Bye")));
  fill(byId("fixtures"), html("ul", { class: "rows" }, matches.map(matchRow), resting));
}

/** @param {string} playerId */
function nameOf(playerId) {
  return league.standings.find((entrant) => entrant.playerId === playerId)?.name ?? playerId;
}

/** @param {Pairing} match */
function matchRow({ roomId, players, status, winnerId, reason, points, cancelled }) {
  const href = roomId && path`/matches/${roomId}`;
  const title = players.map(nameOf).join(" v ");
  if (status === "active") return fixture(href, title, "Being played", html("span", { class: "tag live" }, "Live"));
  if (!points || !reason) return fixture(href, title, "Yet to be played", tag("Not started"));
  const result = {
    winnerSeats: winnerId ? [players.indexOf(winnerId)] : [],
    forfeitedSeats: [0, 1].filter((side) => points[side] === 0),
    reason,
    cancelled,
  };
  const named = players.map((playerId) => ({ name: nameOf(playerId) }));
  return fixture(href, title, verdict(result, named), html("b", null, points.join(" – ")));
}
