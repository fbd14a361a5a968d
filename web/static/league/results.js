// A league's matches as lists: one round, and the technical losses.

import { html } from "../games/draw.js";
import { path } from "../lib/api.js";
import { fixture } from "../lib/fixtures.js";
import { tag } from "../lib/widgets.js";
import { counted, joined, verdict } from "../lib/words.js";
import { allMatches } from "./league.js";

/** @import { Forfeit, League, Namer, Pairing, Round } from "./league.js" */

/** So many matches are named for one cause. */
const namedMatches = 6;

/**
 * @param {Round} round
 * @param {Namer} nameOf
 */
export function roundRows({ matches, byes }, nameOf) {
  const sitting = byes.length === 1 ? "Sits this round out" : "Sit this round out";
  const resting = byes.length > 0 && fixture(null, joined(byes.map(nameOf)), sitting, tag("Bye"));
  const rows = matches.map((match) => matchRow(match, nameOf));
  return html("ul", { class: "rows" }, rows, resting);
}

/**
 * @param {Pairing} match
 * @param {Namer} nameOf
 */
function matchRow({ roomId, players, status, reason, points, outcomes, cancelled, forfeits = [] }, nameOf) {
  const href = roomId && path`/matches/${roomId}`;
  const title = players.map(nameOf).join(players.length === 2 ? " v " : ", ");
  if (status === "active") return fixture(href, title, "Being played", html("span", { class: "tag live" }, "Live"));
  if (!points || !outcomes || !reason) return fixture(href, title, "Yet to be played", tag("Not started"));
  const result = {
    winnerSeats: outcomes.flatMap((outcome, seat) => (outcome === "win" ? seat : [])),
    forfeitedSeats: forfeits.map(({ playerId }) => players.indexOf(playerId)),
    reason: forfeits.length > 0 ? "normal" : reason, // the causes say it better
    cancelled,
  };
  const named = players.map((playerId) => ({ name: nameOf(playerId) }));
  const causes = forfeits.map((forfeit) => `${nameOf(forfeit.playerId)} ${forfeit.cause}`);
  const score = !cancelled && html("b", null, points.join(" – "));
  return fixture(href, title, [verdict(result, named), ...causes].join(" · "), score);
}

/**
 * Returns a row for each player of the standings and each cause for which it has forfeited.
 *
 * @param {League} league
 */
export function technicalLosses(league) {
  /** @type {Map<string, Map<string, {forfeit: Forfeit, matches: Pairing[]}>>} */
  const byPlayer = new Map(league.standings.map(({ playerId }) => [playerId, new Map()]));
  for (const match of allMatches(league)) {
    for (const forfeit of match.forfeits ?? []) {
      const byCause = byPlayer.get(forfeit.playerId);
      byCause?.set(forfeit.cause, { forfeit, matches: [...(byCause.get(forfeit.cause)?.matches ?? []), match] });
    }
  }
  return league.standings.flatMap(({ playerId, name }) =>
    [...(byPlayer.get(playerId)?.values() ?? [])].map(({ forfeit, matches }) => lossRow(name, forfeit, matches)),
  );
}

/**
 * @param {string} name
 * @param {Forfeit} forfeit
 * @param {Pairing[]} matches
 */
function lossRow(name, { cause, detail, stderr }, matches) {
  const links = matches
    .slice(0, namedMatches)
    .map(({ matchId, roomId }) => [
      html(roomId ? "a" : "span", { href: roomId && path`/matches/${roomId}` }, matchId),
      " ",
    ]);
  const more = matches.length > namedMatches && `and ${matches.length - namedMatches} more`;
  return html(
    "li",
    { class: "loss" },
    html(
      "div",
      null,
      html("p", null, html("b", null, html("bdi", null, name)), ` ${cause}`),
      (detail || stderr) && html("code", null, detail || stderr),
      html("small", null, links, more),
    ),
    tag(counted(matches.length, "match", "matches")),
  );
}
