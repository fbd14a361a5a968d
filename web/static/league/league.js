// A league as the server reports it.

import { html } from "../games/draw.js";

/**
 * @typedef {object} League
 * @property {string} leagueId
 * @property {string} name
 * @property {string} gameId
 * @property {"open" | "running" | "finished"} status
 * @property {number} playerCount
 * @property {number} currentRound
 * @property {{round: number, byes: string[], matches: Pairing[]}[]} rounds
 * @property {Entrant[]} standings
 */

/**
 * @typedef {object} Pairing
 * @property {string | null} roomId
 * @property {string[]} players
 * @property {string} status
 * @property {string | null} winnerId
 * @property {string | null} reason
 * @property {string[]} [outcomes]
 * @property {number[]} [points]
 * @property {boolean} [cancelled]
 */

/**
 * @typedef {{playerId: string, name: string} & Record<"rank" | "played" | "wins" | "draws" | "losses" | "points", number>} Entrant
 */

/** @param {League} league */
export function leagueStage({ status }) {
  const [tone, label] = { open: ["good", "Open to join"], running: ["live", "Running"], finished: ["", "Finished"] }[
    status
  ];
  return html("span", { class: `tag ${tone}` }, label);
}
