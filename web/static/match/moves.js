// The list of moves, and of what else happened between them.

import { html } from "../games/draw.js";
import { capitalized, gameVerdict, joined, spelled, verdict } from "../lib/words.js";

/** @import { Room, RoomEvent } from "../lib/types.js" */

/**
 * A move has a name and, if the moves before it are known, a number. A remark has neither.
 *
 * @typedef {{sequence: number, text: string, name?: string, number?: number}} Entry
 */

/** How many entries are in the page at a time. A series can have tens of thousands. */
export const entriesShown = 400;

/**
 * @param {RoomEvent} event
 * @param {Room} room
 * @param {(payload: any) => string} describe
 * @returns {Entry | undefined}
 */
export function entryFor(event, room, describe) {
  const { type, sequence, payload } = event;
  if (type === "action_applied") {
    return {
      sequence,
      name: room.players[payload.seat].name,
      text: describe(payload) + (payload.auto ? " (automatic)" : ""),
    };
  }
  const text = remarkOn(event, room);
  return text ? { sequence, text } : undefined;
}

/**
 * @param {RoomEvent} event
 * @param {Room} room
 */
function remarkOn({ type, payload }, room) {
  const { players } = room;
  switch (type) {
    case "action_rejected":
      return `${players[payload.seat].name} tried an illegal move`;
    case "turn_timed_out":
      return `${joined(payload.seats.map((/** @type {number} */ seat) => players[seat].name))} ran out of time`;
    case "clock_reset":
      return "The clock was reset after a break in service";
    case "match_result":
      return verdict(payload, players);
    case "game_event":
      return announcement(payload, room);
    default:
      return "";
  }
}

/**
 * @param {any} payload
 * @param {Room} room
 */
function announcement(payload, { options, players }) {
  if (options.series && payload.name === "game_started") return `Game ${payload.game}`;
  if (options.series && payload.finalState) return gameVerdict(payload, players);
  return capitalized(spelled(payload.name));
}

export class MoveList {
  #list;
  #linkTo;
  /** @type {Map<Entry, HTMLElement>} */
  #items = new Map();

  /**
   * @param {HTMLElement} list
   * @param {(entry: Entry) => string} [linkTo]
   */
  constructor(list, linkTo) {
    this.#list = list;
    this.#linkTo = linkTo;
  }

  /**
   * Lists the entries around the current one, and marks it.
   *
   * @param {Entry[]} entries
   * @param {number} current An index, or -1.
   */
  show(entries, current) {
    const list = this.#list;
    const readingBack = !this.#linkTo && list.scrollHeight - list.scrollTop - list.clientHeight > 60;
    const start = Math.max(0, Math.min(current - entriesShown / 2, entries.length - entriesShown));
    const shown = entries.slice(start, start + entriesShown);
    this.#items = new Map(shown.map((entry) => [entry, this.#items.get(entry) ?? this.#item(entry)]));

    // Items that stay are left in place, so that a link keeps its focus.
    const items = new Set(this.#items.values());
    for (const child of [...list.querySelectorAll("li")]) if (!items.has(child)) child.remove();
    for (const [index, item] of [...items].entries()) {
      if (list.children[index] !== item) list.insertBefore(item, list.children[index] ?? null);
    }

    const marked = this.#items.get(entries[current]);
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    marked?.setAttribute("aria-current", "true");
    if (!readingBack) list.scrollTop = marked ? marked.offsetTop - list.clientHeight / 2 : 0;
  }

  /** @param {Entry} entry */
  #item(entry) {
    const { name, number, text } = entry;
    if (name === undefined) return html("li", null, html("div", { class: "remark" }, text));
    const cells = [html("span", null, number), html("span", null, name), html("b", null, text)];
    const href = this.#linkTo?.(entry);
    return html("li", null, href ? html("a", { href, tabindex: -1 }, cells) : html("div", null, cells));
  }
}
