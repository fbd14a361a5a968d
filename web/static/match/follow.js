// Keeps up with a room over a socket, across lost connections and restarts of the server.

import { Socket } from "../lib/socket.js";
import { Playhead } from "./playhead.js";
import { advance, rewound } from "./room.js";
import { Timeline } from "./timeline.js";

/** @import { Room } from "../lib/types.js" */

/** How many past events a visitor who arrives late is sent. The replay has them all. */
const defaultBacklog = 2000;

/**
 * @typedef {object} Settings
 * @property {() => void} onChange
 * @property {(frame: any) => void} [onAnswer] Gets each ack and error.
 * @property {() => Promise<string>} [address] Returns the path of a player's socket. Without it, it only watches.
 * @property {number} [seat] That player's seat.
 * @property {number} [paceMs] How long each position stays on show. Bots answer at once, and a person needs to see it.
 * @property {number} [catchUpMs] See {@link Playhead}.
 * @property {number} [backlog] How many past events to ask for.
 * @property {boolean} [fromStart] Whether to show the match from its first position, and not from the present one.
 */

export class Follower {
  /** The room as the server last told it, which may be ahead of what is on show. */
  room;
  socket;
  timeline;
  playhead;
  /** Whether `room` is the server's present state, as far as can be known. */
  current = false;

  #settings;
  /** The sequence of the latest snapshot. What came before it is history, and is not paced. */
  #joinedAt = 0;
  #timer = 0;

  /**
   * @param {Room} room
   * @param {Settings} settings
   */
  constructor(room, settings) {
    const { onChange, address, seat, fromStart, paceMs = 450, catchUpMs = 10_000, backlog = defaultBacklog } = settings;
    this.#settings = settings;
    const sequence = fromStart ? 0 : Math.max(0, room.sequence - backlog);
    /** @type {Room} */
    const before = sequence === 0 ? rewound(room) : { ...room, status: "active", result: null, sequence };
    this.room = fromStart ? before : room;
    this.timeline = new Timeline({ ...before, own: seat === undefined ? undefined : { seat } });
    this.playhead = new Playhead(this.timeline, { paceMs, catchUpMs, onMove: onChange });
    this.playhead.playing = true;
    const type = address ? "join_room" : "watch_room";
    this.socket = new Socket({
      address,
      greeting: () => [{ type, roomId: room.roomId, sinceSeq: this.timeline.room.sequence }],
      onFrame: (frame) => this.#receive(frame),
      onDrop: () => {
        this.current = false;
        onChange();
      },
    });
  }

  /** The room as it is on show. */
  get shown() {
    const { atEnd, step } = this.playhead;
    return atEnd || !step ? this.room : step.room;
  }

  /** Whether the match has ended, and is not still being played out on the page. */
  get over() {
    return Boolean(this.shown.result || (this.room.result && !this.playhead.playing));
  }

  close() {
    clearTimeout(this.#timer);
    this.playhead.stop();
    this.socket.close();
  }

  /** @param {any} frame */
  #receive(frame) {
    if (frame.type === "room_state") {
      this.current = true;
      if (this.#settings.fromStart) return;
      this.room = { ...frame.state, own: frame.private };
      this.#joinedAt = this.room.sequence;
    } else if (frame.payload) {
      this.timeline.add(frame);
      if (frame.sequence > this.room.sequence) this.room = advance(this.room, frame);
    } else if (frame.code === "SEQUENCE_AHEAD" || frame.code === "ROOM_NOT_FOUND") {
      // The server has lost events that are on the page, as after a backup is restored, or no longer has the room.
      this.close();
      return location.reload();
    } else {
      return this.#settings.onAnswer?.(frame);
    }
    if (frame.type === "match_result") this.socket.close();
    // Frames come in bursts, and one drawing serves a whole burst.
    this.#timer ||= window.setTimeout(() => this.#show());
  }

  #show() {
    const { playhead } = this;
    this.#timer = 0;
    const present = this.timeline.steps.findLastIndex((step) => step.room.sequence <= this.#joinedAt);
    if (playhead.playing && present > playhead.index) playhead.seek(present, true);
    else playhead.refresh();
  }
}
