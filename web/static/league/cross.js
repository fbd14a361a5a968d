// A league's cross table: what each player scored against each other one.

import { html } from "../games/draw.js";
import { path } from "../lib/api.js";
import { dataTable, place } from "../lib/widgets.js";

/** @import { Column } from "../lib/widgets.js" */
/** @import { Entrant, League, Pairing } from "./league.js" */

/** @param {League} league */
export function crossTable({ standings, rounds }) {
  /** @type {Map<string, Pairing[]>} */
  const meetings = new Map();
  const pair = (/** @type {string[]} */ players) => JSON.stringify(players.toSorted());
  for (const match of rounds.flatMap((round) => round.matches)) {
    meetings.set(pair(match.players), [...(meetings.get(pair(match.players)) ?? []), match]);
  }

  /** @type {Column<Entrant>[]} */
  const opponents = standings.map((opponent, index) => ({
    title: String(index + 1),
    cell(row) {
      if (row === opponent) return html("span", { class: "self" });
      return meetings.get(pair([row.playerId, opponent.playerId]))?.map((match) => mark(match, row, opponent));
    },
  }));
  /** @type {Column<Entrant>[]} */
  const players = [
    { title: "No.", class: "number", cell: (row) => place(standings.indexOf(row) + 1) },
    { title: "Player", class: "name", cell: (row) => html("bdi", null, row.name) },
  ];
  return dataTable("Cross table", [...players, ...opponents], standings, "cross");
}

/**
 * @param {Pairing} match
 * @param {Entrant} player
 * @param {Entrant} opponent
 */
function mark({ roomId, players, points, outcomes }, player, opponent) {
  const side = players.indexOf(player.playerId);
  const outcome = outcomes?.[side];
  if (!roomId) return html("span", { class: "muted" }, "·");
  const label = `${player.name} v ${opponent.name}: ${outcome ? `${outcome}, ${points?.[side]}` : "playing"}`;
  const tone = { win: "good", loss: "bad" }[outcome ?? ""] ?? "muted";
  return html(
    "a",
    { class: `mark ${tone}`, href: path`/matches/${roomId}`, title: label, "aria-label": label },
    points?.[side] ?? "…",
  );
}
