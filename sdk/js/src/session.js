// A bot at play: one socket, and any number of rooms.

/** @import * as frames from "./frames.js" */
/** @import { Choose, ConnectOptions, Result, Session } from "./index.js" */
/** @import { Host } from "./match.js" */
/** @import { LinkMessage, Platform } from "./platform.js" */
import { signIn } from "./account.js";
import { Api, callTimeoutMs, segment } from "./api.js";
import { errorFrom, mayPass, mayPassAndChangedNothing, ParlorError } from "./errors.js";
import { checkHeartbeat, linkConfig } from "./link.js";
import { Match } from "./match.js";
import { Backoff, Condition, Timers } from "./waiting.js";

/**
 * @typedef {object} Room
 * @property {Match} match
 * @property {Result | Error} [ending]
 * @property {boolean} isUnclaimed It came from the queue, and no call of `queue` is waiting for it.
 */

/** @typedef {{ game: string, answer?: Room | ParlorError }} Ticket A call of `queue` that has no room yet. */

// The wait before a hello or a queue frame that was refused for now is sent again.
const resendDelayMs = 250;
// News of a room can arrive after its result, and must not have it played again.
const rememberEndedMs = 2 * callTimeoutMs;
const minLeaguePollMs = 50;
const maxLeaguePollMs = 3000;
const maxSeats = 16;

/**
 * @param {Platform} platform
 * @param {Choose} choose
 * @param {ConnectOptions} options
 * @returns {Promise<Session>}
 */
export async function connect(platform, choose, options) {
  if (typeof choose !== "function") {
    throw new TypeError("choose must be a function that takes a turn and returns an action");
  }
  checkAccept(options.accept);
  checkHeartbeat(options);
  const api = new Api(options.server || platform.setting("SERVER"));
  const release = await signIn(platform, api, options);
  const session = new SocketSession(platform, api, choose, options, release);
  await session.welcomed;
  return session;
}

/** @param {unknown} accept */
export function checkAccept(accept) {
  if (!["undefined", "boolean", "function"].includes(typeof accept)) {
    throw new TypeError("accept must be true, false or a function that takes the room");
  }
}

/** @implements {Session} */
class SocketSession {
  playerId = "";
  /** @type {Result[]} */
  results = [];

  #api;
  #games;
  #release;
  #link;
  /** @type {Host} */
  #host;
  /** @type {Map<string, Room>} */
  #rooms = new Map();
  /** @type {Set<Ticket>} */
  #tickets = new Set();
  /** @type {Map<string, number>} */
  #minSeats = new Map();
  #skew = 0;
  #isWelcomed = false;
  /** @type {ParlorError | undefined} */
  #failure;
  #changed = new Condition();
  #timers = new Timers();

  /**
   * @param {Platform} platform
   * @param {Api} api
   * @param {Choose} choose
   * @param {ConnectOptions} options
   * @param {() => void} release
   */
  constructor(platform, api, choose, options, release) {
    this.#api = api;
    this.#games = [options.games ?? []].flat();
    this.#release = release;
    this.#link = platform.openLink(linkConfig(api, options), (message) => this.#receive(message));
    this.#host = {
      platform,
      choose,
      accept: options.accept,
      onEvent: options.onEvent,
      send: (frame) => this.#link.send(frame),
      lastMoment: (deadline) => (deadline ? Date.parse(deadline) - this.#skew : Number.POSITIVE_INFINITY),
    };
    this.welcomed = this.#until(() => this.playerId);
  }

  /** @type {Session["call"]} */
  call(method, path, body) {
    return this.#api.call(method, path, body);
  }

  /** @type {Session["challenge"]} */
  async challenge(game, against, { seat = 0, options = {} } = {}) {
    const order = [this.playerId, against].flat();
    const last = order[order.length - 1];
    if (last.startsWith("house:")) {
      const seats = Math.min(Number(options.seats ?? (await this.#fewestSeats(game))), maxSeats);
      while (order.length < seats) order.push(last);
    }
    const players = order.map((_, place) => order.at((place - seat) % order.length));
    const made = await this.#insist(mayPassAndChangedNothing, "POST", "/api/rooms", { gameId: game, players, options });
    return this.#resultOf(this.#track(made.room.roomId, game, "challenge"));
  }

  /** @type {Session["queue"]} */
  async queue(game, { signal } = {}) {
    for (const room of this.#rooms.values()) {
      if (room.isUnclaimed && room.match.gameId === game && !room.ending) {
        room.isUnclaimed = false;
        return this.#resultOf(room);
      }
    }
    /** @type {Ticket} */
    const ticket = { game };
    const notify = () => this.#changed.notify();
    signal?.addEventListener("abort", notify);
    this.#tickets.add(ticket);
    this.#syncQueue(game);
    try {
      await this.#until(() => ticket.answer || signal?.aborted);
    } finally {
      signal?.removeEventListener("abort", notify);
      this.#dropTicket(ticket);
    }
    if (!ticket.answer) throw signal?.reason;
    if (ticket.answer instanceof ParlorError) throw ticket.answer;
    return this.#resultOf(ticket.answer);
  }

  /** @type {Session["joinLeague"]} */
  async joinLeague(leagueId) {
    const route = `/api/leagues/${segment(leagueId)}`;
    let { league } = await this.#insist(mayPass, "POST", `${route}/join`, {});
    // The league is asked, because a player's own matches do not show a bye or the end.
    // A large league is megabytes, and counts as many requests, so only this player's part of it is read.
    const ownPart = `${route}?playerId=${encodeURIComponent(this.playerId)}`;
    for (let pauseMs = minLeaguePollMs; league.status !== "finished"; ) {
      const hasPlayed = await this.#pause(pauseMs);
      pauseMs = hasPlayed ? minLeaguePollMs : Math.min(2 * pauseMs, maxLeaguePollMs);
      ({ league } = await this.#insist(mayPass, "GET", ownPart));
    }
    /** @type {{ matches: { roomId: string }[] }[]} */
    const rounds = league.rounds;
    const roomIds = new Set(rounds.flatMap((round) => round.matches.map((match) => match.roomId)));
    await this.#finish((match) => roomIds.has(match.roomId));
    return this.results.filter((result) => roomIds.has(result.roomId));
  }

  wait(matches = Number.POSITIVE_INFINITY) {
    return this.#until(() => this.results.filter((result) => !result.cancelled).length >= matches);
  }

  finish() {
    return this.#finish((match) => match.isUnderWay);
  }

  close() {
    this.#fail(new ParlorError("SESSION_CLOSED", "the session is closed"));
  }

  /** @param {(match: Match) => boolean} isWanted */
  #finish(isWanted) {
    const rooms = [...this.#rooms.values()].filter((room) => isWanted(room.match));
    return this.#until(() => rooms.every((room) => room.ending));
  }

  /** @param {Room} room */
  async #resultOf(room) {
    await this.#until(() => room.ending);
    if (room.ending instanceof Error) throw room.ending;
    return /** @type {Result} */ (room.ending);
  }

  /** @param {string} game */
  async #fewestSeats(game) {
    if (!this.#minSeats.has(game)) {
      const meta = await this.#insist(mayPass, "GET", `/api/games/${segment(game)}/meta`);
      this.#minSeats.set(game, meta.game.minPlayers);
    }
    return this.#minSeats.get(game);
  }

  /**
   * @param {(error: ParlorError) => boolean} retry
   * @param {string} method
   * @param {string} path
   * @param {unknown} [body]
   */
  async #insist(retry, method, path, body) {
    for (const delays = new Backoff(); ; await this.#pause(delays.next())) {
      if (this.#failure) throw this.#failure;
      try {
        return await this.call(method, path, body);
      } catch (error) {
        if (!(error instanceof ParlorError && retry(error))) throw error;
      }
    }
  }

  /**
   * Waits for a condition, or throws the session's failure.
   * @param {() => unknown} holds
   */
  async #until(holds) {
    await this.#changed.until(() => this.#failure || holds());
    if (!holds()) throw this.#failure;
  }

  /**
   * Sleeps, and reports whether it was cut short by the end of a match.
   * @param {number} ms
   */
  async #pause(ms) {
    const played = this.results.length;
    let hasPassed = false;
    this.#timers.after(ms, () => {
      hasPassed = true;
      this.#changed.notify();
    });
    await this.#until(() => hasPassed || this.results.length > played);
    return this.results.length > played;
  }

  /** @param {ParlorError} error */
  #fail(error) {
    if (this.#failure) return;
    this.#failure = error;
    this.#timers.stop();
    this.#link.close();
    this.#release();
    for (const room of this.#rooms.values()) room.match.abandon(error);
    this.#changed.notify();
  }

  /** @param {LinkMessage} message */
  #receive(message) {
    if (this.#failure) return;
    switch (message.kind) {
      case "opened":
        this.#isWelcomed = false;
        this.#link.send({ type: "hello" });
        break;
      case "clock":
        this.#skew = message.skew;
        break;
      case "frame":
        this.#dispatch(message.frame);
        break;
      case "lost":
        console.warn(`parlor: lost the connection (${message.cause}); reconnecting`);
        break;
      case "failed":
        this.#fail(errorFrom(message.error));
    }
  }

  /** @param {frames.ServerFrame} frame */
  #dispatch(frame) {
    if (frame.type === "welcome") {
      this.#resume(frame);
    } else if (frame.type === "room_assigned") {
      this.#discover(frame);
    } else if (frame.type === "error") {
      this.#takeError(frame);
    } else if (frame.type === "room_state") {
      this.#playing(frame.state.roomId)?.takeSnapshot(frame);
    } else if (frame.type === "ack" && !frame.accepted) {
      const why = { code: frame.reason ?? "", message: frame.message ?? "" };
      this.#playing(frame.roomId)?.takeRejection(frame.actionId, why);
    } else if ("payload" in frame) {
      this.#playing(frame.payload.roomId)?.takeEvent(frame);
    }
  }

  /**
   * Returns the room's match, unless there is none or it has ended.
   * @param {string} roomId
   */
  #playing(roomId) {
    const room = this.#rooms.get(roomId);
    return room?.ending ? undefined : room?.match;
  }

  /** @param {frames.WelcomeFrame} welcome */
  #resume(welcome) {
    // A room that the welcome does not list has ended meanwhile, and its result has yet to be fetched.
    for (const roomId of this.#rooms.keys()) this.#playing(roomId)?.join();
    for (const room of welcome.rooms) this.#discover(room);
    for (const game of new Set([...this.#tickets].map((ticket) => ticket.game))) this.#syncQueue(game);
    this.playerId = welcome.playerId;
    this.#isWelcomed = true;
    this.#changed.notify();
  }

  /** @param {frames.ErrorFrame} error */
  #takeError(error) {
    const { roomId, gameId } = error;
    if (roomId) {
      this.#playing(roomId)?.takeError(error);
    } else if (gameId && mayPass(error)) {
      this.#timers.after(resendDelayMs, () => this.#syncQueue(gameId));
    } else if (gameId) {
      for (const ticket of this.#ticketsFor(gameId)) this.#answerTicket(ticket, errorFrom(error));
    } else if (mayPass(error) && !this.#isWelcomed) {
      this.#timers.after(resendDelayMs, () => this.#link.send({ type: "hello" }));
    } else if (["MESSAGE_TOO_LARGE", "MESSAGE_TOO_DEEP"].includes(error.code)) {
      console.warn(`parlor: the server could not read an action: ${error.message}`);
    }
  }

  /** @param {{ roomId: string, gameId: string, source: string }} room */
  #discover({ roomId, gameId, source }) {
    const isWanted = this.#games.length === 0 || this.#games.includes(gameId) || this.#ticketsFor(gameId).length > 0;
    if (isWanted) this.#track(roomId, gameId, source);
  }

  /**
   * Returns a room, and begins to play it if it is new.
   * @param {string} roomId
   * @param {string} game
   * @param {string} source
   */
  #track(roomId, game, source) {
    if (this.#failure) throw this.#failure;
    const known = this.#rooms.get(roomId);
    if (known) return known;
    const [ticket] = this.#ticketsFor(game);
    /** @type {Room} */
    const room = { match: new Match(this.#host, roomId, game), isUnclaimed: source === "queue" && !ticket };
    this.#rooms.set(roomId, room);
    this.#play(room);
    if (source === "queue" && ticket) this.#answerTicket(ticket, room);
    return room;
  }

  /** @param {Room} room */
  async #play(room) {
    const { match } = room;
    try {
      room.ending = await match.run();
      if (match.agreed) this.results.push(room.ending);
    } catch (error) {
      room.ending = /** @type {Error} */ (error);
      if (error !== this.#failure) console.error(`parlor: gave up room ${match.roomId}: ${error}`);
    }
    this.#timers.after(rememberEndedMs, () => this.#rooms.delete(match.roomId));
    this.#changed.notify();
  }

  /** @param {string} game */
  #ticketsFor(game) {
    return [...this.#tickets].filter((ticket) => ticket.game === game);
  }

  /**
   * @param {Ticket} ticket
   * @param {Room | ParlorError} answer
   */
  #answerTicket(ticket, answer) {
    ticket.answer = answer;
    this.#dropTicket(ticket);
    this.#changed.notify();
  }

  /** @param {Ticket} ticket */
  #dropTicket(ticket) {
    const wasWaiting = this.#tickets.delete(ticket);
    if (wasWaiting) this.#syncQueue(ticket.game);
  }

  /**
   * The server keeps at most one ticket for a player and a game, so this is harmless to repeat.
   * @param {string} gameId
   */
  #syncQueue(gameId) {
    this.#link.send({ type: this.#ticketsFor(gameId).length > 0 ? "queue" : "unqueue", gameId });
  }
}
