// A read-only table that any page can put into any element. The page needs the styles of the template "match-styles".

import { html } from "../games/draw.js";
import { loadRenderer } from "../games/index.js";
import { redrawer } from "../games/redraw.js";
import { fill } from "../lib/page.js";
import { Socket } from "../lib/socket.js";
import { advance, hasView, rewound, sceneOf } from "./room.js";
import { statusOf } from "./status.js";

/** @import { Room } from "../lib/types.js" */

/**
 * @typedef {object} Settings
 * @property {boolean} [fromStart] Whether to begin at the first position, even in a finished match.
 * @property {number} [paceMs] How long each position stays on show. It shrinks when very many are waiting.
 * @property {(room: Room) => void} [onShow] Gets the room as it is being shown, which may be behind the server.
 * @property {(room: Room) => void} [onEnd] Called once, when the result is on show. The table stays until it is closed.
 */

/**
 * Replaces an element's content with a room's status line and board, which fill its width, and follows the room.
 *
 * @param {HTMLElement} element
 * @param {Room} room As the lobby or `GET /api/rooms/{id}` gives it.
 * @param {Settings} [settings]
 * @returns {Promise<{close: () => void}>} `close` stops the table and its callbacks, and leaves the last drawing.
 */
export async function mountTable(element, room, { fromStart = false, paceMs = 600, onShow, onEnd } = {}) {
  const renderer = await loadRenderer(room.gameId);
  const status = html("p", { class: "match-status" });
  const board = html("div", { class: "match-board", "data-game": room.gameId });
  const redraw = redrawer(board);
  element.replaceChildren(status, board);

  let latest = fromStart ? rewound(room) : room;
  /** @type {Room[]} */
  const waiting = fromStart ? [] : [room];
  let timer = 0;
  const socket = new Socket({
    greeting: () => [{ type: "watch_room", roomId: room.roomId, sinceSeq: latest.sequence }],
    onFrame(frame) {
      if (!frame.payload) return;
      latest = advance(latest, frame);
      if (frame.payload.state || latest.result) waiting.push(latest);
      timer ||= window.setTimeout(showNext);
    },
  });

  function showNext() {
    const shown = waiting.shift();
    timer = shown ? window.setTimeout(showNext, Math.min(paceMs, 30_000 / (waiting.length + 1))) : 0;
    if (!shown) return;
    status.dataset.tone = shown.result ? "over" : "";
    fill(status, statusOf(shown));
    if (hasView(shown)) redraw(renderer.render(sceneOf(shown)));
    onShow?.(shown);
    if (!shown.result) return;
    socket.close();
    onEnd?.(shown);
  }

  timer = window.setTimeout(showNext);
  return {
    close() {
      clearTimeout(timer);
      socket.close();
    },
  };
}
