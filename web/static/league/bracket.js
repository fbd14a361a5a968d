// A knockout's ties, drawn as a tree from the left to the final.

import { classes, html, range } from "../games/draw.js";
import { allMatches, mark } from "./league.js";

/** @import { League, Namer, Pairing, Tie } from "./league.js" */

/** Earlier rounds would make the tree too tall to read. The list of matches has them. */
const roundsDrawn = 6;

/**
 * @param {League} league
 * @param {Namer} nameOf
 */
export function bracket(league, nameOf) {
  const { roundCount = 0, bracket: paired = [] } = league;
  const matches = new Map(allMatches(league).map((match) => [match.matchId, match]));
  const columns = range(roundCount)
    .slice(-roundsDrawn)
    .map((round) => {
      const tieCount = 2 ** (roundCount - 1 - round);
      const ties = range(tieCount).map((index) => {
        const tie = paired[round]?.[index] ?? comingTie(paired[round - 1]?.slice(2 * index, 2 * index + 2) ?? []);
        const played = tie.matchIds.flatMap((id) => matches.get(id) ?? []);
        const vacancy = paired[round] ? "Bye" : "To be decided";
        const sides = range(2).map(
          (side) => sideOf(tie, side, played, nameOf) ?? html("p", { class: "muted" }, vacancy),
        );
        return html("li", null, html("div", { class: "tie" }, sides));
      });
      return html("div", null, html("h3", null, roundName(tieCount)), html("ol", null, ties));
    });
  const tree = html("div", { class: "bracket" }, columns);
  return html("div", { class: "scroller", role: "group", "aria-label": "Bracket", tabindex: 0 }, tree);
}

/** @param {number} ties */
function roundName(ties) {
  return { 1: "Final", 2: "Semi-finals", 4: "Quarter-finals" }[ties] ?? `Round of ${2 * ties}`;
}

/**
 * Returns as much of a tie as the two before it have decided.
 *
 * @param {Tie[]} before
 * @returns {Tie}
 */
function comingTie(before) {
  const decided = before.flatMap(({ players, seeds, winnerId }) =>
    winnerId ? { id: winnerId, seed: seeds[players.indexOf(winnerId)] } : [],
  );
  return { players: decided.map(({ id }) => id), seeds: decided.map(({ seed }) => seed), matchIds: [], winnerId: null };
}

/**
 * @param {Tie} tie
 * @param {number} side
 * @param {Pairing[]} matches
 * @param {Namer} nameOf
 */
function sideOf({ players, seeds, winnerId }, side, matches, nameOf) {
  const playerId = players[side];
  if (!playerId) return null;
  return html(
    "p",
    { class: classes(winnerId && (winnerId === playerId ? "through" : "muted")) },
    html("small", null, html("span", { class: "unseen" }, "Seed "), seeds[side]),
    html("bdi", null, nameOf(playerId)),
    winnerId === playerId && html("span", { class: "unseen" }, " goes through"),
    matches.map((match) => mark(match, playerId, nameOf)),
  );
}
