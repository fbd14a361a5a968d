// A read-only table that any page can put into any element. The page needs the styles of the template "match-styles".

import { html } from "../games/draw.js";
import { loadRenderer } from "../games/index.js";
import { redrawer } from "../games/redraw.js";
import { fill } from "../lib/page.js";
import { Follower } from "./follow.js";
import { hasView, sceneOf } from "./room.js";
import { statusOf } from "./status.js";

/** @import { Room } from "../lib/types.js" */

/** Enough past events to include the latest view, from which hold'em's next streets are worked out. */
const backlog = 20;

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

  let [drawn, ended] = [-1, false];
  const follower = new Follower(room, { fromStart, paceMs, catchUpMs: 30_000, backlog, onChange: show });
  const timer = window.setTimeout(show);

  function show() {
    const { shown } = follower;
    // When it starts from the beginning, there is nothing true to say until the first position has come.
    const isLoading = fromStart && room.status !== "waiting" && !follower.playhead.step;
    if (ended || isLoading || shown.sequence === drawn) return;
    [drawn, ended] = [shown.sequence, Boolean(shown.result)];
    status.dataset.tone = ended ? "over" : "";
    fill(status, statusOf(shown));
    if (hasView(shown)) redraw(renderer.render(sceneOf(shown)));
    onShow?.(shown);
    if (!ended) return;
    follower.close();
    onEnd?.(shown);
  }

  return {
    close() {
      ended = true;
      clearTimeout(timer);
      follower.close();
    },
  };
}
