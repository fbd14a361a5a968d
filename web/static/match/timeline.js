// A finished match as the positions that its stored events show.

import { entryFor } from "./moves.js";
import { advance, rewound } from "./room.js";

/** @import { Describe } from "../games/scene.js" */
/** @import { Room, RoomEvent } from "../lib/types.js" */
/** @import { Entry } from "./moves.js" */

/**
 * @typedef {object} Step
 * @property {Room} room
 * @property {number} move How many moves have been played.
 * @property {number} beat Counts, from 0, the positions with the same number of moves, such as a new deal.
 * @property {number} entry The index of the last entry so far, or -1.
 */

export class Timeline {
  /** @type {Step[]} */
  steps = [];
  /** @type {Entry[]} */
  entries = [];
  moves = 0;
  #room;
  #describe;

  /**
   * @param {Room} room
   * @param {Describe} describe
   */
  constructor(room, describe) {
    this.#room = rewound(room);
    this.#describe = describe;
  }

  get sequence() {
    return this.#room.sequence;
  }

  /** @param {RoomEvent} event */
  add(event) {
    const { type, payload } = event;
    const room = advance(this.#room, event);
    this.#room = room;
    const entry = entryFor(event, room, this.#describe);
    if (entry?.name !== undefined) entry.number = ++this.moves;
    if (entry) this.entries.push(entry);

    if (payload.state || type === "match_result") {
      this.#addStep(room);
    } else if (room.options.series && payload.name === "game_finished" && payload.finalState) {
      // The next turn already belongs to the next game, so only this event shows how a game ended.
      const { game, seats, wins } = payload;
      this.#addStep({
        ...room,
        seats: [],
        state: { ...payload.finalState, series: { game, seats, wins, ended: payload } },
      });
    }
  }

  /** @param {Room} room */
  #addStep(room) {
    const last = this.steps.at(-1);
    const beat = last?.move === this.moves ? last.beat + 1 : 0;
    this.steps.push({ room, move: this.moves, beat, entry: this.entries.length - 1 });
  }

  /**
   * Returns the index of the step that a label names, or of the nearest one.
   *
   * @param {string} label
   */
  find(label) {
    const [move, beat = 0] = label.split(".").map((part) => Number.parseInt(part, 10) || 0);
    const index = this.steps.findIndex((step) => step.move > move || (step.move === move && step.beat >= beat));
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
