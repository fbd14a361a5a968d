// The bets on a match: the odds, the form that places one, and what the visitor's own have paid.

import { html } from "../games/draw.js";
import { accountOrRegister, forgetIfUnknown, showAccount } from "../lib/account.js";
import { every, isFinal, load, path } from "../lib/api.js";
import { onSubmit, showProblem } from "../lib/form.js";
import { recall } from "../lib/memory.js";
import { byId, fill, typed } from "../lib/page.js";
import { clockFace, now } from "../lib/time.js";
import { counted, nameAt } from "../lib/words.js";
import { isInBettingWindow } from "./room.js";

/** @import { Room } from "../lib/types.js" */

/** @typedef {{seat: number, amount: number, odds: number | null}} Pool */
/** @typedef {{seat: number, amount: number, status: "open" | "won" | "lost" | "refunded", payout: number | null}} Bet */
/** @typedef {{open: boolean, total: number, pools: Pool[], bets: Bet[]}} Market */

const refreshMs = 2000;
const tickMs = 250;

export class Bets {
  #room;
  #url;
  /** @type {Market} */
  #market = { open: false, total: 0, pools: [], bets: [] };
  /** @type {number | undefined} Unknown for a visitor with no account. */
  #balance;
  /** Counts the refreshes, so that a slow answer does not replace a newer one. */
  #refreshes = 0;
  #rows;

  /** @param {Room} room */
  constructor(room) {
    this.#room = room;
    this.#url = path`/api/rooms/${room.roomId}/bets`;
    this.#rows = Array.from({ length: room.options.seats }, (_, seat) => new SeatRow(seat));
    byId("pools").append(...this.#rows.map((row) => row.element));
    // A window is short, so a newcomer is offered a name and need type nothing.
    typed("name", HTMLInputElement).value = `fan-${randomText().slice(-6)}`;
    showAccount();
    byId("forget").addEventListener("click", () => this.#refresh());
    onSubmit(byId("bets"), () => this.#place());
    every(tickMs, async () => {
      this.#showCountdown();
      return this.#room.status === "waiting";
    });
    every(refreshMs, async () => {
      await this.#refresh();
      return this.#market.open;
    });
  }

  /** @param {Room} room As it is on show, so that a payout does not give away a result that is yet to be seen. */
  show(room) {
    const movedOn = room.status !== this.#room.status;
    this.#room = room;
    this.#draw();
    if (movedOn) this.#refresh();
  }

  /** @returns {Promise<void>} */
  async #refresh() {
    const [key, refresh] = [recall("account")?.apiKey, ++this.#refreshes];
    let [market, balance] = [this.#market, /** @type {number | undefined} */ (undefined)];
    try {
      market = await load(this.#url, { key });
      if (key && (market.open || market.bets.length > 0)) ({ balance } = await load("/api/wallet", { key }));
    } catch (error) {
      if (!isFinal(error)) throw error;
      forgetIfUnknown(error);
      if (key && !recall("account")) return this.#refresh();
      showProblem(error);
    }
    if (refresh !== this.#refreshes) return;
    [this.#market, this.#balance] = [market, balance];
    this.#draw();
  }

  async #place() {
    const seat = this.#rows.findIndex((row) => row.input.checked);
    const amount = typed("stake", HTMLInputElement).valueAsNumber;
    try {
      const { apiKey } = await accountOrRegister();
      // The betId makes it safe for `load` to send the bet again if its answer is lost.
      await load(this.#url, { key: apiKey, body: { seat, amount, betId: randomText() } });
    } finally {
      await this.#refresh();
    }
  }

  #draw() {
    const [{ players, status, result }, { open, total, pools, bets }] = [this.#room, this.#market];
    const isSeated = players.some((player) => player.id === recall("account")?.playerId);
    const isOpen = open && status === "waiting";
    const mayBet = isOpen && !isSeated;
    byId("bets").hidden = !isOpen && total === 0 && bets.length === 0 && byId("problem").textContent === "";
    byId("bets").dataset.open = String(mayBet);
    byId("slip").hidden = !mayBet;
    fill(byId("bets-title"), mayBet ? "Place a bet" : "Bets");
    for (const [seat, row] of this.#rows.entries()) {
      row.element.hidden = seat >= players.length || seat >= pools.length;
      row.input.disabled = row.element.hidden || !mayBet;
      if (!row.element.hidden) row.show(nameAt(players, seat), pools[seat], total);
    }

    const own = bets.filter((bet) => bet.seat < players.length).map((bet) => this.#describe(bet));
    fill(byId("own-bets"), ...own);
    const mayGiveAway = !result && bets.some((bet) => bet.status !== "open");
    const wallet = this.#balance === undefined ? "" : `Your wallet: ${counted(this.#balance, "point")}.`;
    fill(
      byId("wallet"),
      isOpen && isSeated && "You play in this match, so you may not bet on it. ",
      !mayGiveAway && wallet,
    );
  }

  /** @param {Bet} bet */
  #describe({ seat, amount, status, payout }) {
    const outcome = {
      open: null,
      won: html("b", { class: "good" }, `paid ${payout?.toLocaleString("en")}`),
      lost: html("b", { class: "bad" }, "lost"),
      refunded: html("b", null, "refunded"),
    }[this.#room.result ? status : "open"];
    const name = html("bdi", null, nameAt(this.#room.players, seat));
    return html("li", null, `You bet ${amount.toLocaleString("en")} on `, name, outcome && [": ", outcome]);
  }

  #showCountdown() {
    const { deadline } = this.#room;
    const isRunning = isInBettingWindow(this.#room) && deadline !== null;
    fill(byId("countdown"), isRunning && clockFace((Date.parse(deadline) - now()) / 1000));
  }
}

/** A seat's pool and odds, which is also the control that picks the seat. */
class SeatRow {
  #name = html("bdi");
  #pool = html("small");
  #odds = html("b");

  /** @param {number} seat */
  constructor(seat) {
    this.input = html("input", { type: "radio", name: "seat", value: seat, required: true });
    this.element = html("label", { hidden: true }, this.input, this.#name, this.#pool, this.#odds);
  }

  /**
   * @param {string} name
   * @param {Pool} pool
   * @param {number} total
   */
  show(name, { amount, odds }, total) {
    fill(this.#name, name);
    fill(this.#pool, amount > 0 ? counted(amount, "point") : "No bets");
    fill(this.#odds, odds !== null && `×${odds.toFixed(2)}`);
    this.element.style.setProperty("--share", `${(100 * amount) / (total || 1)}%`);
  }
}

function randomText() {
  return crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);
}
