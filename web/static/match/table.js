// What every page about one match shows: its players, board, moves and graph, and the controls of the view.

import { canTurn } from "../games/index.js";
import { redrawer } from "../games/redraw.js";
import { byId, fill } from "../lib/page.js";
import { emptyState, tag } from "../lib/widgets.js";
import { gameName } from "../lib/words.js";
import { Graph } from "./graph.js";
import { MoveList } from "./moves.js";
import { hasView, isInBettingWindow, sceneOf } from "./room.js";
import { Seats } from "./seats.js";
import { stageOf, statusOf, termsOf } from "./status.js";
import { isForThePage, Transport } from "./transport.js";
import { Wording } from "./wording.js";

/** @import { PageRenderer, Scene } from "../games/scene.js" */
/** @import { Room } from "../lib/types.js" */
/** @import { Playhead } from "./playhead.js" */
/** @import { Timeline } from "./timeline.js" */

const tickMs = 200;

export class Table {
  #timeline;
  #playhead;
  #room;
  /** @type {Scene["act"] | undefined} */
  #act;
  #renderer;
  #live;
  #seats;
  #moves;
  #wording;
  #graph;
  #transport;
  /** @type {Map<string, boolean>} */
  #connected = new Map();
  #turned = 0;
  #drawn = "";
  #redraw = redrawer(byId("board"));

  /**
   * @param {{timeline: Timeline, playhead: Playhead}} match
   * @param {PageRenderer} renderer
   * @param {{live: boolean}} settings
   */
  constructor({ timeline, playhead }, renderer, { live }) {
    const { room } = timeline;
    this.#timeline = timeline;
    this.#playhead = playhead;
    this.#room = room;
    this.#renderer = renderer;
    this.#live = live;
    this.#seats = new Seats(byId("seats"), room.options.seats);
    const transport = new Transport(timeline, playhead, live);
    this.#transport = transport;
    this.#graph = new Graph(byId("graph"), timeline, (index) => transport.go(index));
    this.#moves = new MoveList(byId("moves"), {
      linked: !live,
      onPick: (entry) => transport.go(timeline.stepFor(entry)),
    });
    this.#wording = new Wording(
      timeline,
      renderer,
      oncePerFrame(() => this.#showMoves()),
    );
    this.#offerViewControls();
    fill(byId("game"), gameName(room.gameId));
    byId("board").dataset.game = room.gameId;
    if (live) setInterval(() => this.#showClocks(), tickMs);
  }

  /**
   * @param {Room} room The one at the playhead.
   * @param {Scene["act"]} [act] Given while the visitor may act.
   */
  show(room, act) {
    this.#room = room;
    this.#act = act;
    const present = this.#live && this.#lookingBack ? this.#timeline.room : room;
    const yours = this.#live && present.own && present.seats.includes(present.own.seat);
    byId("status").dataset.tone = room.result ? "over" : yours ? "yours" : "";
    fill(
      byId("status"),
      this.#lookingBack && "Looking back · ",
      statusOf(yours ? present : { ...room, own: undefined }),
    );
    fill(byId("facts"), this.#live ? stageOf(present) : tag("Replay"), ...termsOf(room).map(tag));
    byId("flip").toggleAttribute("disabled", !canTurn(room.gameId, Boolean(room.own)));
    this.#seats.show(this.#withoutViewpoint(), this.#connected);
    this.#showClocks();
    this.#draw();
    this.#transport.show();
    this.#graph.show(this.#playhead.index);
    this.#showMoves();
    this.#wording.update();
  }

  /** @param {Map<string, boolean>} connected By player id. */
  showConnections(connected) {
    this.#connected = connected;
    this.#seats.show(this.#room, connected);
  }

  /** Whether the visitor has stepped back from the present of a live page. */
  get #lookingBack() {
    return this.#live && !this.#playhead.playing && !this.#playhead.atEnd;
  }

  /** Taking a seat's point of view in a replay does not make that seat "you". */
  #withoutViewpoint() {
    return this.#live ? this.#room : { ...this.#room, own: undefined };
  }

  #showClocks() {
    this.#seats.showClocks(this.#room, this.#live && !this.#lookingBack);
  }

  #showMoves() {
    const { entries } = this.#timeline;
    const { atEnd, step } = this.#playhead;
    const current = atEnd ? entries.length - 1 : (step?.entry ?? -1);
    this.#moves.show(entries, current, this.#live && !this.#lookingBack);
  }

  #draw() {
    const room = this.#room;
    const scene = sceneOf(room, { act: this.#act, turned: this.#turned });
    // Redrawing discards a half-made choice, such as a picked piece, so redraw only if the scene has changed.
    const picture = JSON.stringify([scene, room.status, isInBettingWindow(room)]);
    if (picture === this.#drawn) return;
    this.#drawn = picture;
    this.#redraw(hasView(room) ? this.#renderer.render(scene) : noBoard(room));
  }

  #offerViewControls() {
    const [flip, fullScreen] = [byId("flip"), byId("full-screen")];
    flip.addEventListener("click", () => {
      this.#turned++;
      this.#draw();
    });
    document.addEventListener("keydown", (event) => event.key === "f" && isForThePage(event) && flip.click());
    fullScreen.hidden = !document.fullscreenEnabled;
    fullScreen.addEventListener("click", () =>
      document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen(),
    );
    document.addEventListener("fullscreenchange", () => {
      fullScreen.ariaPressed = String(Boolean(document.fullscreenElement));
    });
  }
}

/**
 * Returns a function that has `run` called before the next paint, however often it is called until then.
 *
 * @param {() => void} run
 */
function oncePerFrame(run) {
  let request = 0;
  return () => {
    cancelAnimationFrame(request);
    request = requestAnimationFrame(run);
  };
}

/** @param {Room} room */
function noBoard(room) {
  if (room.result) return emptyState("No move was played", room.result.message ?? "This match ended before it began.");
  const when = isInBettingWindow(room) ? "the bets close" : "every player is ready";
  return emptyState("The table is set", `The board appears here as soon as ${when}.`);
}
