// A league as the server reports it.

import { html } from "../games/draw.js";
import { path } from "../lib/api.js";

/**
 * @typedef {object} League
 * @property {string} leagueId
 * @property {string} name
 * @property {string} gameId
 * @property {"open" | "running" | "finished"} status
 * @property {"round_robin" | "swiss" | "knockout"} format
 * @property {number} seats
 * @property {number} playerCount
 * @property {number} maxPlayers
 * @property {string} [createdBy]
 * @property {string | null} startsAt
 * @property {number} currentRound
 * @property {number} [roundCount]
 * @property {number} [maxTieMatches]
 * @property {Round[]} rounds
 * @property {Entrant[]} standings
 * @property {Tie[][]} [bracket]
 * @property {Record<string, string>} [names] Of the players who are not on this page of the standings.
 */

/** @typedef {{round: number, byes: string[], matches: Pairing[]}} Round */
/** @typedef {{players: string[], seeds: number[], matchIds: string[], winnerId: string | null}} Tie */
/** @typedef {{playerId: string, cause: string, detail?: string, stderr?: string}} Forfeit */

/**
 * @typedef {object} Pairing
 * @property {string} matchId
 * @property {string | null} roomId
 * @property {string[]} players
 * @property {string} status
 * @property {string | null} reason
 * @property {string[]} [outcomes]
 * @property {number[]} [points]
 * @property {boolean} [cancelled]
 * @property {boolean} [playedOn]
 * @property {Forfeit[]} [forfeits]
 */

/**
 * @typedef {object} Entrant
 * @property {string} playerId
 * @property {string} name
 * @property {"playing" | "absent" | "eliminated" | "withdrawn" | "removed"} status
 * @property {boolean} tied
 * @property {number} sharedRank
 * @property {number} played
 * @property {number} wins
 * @property {number} draws
 * @property {number} losses
 * @property {number} points
 * @property {number} [buchholz]
 * @property {{rating: number, low: number, high: number} | null} performance
 */

/** @typedef {(playerId: string) => string} Namer */

export const formatNames = { round_robin: "Round robin", swiss: "Swiss", knockout: "Knockout" };

/** @param {League} league */
export function leagueStage({ status }) {
  const [tone, label] = { open: ["good", "Open to join"], running: ["live", "Running"], finished: ["", "Finished"] }[
    status
  ];
  return html("span", { class: `tag ${tone}` }, label);
}

/**
 * @param {League} league
 * @returns {Namer}
 */
export function namer({ standings, names = {} }) {
  const known = new Map(Object.entries(names));
  for (const { playerId, name } of standings) known.set(playerId, name);
  return (playerId) => known.get(playerId) ?? playerId;
}

/** @param {League} league */
export function allMatches({ rounds }) {
  return rounds.flatMap((round) => round.matches);
}

/**
 * Shows what a match earned one of its players, as a link to the match if it has a room.
 *
 * @param {Pairing} match
 * @param {string} playerId
 * @param {Namer} nameOf
 */
export function mark({ roomId, players, points, outcomes, cancelled }, playerId, nameOf) {
  if (!roomId && !outcomes) return html("span", { class: "muted" }, "·");
  const seat = players.indexOf(playerId);
  const outcome = outcomes?.[seat];
  const opponents = players.toSpliced(seat, 1).map(nameOf).join(", ");
  const label = `${nameOf(playerId)} v ${opponents}: ${outcome ? `${outcome}, ${points?.[seat]}` : "playing"}`;
  const tone = { win: "good", loss: "bad" }[outcome ?? ""] ?? "muted";
  const text = cancelled ? "×" : (points?.[seat] ?? "…");
  if (!roomId) return html("span", { class: `mark walkover ${tone}`, title: `${label}, by walkover` }, text);
  return html("a", { class: `mark ${tone}`, href: path`/matches/${roomId}`, title: label, "aria-label": label }, text);
}
