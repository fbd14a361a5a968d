// A league's results as a grid: by opponent, or by round.

import { html } from "../games/draw.js";
import { dataTable } from "../lib/widgets.js";
import { allMatches, mark } from "./league.js";

/** @import { Column } from "../lib/widgets.js" */
/** @import { Entrant, League, Namer, Pairing } from "./league.js" */

/** @type {Column<Entrant>} */
const playerColumn = { title: "Player", class: "name", cell: (row) => html("bdi", null, row.name) };

/**
 * Shows what each player scored against each other one, in a round robin of two seats.
 *
 * @param {League} league
 * @param {Namer} nameOf
 */
export function crossTable(league, nameOf) {
  const { standings } = league;
  const pair = (/** @type {string[]} */ players) => JSON.stringify(players.toSorted());
  const meetings = indexed(allMatches(league), (match) => [pair(match.players)]);

  /** @type {Column<Entrant>[]} */
  const opponents = standings.map((opponent, index) => ({
    title: String(index + 1),
    cell(row) {
      if (row === opponent) return html("span", { class: "self" });
      return meetings.get(pair([row.playerId, opponent.playerId]))?.map((match) => mark(match, row.playerId, nameOf));
    },
  }));
  /** @type {Column<Entrant>} */
  const number = { title: "No.", class: "number", cell: (row) => standings.indexOf(row) + 1 };
  return dataTable("Cross table", [number, playerColumn, ...opponents], standings, "cross");
}

/**
 * Shows what each player scored in each round and, with two seats, against whom.
 *
 * @param {League} league
 * @param {Namer} nameOf
 */
export function roundsTable({ standings, rounds, seats }, nameOf) {
  /** @type {Column<Entrant>[]} */
  const columns = rounds.map(({ round, byes, matches }) => {
    const byPlayer = indexed(matches, (match) => match.players);
    return {
      title: `R${round}`,
      cell({ playerId }) {
        if (byes.includes(playerId)) return html("small", null, "Bye");
        const own = byPlayer.get(playerId) ?? [];
        const opponent = seats === 2 && own[0]?.players.find((id) => id !== playerId);
        const marks = own.map((match) => mark(match, playerId, nameOf));
        return [marks, opponent && html("small", null, html("bdi", null, nameOf(opponent)))];
      },
    };
  });
  return dataTable("Rounds", [playerColumn, ...columns], standings, "cross by-round");
}

/**
 * @param {Pairing[]} matches
 * @param {(match: Pairing) => string[]} keysOf
 */
function indexed(matches, keysOf) {
  /** @type {Map<string, Pairing[]>} */
  const index = new Map();
  for (const match of matches) {
    for (const key of keysOf(match)) index.set(key, [...(index.get(key) ?? []), match]);
  }
  return index;
}
