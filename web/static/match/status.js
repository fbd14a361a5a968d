// The status of a match, in words.

import { html } from "../games/draw.js";
import { dateAndTime, now } from "../lib/time.js";
import { counted, gameVerdict, joined, nameAt, verdict } from "../lib/words.js";
import { isInBettingWindow } from "./room.js";

/** @import { Room } from "../lib/types.js" */

/** @param {Room} room */
export function statusOf(room) {
  const { players, own } = room;
  if (room.result) return verdict(room.result, players);
  if (isInBettingWindow(room)) return "Taking bets before the start";
  if (room.status === "waiting") return waitingFor(room);
  const series = room.options.series && room.state.series;
  if (series?.ended) return gameVerdict(series.ended, players);
  const names = room.seats.map((seat) => nameAt(players, seat));
  let turn = names.length > 0 ? `${joined(names)} to move` : "A short pause";
  if (own && room.seats.includes(own.seat)) turn = "Your move";
  return series ? `Game ${series.game} · ${turn}` : turn;
}

/** @param {Room} room */
function waitingFor({ players, options }) {
  if (players.length < options.seats) return `Waiting for ${counted(options.seats - players.length, "more player")}`;
  if (options.scheduledAt && Date.parse(options.scheduledAt) > now())
    return `Starts ${dateAndTime(options.scheduledAt)}`;
  const awaited = players.filter((player) => !player.ready).map((player) => nameAt(players, player.seat));
  return awaited.length > 0 ? `Waiting for ${joined(awaited)}` : "Starting";
}

/**
 * Lists the labels that describe a match's settings, such as "Rated" and its clock.
 *
 * @param {Room} room
 */
export function termsOf({ source, result, options: { rated, series, clock } }) {
  return [
    source === "demo" && "Exhibition",
    source === "league" && "League",
    source !== "demo" && !result?.cancelled && (rated ? "Rated" : "Unrated"),
    series && (series.games ? `Series of ${series.games}` : `Series, to a lead of ${series.leadBy}`),
    clock && `${clock.initialSec} s + ${clock.incrementSec} s a move`,
  ].filter((term) => typeof term === "string");
}

/** @param {Pick<Room, "status" | "phase">} room */
export function stageOf({ status, phase }) {
  if (isInBettingWindow({ status, phase })) return html("span", { class: "tag good" }, "Taking bets");
  const label = { waiting: "Not started", active: "Live", finished: "Finished" }[status];
  return html("span", { class: status === "active" ? "tag live" : "tag" }, label);
}
