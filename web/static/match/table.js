// What every page about one match shows: its terms, players, status and board.

import { redrawer } from "../games/redraw.js";
import { byId, fill } from "../lib/page.js";
import { emptyState, tag } from "../lib/widgets.js";
import { gameName } from "../lib/words.js";
import { hasView, sceneOf } from "./room.js";
import { Seats } from "./seats.js";
import { stageOf, statusOf, termsOf } from "./status.js";

/** @import { PageRenderer, Scene } from "../games/scene.js" */
/** @import { Room } from "../lib/types.js" */

const tickMs = 200;

export class Table {
  #room;
  #renderer;
  #live;
  #seats;
  /** @type {Map<string, boolean>} */
  #connected = new Map();
  #drawn = "";
  #redraw = redrawer(byId("board"));

  /**
   * @param {Room} room
   * @param {PageRenderer} renderer
   * @param {{live: boolean}} settings
   */
  constructor(room, renderer, { live }) {
    this.#room = room;
    this.#renderer = renderer;
    this.#live = live;
    this.#seats = new Seats(byId("seats"), room.options.seats);
    fill(byId("game"), gameName(room.gameId));
    byId("board").dataset.game = room.gameId;
    if (live) setInterval(() => this.#seats.showClocks(this.#room, true), tickMs);
  }

  /**
   * @param {Room} room
   * @param {Scene["act"]} [act] Given while the visitor may act.
   */
  show(room, act) {
    this.#room = room;
    const yours = room.own && room.seats.includes(room.own.seat) ? "yours" : "";
    byId("status").dataset.tone = room.result ? "over" : yours;
    fill(byId("status"), statusOf(room));
    fill(byId("facts"), this.#live ? stageOf(room) : tag("Replay"), ...termsOf(room).map(tag));
    this.#seats.show(room, this.#connected);
    this.#seats.showClocks(room, this.#live);
    this.#draw(room, sceneOf(room, { act }));
  }

  /** @param {Map<string, boolean>} connected By player id. */
  showConnections(connected) {
    this.#connected = connected;
    this.#seats.show(this.#room, connected);
  }

  /**
   * @param {Room} room
   * @param {Scene} scene
   */
  #draw(room, scene) {
    const board = byId("board");
    board.dataset.sequence = String(room.sequence);
    // Redrawing discards a half-made choice, such as a picked piece, so redraw only if the scene has changed.
    const picture = JSON.stringify([scene, room.status]);
    if (picture === this.#drawn) return;
    this.#drawn = picture;
    this.#redraw(hasView(room) ? this.#renderer.render(scene) : noBoard(room));
  }
}

/** @param {Room} room */
function noBoard({ result }) {
  return result
    ? emptyState("No move was played", result.message ?? "This match ended before it began.")
    : emptyState("The table is set", "The board appears here as soon as every player is ready.");
}
