// Games, results and numbers in words.

import { server } from "./page.js";

/** @import { Match, Result } from "./types.js" */

/** @typedef {{name: string, house?: boolean}} Named */

const list = new Intl.ListFormat("en");

/** @param {string[]} names */
export function joined(names) {
  return list.format(names);
}

/** @param {string} text */
export function capitalized(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {string} code Such as `five_in_a_row`. */
export function spelled(code) {
  return code.replaceAll("_", " ");
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} [many]
 */
export function counted(count, one, many = `${one}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

/** @param {number} change */
export function signed(change) {
  return change < 0 ? `−${-change}` : `+${change}`;
}

/**
 * Returns a game's name. For a game that is no longer installed, it makes one from the id.
 *
 * @param {string} gameId
 */
export function gameName(gameId) {
  return server.games.find((game) => game.id === gameId)?.name ?? capitalized(spelled(gameId));
}

/**
 * The bots of a local run are marked as `house` too, but have names of their own.
 *
 * @param {Named} player
 */
export function isHouseBot({ name, house }) {
  return Boolean(house) && name.startsWith("house:");
}

/**
 * Returns the name to show for a seat. A house bot that holds several seats is numbered. Its name has a space, which
 * no registered name does, so the two cannot be confused.
 *
 * @param {Named[]} players
 * @param {number} seat
 */
export function nameAt(players, seat) {
  const { name } = players[seat];
  if (!isHouseBot(players[seat])) return name;
  const twins = players.filter((player) => player.name === name);
  return houseName(name, twins.length > 1 ? twins.indexOf(players[seat]) + 1 : undefined);
}

/**
 * @param {string} botId Such as `house:random`.
 * @param {number} [number]
 */
export function houseName(botId, number) {
  return `${capitalized(spelled(botId.replace(/^house:/, "")))} ${number ?? "bot"}`;
}

/** Wording for the reasons whose codes do not read well. An empty string means that no reason is shown. */
const reasons = new Map([
  ["normal", ""],
  ["draw", ""],
  ["series_won", ""],
  ["win_score", "on points"],
  ["max_rounds", "round limit"],
  ["hands_complete", "most chips"],
  ["hand_empty", "out of cards first"],
  ["perpetual_chase", "the opponent kept chasing a piece"],
  ["perpetual_check", "the opponent kept giving check"],
  ["timeout", "on time"],
  ["no_show", "a player did not come"],
  ["not_accepted", "the invitation was not accepted"],
  ["declined", "the invitation was declined"],
  ["withdrawn", "a player withdrew"],
  ["expired", "the seats stayed empty"],
]);

/**
 * @param {Pick<Result, "winnerSeats" | "forfeitedSeats" | "reason" | "cancelled">} result
 * @param {Named[]} players
 */
export function verdict(result, players) {
  if (result.reason === "aborted") return "Aborted, with no result";
  const winners = result.winnerSeats.map((seat) => nameAt(players, seat));
  let outcome = `${joined(winners)} ${winners.length === 1 ? "wins" : "win"}`;
  if (winners.length === 0) outcome = result.forfeitedSeats?.length === players.length ? "Nobody wins" : "Draw";
  if (result.cancelled) outcome = "Cancelled";
  if (outcome === "Draw" && result.reason === "timeout") return "Draw · time ran out";
  return [outcome, reasons.get(result.reason) ?? spelled(result.reason)].filter(Boolean).join(" · ");
}

/**
 * Says how one game of a series ended.
 *
 * @param {{game: number, winnerSeat: number | null, reason: string}} finished
 * @param {Named[]} players
 */
export function gameVerdict({ game, winnerSeat, reason }, players) {
  return `Game ${game}: ${verdict({ winnerSeats: winnerSeat === null ? [] : [winnerSeat], reason }, players)}`;
}

/**
 * @param {Pick<Result, "winnerSeats" | "forfeitedSeats" | "cancelled">} result
 * @param {number} seat
 * @returns {"won" | "lost" | "drew" | "cancelled"}
 */
export function outcomeFor(result, seat) {
  if (result.cancelled) return "cancelled";
  if (result.winnerSeats.includes(seat)) return "won";
  return result.winnerSeats.length > 0 || result.forfeitedSeats?.includes(seat) ? "lost" : "drew";
}

/** @param {Match} match */
export function lineup({ players, options }) {
  const names = Array.from({ length: options.seats }, (_, seat) =>
    players[seat] ? nameAt(players, seat) : "open seat",
  );
  return names.join(names.length === 2 ? " v " : ", ");
}
