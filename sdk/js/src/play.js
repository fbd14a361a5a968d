// The one call that most bots need.

/** @import { RoomState } from "./frames.js" */
/** @import { Choose, PlayOptions, Result, Session } from "./index.js" */
/** @import { Platform } from "./platform.js" */
import { Api, segment } from "./api.js";
import { wants } from "./match.js";
import { checkAccept, connect } from "./session.js";

/**
 * @param {Platform} platform
 * @param {Choose} choose
 * @param {PlayOptions} settings
 * @returns {Promise<Result[]>}
 */
export async function play(platform, choose, settings) {
  if (platform.serveRunner) return platform.serveRunner(choose, settings.onEvent);
  check(settings);
  const { against, league, accept, matches } = settings;
  const api = new Api(settings.server || platform.setting("SERVER"));
  const game = settings.game || (league && (await gameOf(league, api)));
  const onlyAccepts = accept && !against && !league;
  const door = new Door(accept, onlyAccepts ? matches : undefined);

  const games = game ? [game] : [];
  const onEvent = platform.isTerminal?.() ? announcingMatches(api.url, settings.onEvent) : settings.onEvent;
  const session = await connect(platform, choose, { ...settings, games, onEvent, accept: (room) => door.admits(room) });
  try {
    door.results = session.results;
    /** @type {Result[]} */
    let sought = [];
    if (league) sought = await session.joinLeague(league);
    else if (game && against) sought = await challenge(session, game, against, settings);
    else if (game && !onlyAccepts) sought = await queue(platform, session, game, settings);
    else await session.wait(matches);
    door.limit = 0;
    await session.finish();
    return [...new Set([...sought, ...session.results.filter((result) => !result.cancelled)])];
  } finally {
    session.close();
  }
}

/**
 * @param {string} serverUrl
 * @param {PlayOptions["onEvent"]} onEvent
 * @returns {PlayOptions["onEvent"]}
 */
function announcingMatches(serverUrl, onEvent) {
  return (event) => {
    if (event.type === "match_started") console.warn(`parlor: playing at ${serverUrl}/live/${event.payload.roomId}`);
    return onEvent?.(event);
  };
}

/** @param {PlayOptions} settings */
function check({ game, against, league, accept, matches, options }) {
  checkAccept(accept);
  if (!game && (against || !(league || accept))) {
    throw new TypeError('say what to play with game, such as { game: "tic_tac_toe" }');
  }
  if (league && (against || matches !== undefined)) {
    throw new TypeError("a league decides the opponents and the number of matches, so leave out against and matches");
  }
  if (options && !against) throw new TypeError("options is for the rooms that against makes");
  if (matches !== undefined && !(Number.isInteger(matches) && matches >= 1)) {
    throw new TypeError(`matches must be a whole number from 1, not ${JSON.stringify(matches)}`);
  }
}

/**
 * @param {string} league
 * @param {Api} api
 * @returns {Promise<string>}
 */
async function gameOf(league, api) {
  await api.reach();
  return (await api.call("GET", `/api/leagues/${segment(league)}?limit=1`)).league.gameId;
}

/** Answers challenges. A match counts towards the limit from when it is accepted, unless it is cancelled. */
class Door {
  /** @type {Result[]} */
  results = [];
  #accept;
  /** @type {Set<string>} */
  #admitted = new Set();

  /**
   * @param {PlayOptions["accept"]} accept
   * @param {number | undefined} limit
   */
  constructor(accept, limit) {
    this.#accept = accept;
    this.limit = limit;
  }

  /** @param {RoomState} room */
  async admits(room) {
    if (!(await wants(this.#accept, room))) return false;
    if (this.limit === undefined) return true;
    for (const result of this.results) if (result.cancelled) this.#admitted.delete(result.roomId);
    if (this.#admitted.size >= this.limit) return false;
    this.#admitted.add(room.roomId);
    return true;
  }
}

/**
 * Moves one seat on for each match, and stops at one that is cancelled.
 * @param {Session} session
 * @param {string} game
 * @param {string | string[]} against
 * @param {PlayOptions} settings
 */
async function challenge(session, game, against, { matches = 1, options }) {
  /** @type {Result[]} */
  const results = [];
  while (results.length < matches && !results.at(-1)?.cancelled) {
    results.push(await session.challenge(game, against, { seat: results.length, options }));
  }
  return results;
}

/**
 * @param {Platform} platform
 * @param {Session} session
 * @param {string} game
 * @param {PlayOptions} settings
 */
async function queue(platform, session, game, { matches = 1 }) {
  if (platform.isTerminal?.()) {
    console.warn(`parlor: waiting in the queue for ${game}; { against: "house:random" } plays at once`);
  }
  /** @type {Result[]} */
  const results = [];
  while (results.length < matches) {
    const result = await session.queue(game);
    if (!result.cancelled) results.push(result);
  }
  return results;
}
