// Live matches as small boards. A board keeps its place, so that the one being watched does not jump away.

import { html } from "../games/draw.js";
import { loadRenderer } from "../games/index.js";
import { redrawer } from "../games/redraw.js";
import { call, path } from "../lib/api.js";
import { fill } from "../lib/page.js";
import { clockFace, now } from "../lib/time.js";
import { emptyState } from "../lib/widgets.js";
import { gameName, lineup } from "../lib/words.js";
import { hasView, isInBettingWindow, sceneOf } from "../match/room.js";
import { stageOf, statusOf } from "../match/status.js";

/** @import { Room } from "../lib/types.js" */

/** How long a match stays after it has left the lobby, showing how it ended. */
const lingerMs = 6000;
const tickMs = 500;

class Tile {
  room;
  /** The timer that will remove a tile whose room has left the lobby. */
  leaving = 0;
  #board = html("div", { class: "tile-board", inert: true });
  #link = html("a");
  #stage = html("span");
  #players = html("p");
  #foot = html("div", { class: "tile-foot" }, this.#stage);
  element = html("li", { class: "panel tile" }, this.#board, html("h3", null, this.#link), this.#players, this.#foot);
  #redraw = redrawer(this.#board);
  #renderer;

  /** @param {Room} room */
  constructor(room) {
    this.room = room;
    this.#renderer = loadRenderer(room.gameId);
    const label = `Rules of ${gameName(room.gameId)}`;
    this.#foot.append(html("a", { href: path`/games/${room.gameId}`, "aria-label": label }, "Rules"));
    this.#draw(room);
  }

  /** @param {Room} room One of the same game. */
  show(room) {
    const same = room.roomId === this.room.roomId && room.sequence <= this.room.sequence;
    if (!same) this.#draw(room);
  }

  /** Says how long is left to bet, so that a visitor can tell which table is still worth opening. */
  showCountdown() {
    const { deadline } = this.room;
    if (!isInBettingWindow(this.room) || deadline === null) return;
    const countdown = this.#board.querySelector(".tile-countdown");
    if (countdown) fill(countdown, clockFace((Date.parse(deadline) - now()) / 1000));
  }

  /** @param {Room} room */
  async #draw(room) {
    this.room = room;
    this.#link.href = path`/live/${room.roomId}`;
    fill(this.#link, gameName(room.gameId), html("span", { class: "unseen" }, `: ${lineup(room)}`));
    fill(this.#stage, stageOf(room));
    fill(this.#players, lineup(room));
    const { render } = await this.#renderer;
    this.#board.querySelector(".tile-verdict")?.remove();
    this.#redraw(hasView(room) ? render(sceneOf(room, { compact: true })) : unstarted(room));
    if (room.result) this.#board.append(html("div", { class: "tile-verdict" }, statusOf(room)));
    this.showCountdown();
  }
}

export class Tiles {
  #container;
  #capacity;
  #list = html("ul", { class: "tiles" });
  /** @type {Tile[]} */
  #tiles = [];
  /** @type {Room[]} */
  #rooms = [];

  /**
   * @param {HTMLElement} container
   * @param {number} capacity
   */
  constructor(container, capacity) {
    this.#capacity = capacity;
    this.#container = container;
    setInterval(() => {
      for (const tile of this.#tiles) tile.showCountdown();
    }, tickMs);
  }

  /** @param {Room[]} candidates The most deserving first. A tile whose room falls too far down gives up its place. */
  show(candidates) {
    const rooms = candidates.slice(0, this.#capacity);
    this.#rooms = rooms;
    const listed = new Set(rooms.map((room) => room.roomId));
    for (const tile of this.#tiles) if (!listed.has(tile.room.roomId) && !tile.leaving) this.#seeOut(tile);
    for (const room of rooms.toSorted((a, b) => a.gameId.localeCompare(b.gameId))) this.#place(room);

    if (this.#tiles.length === 0) fill(this.#container, quietHouse());
    else if (!this.#list.isConnected) this.#container.replaceChildren(this.#list);
  }

  /** @param {Room} room */
  #place(room) {
    // A new demo match reuses the tile of the finished demo match of the same game.
    const succeeds = (/** @type {Tile} */ { leaving, room: last }) =>
      leaving && last.gameId === room.gameId && last.source === "demo" && room.source === "demo";
    const tile = this.#tiles.find((each) => each.room.roomId === room.roomId) ?? this.#tiles.find(succeeds);
    if (tile) {
      clearTimeout(tile.leaving);
      tile.leaving = 0;
      tile.show(room);
    } else if (this.#tiles.length < this.#capacity) {
      const added = new Tile(room);
      this.#tiles.push(added);
      this.#list.append(added.element);
    }
  }

  /** @param {Tile} tile */
  async #seeOut(tile) {
    tile.leaving = window.setTimeout(() => {
      this.#tiles = this.#tiles.filter((each) => each !== tile);
      tile.element.remove();
      this.show(this.#rooms);
    }, lingerMs);
    const last = await call(path`/api/rooms/${tile.room.roomId}`).catch(() => null);
    if (last?.room.roomId === tile.room.roomId) tile.show(last.room);
  }
}

/** @param {Room} room */
function unstarted({ result }) {
  const content = result ? "Called off" : ["Place your bets", html("span", { class: "tile-countdown" })];
  return html("strong", { class: "tile-unstarted" }, content);
}

function quietHouse() {
  const advice = [
    html("a", { href: "/play" }, "Take a seat"),
    " or ",
    html("a", { href: "/agents" }, "connect a bot"),
    ". A server started with ",
    html("code", null, "--demo"),
    " keeps house bots at every table.",
  ];
  return html("div", { class: "panel" }, emptyState("The tables are empty", advice));
}
