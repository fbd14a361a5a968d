// A bot that uses the JavaScript package. It plays one match on PARLOR_SERVER, or on a local server.

import { play } from "parlor";

/** @param {import("parlor").Turn} turn */
function choose(turn) {
  // turn.state is the board, and turn.seat is you. Do better than this:
  return turn.legalActions[Math.floor(Math.random() * turn.legalActions.length)];
}

const [result] = await play(choose, { game: "tic_tac_toe", against: "house:random" });
console.log(`${result.outcome} (${result.reason})`);
