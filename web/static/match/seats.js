// The players of a match, with their scores and clocks.

import { classes, html, range } from "../games/draw.js";
import { avatar, playerLink } from "../lib/avatar.js";
import { fill } from "../lib/page.js";
import { clockFace, now } from "../lib/time.js";
import { capitalized, isHouseBot, nameAt, outcomeFor, signed, spelled } from "../lib/words.js";
import { innerSeat } from "./room.js";

/** @import { Player, Room } from "../lib/types.js" */

const lowSeconds = 5;

export class Seats {
  #rows;

  /**
   * @param {HTMLElement} list
   * @param {number} count
   */
  constructor(list, count) {
    this.#rows = range(count).map(() => {
      const parts = {
        badge: html("span", { class: "who" }),
        name: html("div"),
        notes: html("small"),
        score: html("span", { class: "match-score" }),
        clock: html("span", { class: "match-clock", role: "timer" }),
      };
      const item = html("li", null, parts.badge, parts.name, parts.score, parts.clock, parts.notes);
      return { ...parts, item };
    });
    list.replaceChildren(...this.#rows.map((row) => row.item));
  }

  /**
   * @param {Room} room
   * @param {Map<string, boolean>} connected By player id, as far as it is known.
   */
  show(room, connected) {
    for (const [seat, row] of this.#rows.entries()) {
      const player = room.players[seat];
      const score = scoreOf(room, seat);
      row.item.setAttribute("aria-current", String(room.seats.includes(seat)));
      fill(row.badge, player && avatar(player.id));
      fill(row.name, player ? playerLink(player.id, nameAt(room.players, seat), null) : "Open seat");
      fill(row.notes, player && notesOn(room, player, connected.get(player.id)));
      fill(row.score, score !== undefined && html("span", { class: "unseen" }, "Score "), score?.toLocaleString("en"));
    }
  }

  /**
   * @param {Room} room
   * @param {boolean} live False in a replay or when looking back, where the clocks are paused at the start of the turn.
   */
  showClocks(room, live) {
    for (const [seat, { clock }] of this.#rows.entries()) {
      const running = live && room.seats.includes(seat);
      const left = running ? secondsLeft(room, seat) : room.clocks?.[seat];
      clock.hidden = room.status !== "active" || (!live && left === undefined);
      clock.className = classes("match-clock", running && "running", running && Number(left) <= lowSeconds && "low");
      fill(clock, left !== undefined && clockFace(left));
    }
  }
}

/**
 * @param {Room} room
 * @param {number} seat One that is on turn.
 */
function secondsLeft({ deadline, clocks, seats }, seat) {
  // The room's deadline is that of the seat with the least time, so add what this seat has beyond that.
  const spare = clocks ? clocks[seat] - Math.min(...seats.map((each) => clocks[each])) : 0;
  return (Date.parse(deadline ?? "") - now()) / 1000 + spare;
}

/**
 * @param {Room} room
 * @param {number} seat
 * @returns {number | undefined}
 */
function scoreOf(room, seat) {
  if (room.result) return room.result.cancelled ? undefined : room.result.scores[seat];
  const score = room.options.series ? room.state.series?.wins[seat] : room.state.scores?.[innerSeat(room, seat)];
  return typeof score === "number" ? score : undefined;
}

/**
 * @param {Room} room
 * @param {Player} player
 * @param {boolean | undefined} connected
 */
function notesOn({ own, result, status }, player, connected) {
  const rating = result?.ratings?.[player.seat];
  const readiness = player.accepted ? "not ready" : "invited";
  const notes = [
    own?.seat === player.seat && "you",
    spelled(player.stone ?? player.color ?? player.role ?? ""),
    status === "waiting" && (player.ready ? "ready" : readiness),
    isHouseBot(player) && "house bot",
    !result && !player.house && connected !== undefined && (connected ? "connected" : "not connected"),
    result && !result.cancelled && outcomeFor(result, player.seat),
    rating && `${rating.after} (${signed(rating.delta)})`,
  ];
  return capitalized(notes.filter(Boolean).join(" · "));
}
