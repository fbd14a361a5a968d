// The tables and queues that the server pushes to the home page and the lobby.

import { html } from "../games/draw.js";
import { path } from "../lib/api.js";
import { byId, fill } from "../lib/page.js";
import { Socket } from "../lib/socket.js";
import { gameName } from "../lib/words.js";
import { isInBettingWindow } from "../match/room.js";
import { Tiles } from "./tiles.js";

/** @import { Lobby, Room } from "../lib/types.js" */

/**
 * @param {number} maxTiles
 * @param {(lobby: Lobby) => void} onChange
 */
export function watchLobby(maxTiles, onChange) {
  const tiles = new Tiles(byId("tables"), maxTiles);
  new Socket({
    greeting: () => [{ type: "watch_lobby" }],
    onFrame(frame) {
      if (frame.type !== "lobby") return;
      tiles.show(frame.rooms.filter((/** @type {Room} */ room) => room.status === "active" || isInBettingWindow(room)));
      fill(byId("queues"), html("ul", { class: "rows" }, frame.queues.map(queueRow)));
      onChange(frame);
    },
  });
}

/** @param {Lobby["queues"][number]} queue */
function queueRow({ gameId, waiting }) {
  return html(
    "li",
    { class: "fixture" },
    html("a", { href: path`/agents?game=${gameId}` }, gameName(gameId)),
    html("span", { class: waiting ? "tag good" : "tag" }, waiting ? `${waiting} waiting` : "Nobody waiting"),
  );
}
