// Matches as the rows of a list.

import { html } from "../games/draw.js";
import { stageOf, statusOf } from "../match/status.js";
import { path } from "./api.js";
import { pagedList } from "./paged.js";
import { fromNow } from "./time.js";
import { emptyState } from "./widgets.js";
import { capitalized, gameName, lineup, outcomeFor, signed, verdict } from "./words.js";

/** @import { Child } from "../games/draw.js" */
/** @import { Match, Result, Room } from "./types.js" */

/**
 * @param {string | null} href
 * @param {string} title
 * @param {string} detail
 * @param {Child[]} aside
 */
export function fixture(href, title, detail, ...aside) {
  return html(
    "li",
    { class: "fixture" },
    html("div", null, html(href ? "a" : "span", { href }, html("b", null, title)), html("small", null, detail)),
    html("div", null, aside),
  );
}

/**
 * @param {Room[]} rooms Unfinished ones.
 * @param {string} [page] The page that each row links to: "live" or "play".
 */
export function roomRows(rooms, page = "live") {
  const rows = rooms.map((room) => {
    const { scheduledAt } = room.options;
    const waiting = room.status === "waiting";
    const detail = gameName(room.gameId) + (waiting ? ` · ${statusOf(room)}` : "");
    const when = waiting && scheduledAt ? html("small", null, fromNow(scheduledAt)) : stageOf(room);
    return fixture(path`/${page}/${room.roomId}`, lineup(room), detail, when);
  });
  return html("ul", { class: "rows" }, rows);
}

/**
 * @param {(Match & {result: Result, finishedAt: string})[]} matches
 * @param {string} [playerId] If given, each row also says whether this player won.
 */
export function resultRows(matches, playerId) {
  const rows = matches.map((match) => {
    const seat = match.players.findIndex((player) => player.id === playerId);
    return fixture(
      path`/matches/${match.roomId}`,
      lineup(match),
      `${gameName(match.gameId)} · ${verdict(match.result, match.players)}`,
      seat >= 0 && outcomeMark(match.result, seat),
      html("small", null, fromNow(match.finishedAt)),
    );
  });
  return html("ul", { class: "rows" }, rows);
}

/**
 * @param {Result} result
 * @param {number} seat
 */
function outcomeMark(result, seat) {
  const outcome = outcomeFor(result, seat);
  const rating = result.ratings?.[seat];
  const tone = { won: "good", lost: "bad", drew: "muted", cancelled: "muted" }[outcome];
  return html("b", { class: tone }, capitalized(outcome), rating?.delta ? ` ${signed(rating.delta)}` : "");
}

export function noResults() {
  return emptyState("No match has finished yet", "Each one is kept here, to replay move by move.");
}

/**
 * Lists finished matches: one player's, or everybody's but for the exhibitions, which would bury them.
 *
 * @param {HTMLElement} container
 * @param {number} size
 * @param {string} [playerId]
 */
export function showHistory(container, size, playerId = "") {
  pagedList(container, {
    url: () => path`/api/history?playerId=${playerId}&exhibitions=${String(playerId !== "")}`,
    field: "matches",
    size,
    draw: (matches) => resultRows(matches, playerId),
    empty: noResults,
  });
}
