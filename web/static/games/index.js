import { server } from "../lib/page.js";
import * as generic from "./generic.js";
import { importRenderer } from "./guard.js";
import { sandboxed } from "./sandbox.js";

/** @import { PageRenderer } from "./scene.js" */

const builtIn = new Set([
  "chess",
  "chinese_chess",
  "doudizhu",
  "even_odd",
  "gomoku",
  "reversi",
  "rps",
  "texas_holdem",
  "tic_tac_toe",
  "xianqi",
]);

/**
 * Loads a game's renderer. A built-in or the generic one runs in the page, and any other in a sandbox. Load one for
 * each board.
 *
 * @param {string} gameId
 * @returns {Promise<PageRenderer>}
 */
export async function loadRenderer(gameId) {
  if (builtIn.has(gameId)) return importRenderer(gameId, `./${gameId}.js`);
  const game = server.games.find(({ id }) => id === gameId);
  return game?.hasRenderer ? sandboxed(gameId, game.name) : generic;
}

/**
 * Reports whether a game's drawing follows `turned`. A card table does not for a seat, whose hand stays at the near side.
 *
 * @param {string} gameId
 * @param {boolean} seated
 */
export function canTurn(gameId, seated) {
  if (["doudizhu", "texas_holdem", "xianqi"].includes(gameId)) return !seated;
  return builtIn.has(gameId) && !["even_odd", "rps"].includes(gameId);
}
