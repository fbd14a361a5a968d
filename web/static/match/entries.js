// What each event adds to the move list.

import { capitalized, gameVerdict, joined, nameAt, spelled, verdict } from "../lib/words.js";
import { innerSeat } from "./room.js";

/** @import { Room, RoomEvent } from "../lib/types.js" */

/**
 * A row of the move list.
 *
 * @typedef {object} Entry
 * @property {"move" | "remark" | "heading" | "fault"} kind
 * @property {number} sequence
 * @property {string} text
 * @property {any} [payload] Kept while the text is for the game to give; see wording.js.
 * @property {string} [name] Of the player who moved.
 * @property {number} [move] Counts the moves of the timeline, from 1.
 * @property {string} [number] What the game calls that move, such as `12…`, if that is known.
 * @property {string} [origin] Where a move came from, if no player chose it.
 * @property {number} [seconds] The thinking time.
 * @property {number} [clock] What was left on the mover's clock afterwards.
 * @property {number} [eval]
 * @property {string} [note]
 * @property {string} [sent] An illegal action, as JSON.
 * @property {string} [detail] Why an action was refused, or how long a late player had.
 */

/**
 * @param {RoomEvent} event
 * @param {Room} room After the event.
 * @param {string} turnBegan When the open turn's time began to run.
 * @returns {Entry | undefined}
 */
export function entryFor(event, room, turnBegan) {
  const { type, sequence, payload } = event;
  switch (type) {
    case "action_applied":
      return moveEntry(event, room, turnBegan);
    case "action_rejected":
      return refusalEntry(event, room);
    case "turn_timed_out": {
      const late = joined(payload.seats.map((/** @type {number} */ seat) => nameAt(room.players, seat)));
      const allowed = secondsBetween(turnBegan, room.deadline);
      const detail = allowed === undefined ? undefined : `${duration(allowed)} allowed`;
      return { kind: "fault", sequence, text: `${late} ran out of time`, detail };
    }
    case "clock_reset":
      return { kind: "remark", sequence, text: "The clock was reset after a break in service" };
    case "match_result":
      return { kind: "heading", sequence, text: verdict(payload, room.players) };
    case "game_event":
      return { sequence, ...announcement(payload, room) };
    default:
      return undefined;
  }
}

/**
 * @param {RoomEvent} event
 * @param {Room} room
 * @param {string} turnBegan
 * @returns {Entry}
 */
function moveEntry(event, { gameId, players, options, clocks }, turnBegan) {
  const { sequence, at, payload } = event;
  const entry = { sequence, text: "…", payload, name: nameAt(players, payload.seat), ...comments(event) };
  const number = ["chess", "chinese_chess"].includes(gameId) ? fullMoveNumber(payload.fen) : undefined;
  if (payload.opening || payload.auto) {
    return { kind: "move", ...entry, number, origin: payload.auto ? "automatic" : "opening" };
  }
  // The first release did not store thinkingSec.
  const seconds = payload.thinkingSec ?? secondsBetween(turnBegan, at);
  const clock = clocks && options.clock && clocks[payload.seat] - (seconds ?? 0) + options.clock.incrementSec;
  return { kind: "move", ...entry, number, seconds, clock };
}

/**
 * Numbers a move as players do: `12.` for the first side's, and `12…` for the reply.
 *
 * @param {string} fen After the move.
 */
function fullMoveNumber(fen) {
  const fields = fen.split(" ");
  const next = Number(fields.at(-1));
  return fields[1] === "b" ? `${next}.` : `${next - 1}…`;
}

/**
 * @param {RoomEvent} event
 * @param {Room} room
 * @returns {Entry}
 */
function refusalEntry(event, { players }) {
  const { sequence, payload } = event;
  // In a game with secrets, only the sender and the record have the action and the true reason.
  const { action, reason, message } = { ...payload, ...(event.secrets?.[payload.seat] ?? event.private) };
  return {
    kind: "fault",
    sequence,
    text: `${nameAt(players, payload.seat)} tried an illegal move`,
    sent: action === undefined ? undefined : JSON.stringify(action),
    detail: message ? `${capitalized(message)} (${reason})` : reason,
    ...comments(event),
  };
}

/** @param {RoomEvent} event */
function comments(event) {
  return { eval: event.eval, note: event.noteDropped ? "(The room had no space left for this note.)" : event.note };
}

/**
 * @param {any} payload
 * @param {Room} room
 * @returns {Pick<Entry, "kind" | "text" | "payload">}
 */
function announcement(payload, { gameId, options, players }) {
  const { name } = payload;
  if (options.series && name === "game_started") return { kind: "heading", text: `Game ${payload.game}` };
  if (options.series && payload.finalState) return { kind: "remark", text: gameVerdict(payload, players) };
  if (gameId === "texas_holdem" && name === "hand_started") {
    return { kind: "heading", text: `Hand ${payload.handNumber}` };
  }
  return { kind: "remark", text: capitalized(spelled(name)), payload };
}

/**
 * Says what each commitment of a round of rock, paper, scissors held. The game's record is closed, so the server never
 * tells a commitment in full, but the round's result shows the throws to everybody.
 *
 * @param {Entry[]} entries
 * @param {{round: number, plays: {move?: string}[]}} result
 * @param {Room} room
 */
export function revealThrows(entries, { round, plays }, room) {
  const roundBegan = entries.findLastIndex(
    ({ kind, payload }) => kind === "heading" || payload?.name === "round_result",
  );
  for (const entry of entries.slice(roundBegan + 1)) {
    if (entry.kind !== "move" || entry.payload?.round !== round) continue;
    const thrown = plays[innerSeat(room, entry.payload.seat)].move?.toLowerCase();
    if (!thrown) continue;
    entry.text = entry.payload.action.type === "reveal" ? `reveal ${thrown}` : thrown;
    entry.payload = undefined;
  }
}

/**
 * @param {string} from
 * @param {string | null} to
 */
function secondsBetween(from, to) {
  const seconds = (Date.parse(to ?? "") - Date.parse(from)) / 1000;
  return Number.isNaN(seconds) ? undefined : seconds;
}

/**
 * Writes a length of time as `40 ms`, `2.5 s` or `10 min`.
 *
 * @param {number} seconds
 */
export function duration(seconds) {
  const rounded = (/** @type {number} */ value) => Number(value.toFixed(1));
  if (seconds < 1) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 120) return `${rounded(seconds)} s`;
  return seconds < 7200 ? `${rounded(seconds / 60)} min` : `${rounded(seconds / 3600)} h`;
}
