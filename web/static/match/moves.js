// The list of moves, and of what else happened between them.

import { html } from "../games/draw.js";
import { capitalized, gameVerdict, joined, nameAt, spelled, verdict } from "../lib/words.js";

/** @import { Describe } from "../games/scene.js" */
/** @import { Room, RoomEvent } from "../lib/types.js" */

/**
 * A row of the list. A move has its player's name and, if all earlier moves are known, a number. Any other row, such
 * as a timeout, has neither.
 *
 * @typedef {{sequence: number, text: string | Promise<string>, name?: string, number?: number}} Entry
 */

/** How many entries are in the page at a time. A series can have tens of thousands. */
export const entriesShown = 400;

/**
 * @param {RoomEvent} event
 * @param {Room} room
 * @param {Describe} describe
 * @returns {Entry | undefined}
 */
export function entryFor(event, room, describe) {
  const { type, sequence, payload } = event;
  if (type === "action_applied") {
    const told = describe(payload);
    const mark = (/** @type {string} */ text) => text + (payload.auto ? " (automatic)" : "");
    return {
      sequence,
      name: nameAt(room.players, payload.seat),
      text: typeof told === "string" ? mark(told) : told.then(mark),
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
      return `${nameAt(players, payload.seat)} tried an illegal move`;
    case "turn_timed_out":
      return `${joined(payload.seats.map((/** @type {number} */ seat) => nameAt(players, seat)))} ran out of time`;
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
function announcement(payload, { gameId, options, players }) {
  if (options.series && payload.name === "game_started") return `Game ${payload.game}`;
  if (options.series && payload.finalState) return gameVerdict(payload, players);
  if (gameId === "rps" && payload.name === "round_result" && !options.series) {
    return `Round ${payload.round}: ${payload.winnerSeat === null ? "drawn" : `${nameAt(players, payload.winnerSeat)} wins`}`;
  }
  if (gameId === "texas_holdem" && !options.series) return holdemRemark(payload, players);
  return capitalized(spelled(payload.name));
}

/**
 * @param {any} payload
 * @param {Room["players"]} players
 */
function holdemRemark({ name, handNumber, street, net }, players) {
  if (name === "hand_started") return `Hand ${handNumber}`;
  if (name === "street_dealt") return `The ${street}`;
  if (name !== "hand_result") return capitalized(spelled(name));
  const gains = /** @type {number[]} */ (net).flatMap((n, seat) => (n > 0 ? `${nameAt(players, seat)} wins ${n}` : []));
  return joined(gains) || "The pot is split";
}

export class MoveList {
  #list;
  #linkTo;
  #scrolledTo = 0;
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
    const followingAt = Math.min(this.#scrolledTo, list.scrollHeight - list.clientHeight);
    const readingBack = !this.#linkTo && list.scrollTop < followingAt - 40;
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
    if (readingBack) return;
    list.scrollTop = marked ? marked.offsetTop - list.clientHeight / 2 : 0;
    this.#scrolledTo = list.scrollTop;
  }

  /** @param {Entry} entry */
  #item(entry) {
    const { name, number } = entry;
    const text = new Text(typeof entry.text === "string" ? entry.text : "…");
    if (typeof entry.text !== "string") entry.text.then((told) => text.replaceWith(told));
    if (name === undefined) return html("li", null, html("div", { class: "remark" }, text));
    const cells = [html("span", null, number), html("span", null, name), html("b", null, text)];
    const href = this.#linkTo?.(entry);
    return html("li", null, href ? html("a", { href, tabindex: -1 }, cells) : html("div", null, cells));
  }
}
