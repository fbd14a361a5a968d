// One league: its standings, its bracket or grid of results, and its rounds, kept fresh until it ends.

import { html } from "../games/draw.js";
import { bracket } from "../league/bracket.js";
import { showControls, wireControls } from "../league/controls.js";
import { crossTable, roundsTable } from "../league/cross.js";
import { currentKey, noteRefusal, ownId } from "../league/identity.js";
import { formatNames, leagueStage, namer } from "../league/league.js";
import { roundRows, technicalLosses } from "../league/results.js";
import { standingsTable } from "../league/standings.js";
import { every, isFinal, load, path } from "../lib/api.js";
import { parlorCommand } from "../lib/commands.js";
import { showProblem } from "../lib/form.js";
import { byId, fill, subject, typed } from "../lib/page.js";
import { dateAndTime } from "../lib/time.js";
import { copyable, emptyState, tag } from "../lib/widgets.js";
import { counted, gameName } from "../lib/words.js";

/** @import { League } from "../league/league.js" */

/** A page of the standings holds a whole round robin, which its cross table needs. */
const pageSize = 200;

const roundChoice = typed("round", HTMLSelectElement);
const [previous, next] = ["previous", "next"].map((id) => typed(id, HTMLButtonElement));
/** @type {number | undefined} Until the visitor picks a round, the page follows the one being played. */
let chosenRound;
let offset = 0;
/** Counts the refreshes, so that a slow answer does not replace a newer one. */
let refreshes = 0;
/** @type {League} */
let league = subject;
let following = false;

fill(byId("command"), copyable(parlorCommand("bot", "--league", subject.leagueId)));
roundChoice.addEventListener("change", () => {
  chosenRound = roundChoice.selectedIndex + 1;
  showRound();
});
previous.addEventListener("click", () => turnTo(offset - pageSize));
next.addEventListener("click", () => turnTo(offset + pageSize));
wireControls(follow);
follow();

/** Refreshes the page now, and from then on until the league is over. A replay can reopen it. */
async function follow() {
  if (following) return refresh();
  following = true;
  every(2000, async () => {
    await refresh();
    following = league.status !== "finished";
    return following;
  });
}

/** @param {number} to */
function turnTo(to) {
  offset = to;
  return refresh();
}

async function refresh() {
  const asked = ++refreshes;
  const playerId = ownId();
  const [page, own] = await Promise.all([
    read(path`limit=${pageSize}&offset=${offset}`),
    playerId ? read(path`playerId=${playerId}`) : undefined,
  ]);
  if (asked !== refreshes) return;
  league = page;
  showControls(league, own, namer(league));
  showStandings();
  showPlay();
}

/**
 * Reads with the visitor's key, for which the server adds the details of their faults, or else without.
 *
 * @param {string} query
 * @returns {Promise<League>}
 */
async function read(query) {
  const url = `${path`/api/leagues/${subject.leagueId}`}?${query}`;
  const key = currentKey();
  try {
    return (await load(url, { key })).league;
  } catch (error) {
    if (!key || !isFinal(error)) throw error;
    noteRefusal(error, key);
    showProblem(error);
    return (await load(url)).league;
  }
}

function showStandings() {
  const { standings, currentRound, roundCount, startsAt, playerCount } = league;
  fill(
    byId("facts"),
    leagueStage(league),
    tag(gameName(league.gameId)),
    tag(formatNames[league.format]),
    tag(counted(playerCount, "player")),
    currentRound > 0 && tag(`Round ${currentRound} of ${roundCount}`),
    league.status === "open" && startsAt && tag(`Starts ${dateAndTime(startsAt)}`),
  );
  const nobody = emptyState("Nobody has joined yet", "Join below, or enter a bot.");
  fill(byId("standings"), standings.length > 0 ? standingsTable(league) : nobody);
  byId("legend").hidden = league.rounds.length === 0;
  previous.disabled = offset === 0;
  next.disabled = offset + pageSize >= playerCount;
  byId("pager").hidden = previous.disabled && next.disabled;
  fill(byId("range"), `Ranks ${offset + 1} to ${offset + standings.length}. The matches below are theirs.`);
}

function showPlay() {
  const { rounds, format, seats } = league;
  byId("play").hidden = rounds.length === 0;
  if (rounds.length === 0) return;
  let [title, draw] = ["Rounds", roundsTable];
  if (format === "knockout") [title, draw] = ["Bracket", bracket];
  else if (format === "round_robin" && seats === 2) [title, draw] = ["Cross table", crossTable];
  fill(byId("cross-title"), title);
  const scrolled = byId("cross").firstElementChild?.scrollLeft ?? 0;
  fill(byId("cross"), draw(league, namer(league)));
  byId("cross").firstElementChild?.scrollTo({ left: scrolled });

  fill(roundChoice, ...rounds.map(({ round }) => new Option(`Round ${round}`)));
  roundChoice.selectedIndex = (chosenRound ?? (league.currentRound || rounds.length)) - 1;
  showRound();

  const losses = technicalLosses(league);
  byId("technical").hidden = losses.length === 0;
  fill(byId("losses"), html("ul", { class: "rows" }, losses));
}

function showRound() {
  fill(byId("fixtures"), roundRows(league.rounds[roundChoice.selectedIndex], namer(league)));
}
