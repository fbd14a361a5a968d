// A room's state, worked out from its events. No rule of any game is needed: events carry the views.

import { nameAt } from "../lib/words.js";

/** @import { Player, Room, RoomEvent } from "../lib/types.js" */
/** @import { Scene } from "../games/scene.js" */

/**
 * Returns the room as it was before its first event.
 *
 * @param {Room} room
 * @returns {Room}
 */
export function rewound(room) {
  return {
    ...room,
    status: "waiting",
    phase: undefined,
    sequence: 0,
    players: [],
    seats: [],
    result: null,
    state: {},
    clocks: undefined,
  };
}

/**
 * Returns the room after one more event.
 *
 * @param {Room} room
 * @param {RoomEvent} event
 * @returns {Room}
 */
export function advance(room, event) {
  const next = { ...room, ...changes(room, event), sequence: event.sequence };
  if (!event.payload.state) return next;
  if (room.own) {
    // Legal actions come only with turn_started, so keep them while a simultaneous turn stays open.
    const legalActions = event.type === "action_applied" ? room.own.legalActions : event.private?.legalActions;
    next.own = { seat: room.own.seat, state: event.private?.state, legalActions };
  }
  if (event.secrets) next.seatViews = event.secrets.map((part) => part?.state);
  return { ...next, state: event.payload.state };
}

/**
 * @param {Room} room
 * @param {RoomEvent} event
 * @returns {Partial<Room>}
 */
function changes({ players }, { type, sequence, at, payload }) {
  const { seats, deadline, clocks } = payload;
  /** @param {Partial<Player>} change */
  const withActor = (change) => players.map((each) => (each.seat === payload.seat ? { ...each, ...change } : each));
  const withSides = () => players.map((each) => ({ ...each, ...payload.sides?.[each.seat] }));
  switch (type) {
    case "room_created":
      return { players: payload.players, deadline };
    case "player_joined":
      return { players: [...players, payload.player], deadline };
    case "player_accepted":
      return { players: withActor({ accepted: true }) };
    case "player_ready":
      return { players: withActor({ accepted: true, ready: true }) };
    case "betting_opened":
      return { phase: "betting", deadline };
    case "match_started":
      return { status: "active", players: payload.players };
    case "turn_started":
      return { turn: sequence, seats, deadline, clocks, players: withSides() };
    case "action_applied":
      return payload.state ? { seats: seats ?? [], deadline } : {};
    case "clock_reset":
      return { deadline };
    case "match_result":
      return { status: "finished", finishedAt: at, result: payload, seats: [], deadline: null, players: withSides() };
    default:
      return {};
  }
}

/**
 * Returns the seat that the game knows a room seat by. They differ in every second game of a series.
 *
 * @param {Room} room
 * @param {number} seat
 * @returns {number}
 */
export function innerSeat(room, seat) {
  return (room.options.series && room.state.series?.seats[seat]) ?? seat;
}

/**
 * @param {Room} room
 * @param {Partial<Pick<Scene, "act" | "compact" | "turned">>} [settings]
 * @returns {Scene}
 */
export function sceneOf(room, { act, compact = false, turned = 0 } = {}) {
  const { own, seatViews } = room;
  /** @type {string[]} */
  const names = [];
  for (const player of room.players) names[innerSeat(room, player.seat)] = nameAt(room.players, player.seat);
  return {
    view: room.state,
    seatView: own?.state ?? null,
    seat: own ? innerSeat(room, own.seat) : null,
    names,
    onTurn: room.seats.map((seat) => innerSeat(room, seat)),
    legal: act && own && room.seats.includes(own.seat) ? (own.legalActions ?? []) : [],
    act: act ?? (() => {}),
    compact,
    turned,
    // Seats are swapped in pairs, so innerSeat also leads from the game's seat back to the room's.
    seatViews: seatViews?.map((_, seat) => seatViews[innerSeat(room, seat)]),
    fen: room.options.fen,
  };
}

/**
 * Reports whether every player is ready, and the start waits only for bets.
 *
 * @param {Pick<Room, "status" | "phase">} room
 */
export function isInBettingWindow({ status, phase }) {
  return status === "waiting" && phase === "betting";
}

/**
 * Reports whether there is anything for a renderer to draw.
 *
 * @param {Room} room
 */
export function hasView(room) {
  return room.status === "active" || Object.keys(room.state).length > 0;
}
