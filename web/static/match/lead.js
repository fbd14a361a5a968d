// The ways to tell who is ahead in a position.

import { material } from "../games/parts/material.js";
import { innerSeat } from "./room.js";

/** @import { Room } from "../lib/types.js" */
/** @import { Step } from "./timeline.js" */

/**
 * @typedef {object} Measure
 * @property {string} name
 * @property {(step: Step, seat: number) => unknown} of A seat's figure, of which more is better, if it is a number.
 * @property {boolean} [opinion] Whether each seat's figure is its own judgement of the whole position.
 */

/** @type {Record<string, {name: string, of: (view: any, seat: number) => unknown}>} By game, with the game's seats. */
const byGame = {
  chess: { name: "Material", of: (view, seat) => material("chess", view.board, "wb"[seat]) },
  chinese_chess: { name: "Material", of: (view, seat) => material("xiangqi", view.board, "rb"[seat]) },
  reversi: { name: "Discs", of: (view, seat) => view.discs?.[seat ? "white" : "black"] },
  texas_holdem: { name: "Chips", of: chips },
  doudizhu: { name: "Fewest cards", of: (view, seat) => view.handCounts && -view.handCounts[seat].count },
  xianqi: { name: "Pillars", of: (view, seat) => view.players?.[seat].captured_pillar_count },
};

/** @type {(typeof byGame)[string]} */
const points = { name: "Points", of: (view, seat) => view.scores?.[seat] };

/**
 * Lists the measures that a room's steps may have, the most telling first.
 *
 * @param {Room} room
 * @returns {Measure[]}
 */
export function measuresOf({ gameId, options }) {
  const own = Object.hasOwn(byGame, gameId) ? byGame[gameId] : points;
  /** @type {Measure} */
  const wins = { name: "Games won", of: ({ room }, seat) => room.state.series?.wins[seat] };
  return [
    ...(options.series ? [wins] : []),
    { name: "Evaluation", of: ({ evals }, seat) => evals[seat], opinion: true },
    { name: own.name, of: ({ room }, seat) => own.of(room.state, innerSeat(room, seat)) },
  ];
}

/**
 * Counts a seat's chips. The pot is shared among those still in the hand, so that a bet does not look like a loss.
 *
 * @param {import("../games/texas_holdem.js").View & {winnings?: number[]}} view
 * @param {number} seat
 */
function chips({ winnings, stacks, bets, pot, statuses, lastHand, handNumber }, seat) {
  if (winnings || !stacks) return winnings?.[seat];
  if (lastHand?.handNumber === handNumber) return stacks[seat];
  const contending = statuses.map((status) => status === "active" || status === "all_in");
  const middle = pot - bets.reduce((sum, bet) => sum + bet, 0);
  const share = contending[seat] ? middle / contending.filter(Boolean).length : 0;
  return Math.round(stacks[seat] + bets[seat] + share);
}
