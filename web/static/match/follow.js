// Keeps up with a room over a socket, across lost connections and restarts of the server.

import { byId } from "../lib/page.js";
import { Socket } from "../lib/socket.js";
import { entriesShown, entryFor, MoveList } from "./moves.js";
import { advance } from "./room.js";

/** @import { Describe } from "../games/scene.js" */
/** @import { Room, RoomEvent } from "../lib/types.js" */
/** @import { Entry } from "./moves.js" */

/** How many past events a visitor who arrives late is sent. The replay has them all. */
const backlog = 2000;

/**
 * @typedef {object} Settings
 * @property {Describe} describe
 * @property {() => void} onChange
 * @property {(frame: any) => void} [onAnswer] Gets each ack and error.
 * @property {() => Promise<string>} [address] Returns the path of a player's socket. Without it, it only watches.
 * @property {number} [paceMs] The least time for which each position stays on show.
 */

export class Follower {
  room;
  socket;
  /** Whether `room` is the server's present state, as far as can be known. */
  current = false;

  #settings;
  #moves = new MoveList(byId("moves"));
  /** @type {Entry[]} */
  #entries = [];
  #moveCount;
  #received;
  /** @type {any[]} */
  #pending = [];
  #connected = false;
  #timer = 0;

  /**
   * @param {Room} room
   * @param {Settings} settings
   */
  constructor(room, settings) {
    this.room = room;
    this.#settings = settings;
    this.#received = Math.max(0, room.sequence - backlog);
    this.#moveCount = this.#received === 0 ? 0 : undefined;
    const type = settings.address ? "join_room" : "watch_room";
    this.socket = new Socket({
      address: settings.address,
      greeting: () => [{ type, roomId: room.roomId, sinceSeq: this.#received }],
      onFrame: (frame) => this.#receive(frame),
      onDrop: () => {
        this.#connected = this.current = false;
        settings.onChange();
      },
    });
  }

  /** @param {any} frame */
  #receive(frame) {
    if (frame.type === "room_state") this.#connected = true;
    else if (frame.payload) this.#received = frame.sequence;
    else return this.#settings.onAnswer?.(frame);
    this.#pending.push(frame);
    if (frame.type === "match_result") this.socket.close();
    this.#timer ||= window.setTimeout(() => this.#drain());
  }

  /** Applies the pending frames and draws once. With `paceMs`, it stops at each new position and resumes later. */
  #drain() {
    const { paceMs, onChange } = this.#settings;
    let moved = false;
    while (this.#pending.length > 0 && !(moved && paceMs)) {
      const frame = this.#pending.shift();
      if (frame.type === "room_state") this.room = { ...frame.state, own: frame.private };
      else moved = this.#take(frame);
    }
    // Go faster when many frames are pending, since the player's clock is running while they are shown.
    const wait = Math.min(paceMs ?? 0, 10_000 / (this.#pending.length + 1));
    this.#timer = moved && paceMs ? window.setTimeout(() => this.#drain(), wait) : 0;
    this.current = this.#connected;
    this.#entries.splice(0, this.#entries.length - entriesShown);
    this.#moves.show(this.#entries, this.#entries.length - 1);
    onChange();
  }

  /**
   * Applies one event, and reports whether it brought a new position.
   *
   * @param {RoomEvent} event
   */
  #take(event) {
    const fresh = event.sequence > this.room.sequence;
    if (fresh) this.room = advance(this.room, event);
    const entry = entryFor(event, this.room, this.#settings.describe);
    if (entry?.name !== undefined && this.#moveCount !== undefined) entry.number = ++this.#moveCount;
    if (entry) this.#entries.push(entry);
    return fresh && Boolean(event.payload.state);
  }
}
