// Fills in the move list's text from the server, so that it follows the notation that bots and models use.

import { isFinal, load, path, pause } from "../lib/api.js";
import { nameAt } from "../lib/words.js";

/** @import { PageRenderer } from "../games/scene.js" */
/** @import { Entry } from "./entries.js" */
/** @import { Timeline } from "./timeline.js" */

/** The server's limits on the events of one answer, and on the length of a seat's name. */
const pageEvents = 4000;
const nameLength = 64;
/** The least time between two requests about a live match. */
const restMs = 250;

export class Wording {
  #timeline;
  #renderer;
  #onChange;
  /** The sequence up to which entries have their text. */
  #told = 0;
  #toldSecrets = false;
  #busy = false;

  /**
   * @param {Timeline} timeline
   * @param {PageRenderer} renderer Its `describe` stands in for a game that has no notation, or is no longer installed.
   * @param {() => void} onChange
   */
  constructor(timeline, renderer, onChange) {
    this.#timeline = timeline;
    this.#renderer = renderer;
    this.#onChange = onChange;
  }

  /** Gives their text to the entries that have been added since the last call. */
  async update() {
    if (this.#busy) return;
    this.#busy = true;
    for (let page = this.#nextPage(); page.length > 0; page = this.#nextPage()) {
      await this.#tell(page);
      this.#onChange();
      if (!this.#timeline.room.result) await pause(restMs);
    }
    this.#busy = false;
  }

  #nextPage() {
    const { entries, room } = this.#timeline;
    if (room.result?.seed && !this.#toldSecrets) {
      // The record has opened, so moves that were hidden can now be told.
      this.#toldSecrets = true;
      this.#told = 0;
    }
    const untold = entries.findLastIndex((entry) => entry.sequence <= this.#told) + 1;
    const page = entries.slice(untold, untold + pageEvents).filter((entry) => entry.payload);
    const until = page.length > 0 ? this.#pageEnd(page[0].sequence - 1) : 0;
    return page.filter((entry) => entry.sequence <= until);
  }

  /**
   * Ends a page at the start of a turn, which is where the server knows which game of a series it is telling.
   *
   * @param {number} since
   */
  #pageEnd(since) {
    const { steps, room } = this.#timeline;
    const limit = since + pageEvents;
    if (room.sequence <= limit) return room.sequence;
    return steps.findLast(({ room }) => since < room.turn && room.turn <= limit)?.room.turn ?? limit;
  }

  /** @param {Entry[]} page */
  async #tell(page) {
    const since = page[0].sequence - 1;
    const until = this.#pageEnd(since);
    const lines = await this.#fetch(since, until);
    for (const entry of page) this.#word(entry, lines.get(entry.sequence));
    this.#told = page[page.length - 1].sequence;
  }

  /**
   * @param {number} since
   * @param {number} until
   * @returns {Promise<Map<number, string>>} By sequence.
   */
  async #fetch(since, until) {
    const { roomId, players } = this.#timeline.room;
    const query = new URLSearchParams({ sinceSeq: String(since), untilSeq: String(until), reveal: "true" });
    for (const { seat } of players) {
      query.append("name", [...nameAt(players, seat).replace(/\p{Cc}/gu, " ")].slice(0, nameLength).join(""));
    }
    try {
      /** @type {{history: {sequence: number, text: string}[]}} */
      const { history } = await load(`${path`/api/rooms/${roomId}/text`}?${query}`);
      return new Map(history.map(({ sequence, text }) => [sequence, text]));
    } catch (error) {
      if (isFinal(error)) return new Map();
      throw error;
    }
  }

  /**
   * @param {Entry} entry
   * @param {string | undefined} line For a game without words, the server gives JSON, after its name if it is no move.
   */
  #word(entry, line) {
    const { kind, payload } = entry;
    if (!payload) return; // it was settled while the request was under way
    const isJSON =
      kind === "move" ? line?.startsWith("{") : line?.startsWith(`${payload.name} {`) || line === payload.name;
    if (line && !isJSON) {
      entry.text = this.#renderer.inPlainWords?.(line) ?? line;
    } else if (kind === "move") {
      Promise.resolve(this.#renderer.describe(payload)).then((text) => {
        entry.text = text;
        this.#onChange();
      });
    }
  }
}
