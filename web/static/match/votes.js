// The audience's vote on who wins a match of rock, paper, scissors.

import { html } from "../games/draw.js";
import { call, every, load, path, Refusal } from "../lib/api.js";
import { recall, remember } from "../lib/memory.js";
import { byId, fill } from "../lib/page.js";
import { counted, nameAt } from "../lib/words.js";

/** @import { Room } from "../lib/types.js" */

const sides = ["A", "B"];

export class Votes {
  #room;
  #url;
  #tally = [0, 0];
  /** @type {string | undefined} */
  #backed;
  #problem = "";
  #buttons = sides.map((side) => html("button", { class: "button", type: "button", onclick: () => this.#vote(side) }));
  #bar = html("div", { class: "votes-bar" });
  #summary = html("p", { class: "muted" });

  /** @param {Room} room */
  constructor(room) {
    this.#room = room;
    this.#url = path`/api/matches/${room.roomId}/votes`;
    const last = recall("vote");
    this.#backed = last?.roomId === room.roomId ? last.side : undefined;
    const buttons = html("div", { class: "buttons" }, this.#buttons);
    byId("votes").append(html("h2", null, "Who will win?"), buttons, this.#bar, this.#summary);
    every(3000, async () => {
      if (this.#room.players.length === sides.length) this.#count(await load(this.#url));
      return !this.#room.result;
    });
  }

  /** @param {Room} room */
  show(room) {
    this.#room = room;
    const [a, b] = this.#tally;
    if (room.players.length < sides.length) return;
    byId("votes").hidden = false;
    for (const [seat, button] of this.#buttons.entries()) {
      fill(button, nameAt(room.players, seat));
      button.disabled = Boolean(room.result || this.#backed);
    }
    this.#bar.hidden = a + b === 0;
    this.#bar.style.setProperty("--share", `${(100 * a) / (a + b || 1)}%`);
    const backed = sides.indexOf(this.#backed ?? "");
    const yours = backed < 0 ? this.#problem : `You backed ${nameAt(room.players, backed)}.`;
    fill(this.#summary, a + b > 0 ? `${counted(a, "vote")} to ${b}. ` : "No votes yet. ", yours);
  }

  /** @param {{tally: {a: number, b: number}}} answer */
  #count({ tally }) {
    this.#tally = [tally.a, tally.b];
    this.show(this.#room);
  }

  /** @param {string} side */
  async #vote(side) {
    const viewerId = recall("viewerId") ?? `viewer-${crypto.getRandomValues(new BigUint64Array(1))[0].toString(36)}`;
    remember("viewerId", viewerId);
    this.#backed = side;
    this.show(this.#room);
    try {
      this.#count(await call(this.#url, { body: { viewerId, side } }));
      remember("vote", { roomId: this.#room.roomId, side });
    } catch (error) {
      this.#backed = undefined;
      this.#problem = `Yours was not counted: ${error instanceof Refusal ? error.message : "no connection"}.`;
      this.show(this.#room);
    }
  }
}
