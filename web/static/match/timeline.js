// A match as the positions that its events show, and the entries of its move list.

import { entryFor, revealThrows } from "./entries.js";
import { advance, innerSeat } from "./room.js";
import { tableAfter } from "./streets.js";

/** @import { Room, RoomEvent } from "../lib/types.js" */
/** @import { Entry } from "./entries.js" */

/**
 * @typedef {object} Step
 * @property {Room} room
 * @property {number} move How many moves have been played.
 * @property {number} beat Counts, from 0, the positions with the same number of moves, such as a new deal.
 * @property {number} entry The index of the last entry so far, or -1.
 * @property {(number | undefined)[]} evals Each seat's latest evaluation.
 * @property {number} dwell How long it deserves to be shown, where an ordinary move has 1.
 */

/** @type {Record<string, number>} */
const dwells = { street_dealt: 2, hand_result: 3, game_finished: 3 };

export class Timeline {
  /** @type {Step[]} */
  steps = [];
  /** @type {Entry[]} */
  entries = [];
  moves = 0;
  /** The room after the last event. */
  room;

  /** Whether it begins with the first event, so that moves can be numbered. */
  #whole;
  #turnBegan = "";
  /** @type {Step["evals"]} */
  #evals = [];
  /** @type {any} The hold'em table as the events since the last view have left it. */
  #table;
  /** @type {Omit<Step, "beat"> | undefined} That table, which becomes a step unless the next event has a view of it. */
  #unseen;

  /** @param {Room} room As it was before the first event that will be added. */
  constructor(room) {
    this.room = room;
    this.#whole = room.sequence === 0;
  }

  /** @param {RoomEvent} event */
  add(event) {
    const { type, payload } = event;
    if (type === "turn_started" || type === "clock_reset") this.#turnBegan = event.at;
    const room = advance(this.room, event);
    this.room = room;
    this.#list(event);

    if (payload.state || type === "match_result") {
      this.#table = room.gameId === "texas_holdem" ? payload.state : undefined;
      this.#addStep(this.#stepOf(room, event));
    } else if (room.options.series && payload.name === "game_finished" && payload.finalState) {
      // The next turn already belongs to the next game, so only this event shows how a game ended.
      const { game, seats, wins } = payload;
      const state = { ...payload.finalState, series: { game, seats, wins, ended: payload } };
      this.#addStep(this.#stepOf({ ...room, seats: [], state }, event));
      this.#table = undefined;
      this.#evals = [];
    } else if (this.#table) {
      this.#followTable(event);
    }
  }

  /** @param {RoomEvent} event */
  #list(event) {
    const { type, payload } = event;
    if (this.room.gameId === "rps" && payload.name === "round_result") revealThrows(this.entries, payload, this.room);
    const entry = entryFor(event, this.room, this.#turnBegan);
    if (entry) this.entries.push(entry);
    if (!entry || type !== "action_applied") return;
    entry.move = ++this.moves;
    if (this.#whole) entry.number ??= String(this.moves);
    if (event.eval === undefined) return;
    this.#evals = [...this.#evals];
    this.#evals[payload.seat] = event.eval;
  }

  /** @param {RoomEvent} event One without a view. */
  #followTable(event) {
    const table = tableAfter(this.#table, event, innerSeat(this.room, event.payload.seat));
    if (table === this.#table) return;
    if (this.#unseen) this.#addStep(this.#unseen);
    this.#table = table;
    this.#unseen = table && this.#stepOf({ ...this.room, seats: [], state: table }, event);
  }

  /**
   * @param {Room} room
   * @param {RoomEvent} event
   */
  #stepOf(room, { payload }) {
    const dwell = dwells[payload.name] ?? 1;
    return { room, move: this.moves, entry: this.entries.length - 1, evals: this.#evals, dwell };
  }

  /** @param {Omit<Step, "beat">} step */
  #addStep(step) {
    const last = this.steps.at(-1);
    this.steps.push({ ...step, beat: last?.move === step.move ? last.beat + 1 : 0 });
    this.#unseen = undefined;
  }

  /**
   * Returns the index of the step that a label names, or of the nearest one.
   *
   * @param {string} label
   */
  find(label) {
    const [move, beat = 0] = label.split(".").map((part) => Number.parseInt(part, 10) || 0);
    return this.#first((step) => step.move > move || (step.move === move && step.beat >= beat));
  }

  /**
   * Returns the index of the first step that shows what an entry tells.
   *
   * @param {Entry} entry
   */
  stepFor(entry) {
    return this.#first((step) => step.room.sequence >= entry.sequence);
  }

  /** @param {(step: Step) => boolean} test */
  #first(test) {
    const index = this.steps.findIndex(test);
    return index < 0 ? this.steps.length - 1 : index;
  }
}

/**
 * Names a step in a link: `12`, or `12.1` for the position after that with no move between.
 *
 * @param {Step} step
 */
export function labelOf({ move, beat }) {
  return beat ? `${move}.${beat}` : String(move);
}
