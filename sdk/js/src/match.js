// A bot's part in one room.

/** @import * as frames from "./frames.js" */
/** @import { BotOptions, Choose, Result } from "./index.js" */
/** @import { Platform } from "./platform.js" */
import { randomHex } from "./account.js";
import { errorFrom, mayPass } from "./errors.js";
import { Mirror, Question, suchAs, tell } from "./turn.js";
import { Backoff, Condition, Timers } from "./waiting.js";

/**
 * What a match needs from its session.
 * @typedef {object} Host
 * @property {Platform} platform
 * @property {Choose} choose
 * @property {BotOptions["accept"]} accept
 * @property {BotOptions["onEvent"]} onEvent
 * @property {(frame: frames.ClientFrame) => void} send
 * @property {(deadline?: string | null) => number} lastMoment Converts a server's deadline to this machine's clock.
 */

/**
 * @typedef {{ deadline?: string | null, phase?: string, clocks?: number[], sides?: frames.Side[], state?: unknown }} Shown
 * @typedef {Partial<frames.Private>} Own
 */

/**
 * A turn in which the bot has yet to act.
 * @typedef {object} OpenTurn
 * @property {number} sequence
 * @property {Shown} shown
 * @property {Own} own
 * @property {frames.Error[]} rejections
 * @property {Question} [asked]
 * @property {frames.PlayActionFrame} [sent]
 */

// The server records this many rejections in a turn. After them, the turn is left unanswered.
const maxRejections = 10;

/** Follows a room from the frames that it is given, while `run` calls the bot. */
export class Match {
  /** @type {boolean | undefined} Whether the bot plays here, once that is known. */
  agreed;
  /** Whether the match has started, or will as soon as its challenger is ready. */
  isUnderWay = false;

  #host;
  #changed = new Condition();
  #timers = new Timers();
  #retries = new Backoff();
  #isRejoining = false;

  #seat = 0;
  /** @type {frames.RoomState | undefined} The last snapshot. */
  #room;
  /** @type {frames.Player[]} */
  #players = [];
  /** @type {OpenTurn | undefined} */
  #turn;
  #readyCheckIsDue = false;
  #hasResult = false;
  /** @type {frames.Fault | undefined} */
  #fault;
  /** @type {Error | undefined} Why the room can no longer be followed. */
  #lost;

  // The turn is current as of `known`. After a snapshot, that is ahead until the missed events have come.
  #known = 0;
  #received = 0;
  /** @type {frames.Event[]} */
  #unseen = [];
  /** @type {frames.Event[]} */
  #sinceLastTurn = [];
  #mirror = new Mirror();

  /**
   * @param {Host} host
   * @param {string} roomId
   * @param {string} gameId
   */
  constructor(host, roomId, gameId) {
    this.#host = host;
    this.roomId = roomId;
    this.gameId = gameId;
  }

  // These methods follow the room.

  /** Asks for a snapshot and any missed events. On a snapshot, whatever has not taken effect is sent again. */
  join() {
    this.#isRejoining = false;
    this.#host.send({ type: "join_room", roomId: this.roomId, sinceSeq: this.#received });
  }

  #joinLater() {
    if (!this.#isRejoining) this.#timers.after(this.#retries.next(), () => this.join());
    this.#isRejoining = true;
  }

  /** @param {frames.RoomStateFrame} snapshot */
  takeSnapshot({ state: room, private: own }) {
    if (!own) return;
    this.#room = room;
    this.#seat = own.seat;
    this.#players = room.players;
    this.#known = room.sequence;
    this.#readyCheckIsDue = !room.players[own.seat].ready;
    this.isUnderWay ||= room.status === "active";
    if (!this.#readyCheckIsDue) this.agreed = true;
    if (room.status === "active") this.#sendResignation();
    if (this.#turn?.sequence === room.turn && own.legalActions) {
      this.#updateTurn(room, own);
      this.#sendAction();
    } else {
      this.#beginTurn(room.turn, room, own);
    }
    this.#changed.notify();
  }

  /** @param {frames.Event} event */
  takeEvent(event) {
    if (event.sequence > this.#received + 1) this.#joinLater();
    if (event.sequence !== this.#received + 1) return;
    if (event.sequence > this.#known) {
      this.#apply(event);
      this.#known = event.sequence;
      this.#retries.reset();
    }
    this.#hasResult = event.type === "match_result";
    this.#received = event.sequence;
    this.#mirror.record(event);
    this.#unseen.push(event);
    this.#changed.notify();
  }

  /**
   * Follows an event that is newer than the last snapshot.
   * @param {frames.Event} event
   */
  #apply(event) {
    switch (event.type) {
      case "match_started":
        this.#players = event.payload.players;
        this.isUnderWay = true;
        break;
      case "turn_started":
        this.#beginTurn(event.sequence, event.payload, event.private ?? {});
        break;
      case "action_applied":
        if (event.payload.seats?.includes(this.#seat)) this.#updateTurn(event.payload, event.private ?? {});
        else this.#endTurn();
        break;
      case "turn_timed_out":
        if (!event.payload.seats.includes(this.#seat)) break;
        console.warn(`parlor: the bot ran out of time in room ${this.roomId}; turn.timeLeftSec says how long it has`);
        this.#endTurn();
        break;
      case "clock_reset":
        this.#updateTurn(event.payload, {});
        this.#joinLater(); // a snapshot taken while the room was being restored may have lacked the legal actions
        break;
      case "match_result":
        this.#endTurn();
    }
  }

  /**
   * @param {number} sequence
   * @param {Shown} shown
   * @param {Own} own
   */
  #beginTurn(sequence, shown, own) {
    this.#endTurn();
    const { sides } = shown;
    if (sides)
      this.#players = this.#players.map(({ stone, color, role, ...rest }) => ({ ...rest, ...sides[rest.seat] }));
    if (own.legalActions) this.#turn = { sequence, shown: { ...shown }, own: { ...own }, rejections: [] };
  }

  /**
   * Takes the new deadline of a turn that stays open, and any new views.
   * @param {Shown} shown
   * @param {Own} own
   */
  #updateTurn(shown, own) {
    if (!this.#turn) return;
    Object.assign(this.#turn.shown, shown);
    Object.assign(this.#turn.own, own);
    if (this.#turn.asked) this.#turn.asked.turn.deadline = this.#host.lastMoment(shown.deadline);
  }

  #endTurn() {
    this.#turn?.asked?.end();
    this.#turn = undefined;
  }

  /**
   * Has the bot choose again, if the action is the one that it last sent.
   * @param {string | undefined} actionId
   * @param {frames.Error} why
   */
  takeRejection(actionId, { code, message }) {
    const turn = this.#turn;
    if (!turn?.sent || turn.sent.actionId !== actionId) return;
    console.warn(
      `parlor: ${JSON.stringify(turn.sent.action)} was rejected in room ${this.roomId}: ${code}: ${message}`,
    );
    turn.rejections.push({ code, message });
    turn.sent = undefined;
    if (turn.rejections.length === maxRejections) {
      const advice = `it must return one of turn.legalActions${suchAs(turn.own.legalActions ?? [])}`;
      console.warn(`parlor: after ${maxRejections} rejections the bot waits for its time to run out; ${advice}`);
    }
    this.#changed.notify();
  }

  /** @param {frames.ErrorFrame} error */
  takeError(error) {
    if (mayPass(error) && error.actionId) {
      this.#timers.after(this.#retries.next(), () => this.#sendAction());
    } else if (mayPass(error)) {
      this.#joinLater();
    } else if (error.code === "SEQUENCE_AHEAD") {
      this.#forgetEvents(); // the server's database has lost some
      this.#joinLater();
    } else if (["ROOM_NOT_FOUND", "ROOM_NOT_MEMBER"].includes(error.code)) {
      this.abandon(errorFrom(error));
    } else if (["ACTION_STALE", "MATCH_ALREADY_FINISHED"].includes(error.code)) {
      // The turn ended before the action arrived, and the events say how.
    } else if (error.actionId) {
      this.takeRejection(error.actionId, error);
    } else {
      console.warn(`parlor: room ${this.roomId}: ${error.code}: ${error.message}`);
    }
  }

  /** @param {Error} why */
  abandon(why) {
    this.#lost = why;
    this.#endTurn();
    this.#changed.notify();
  }

  #forgetEvents() {
    this.#endTurn();
    this.#known = 0;
    this.#received = 0;
    this.#unseen = [];
    this.#sinceLastTurn = [];
    this.#mirror = new Mirror();
  }

  #sendAction() {
    if (this.#turn?.sent) this.#host.send(this.#turn.sent);
  }

  #sendResignation() {
    if (this.#fault) this.#host.send({ type: "resign", roomId: this.roomId, fault: this.#fault });
  }

  // These methods call the bot.

  /** Plays until the room ends. */
  async run() {
    this.join();
    try {
      for (;;) {
        await this.#changed.until(() => this.#lost || this.#readyCheckIsDue || this.#unseen.length || this.#dueTurn());
        const result = await this.#catchUp();
        if (result) return result;
        await this.#answerTurn();
      }
    } finally {
      this.#timers.stop();
      this.#forgetEvents();
    }
  }

  async #catchUp() {
    if (this.#readyCheckIsDue && this.#room) await this.#answerReadyCheck(this.#room);
    for (let event = this.#unseen.shift(); event; event = this.#unseen.shift()) {
      this.#sinceLastTurn.push(event);
      if (this.agreed) await tell(this.#host.onEvent, event);
      if (event.type === "match_result") return resultOf(event.payload, this.gameId, this.#seat);
    }
    if (this.#lost) throw this.#lost;
  }

  /** @param {frames.RoomState} room */
  async #answerReadyCheck(room) {
    this.#readyCheckIsDue = false;
    const isWaiting = room.status === "waiting";
    if (this.agreed === undefined && room.source === "challenge" && !room.players[this.#seat].accepted) {
      this.agreed = isWaiting && (await this.#accepts(room));
      this.isUnderWay = this.agreed;
    }
    this.agreed ??= true;
    if (isWaiting) this.#host.send({ type: this.agreed ? "ready" : "resign", roomId: this.roomId });
  }

  /** @param {frames.RoomState} room */
  async #accepts(room) {
    try {
      return await wants(this.#host.accept, room);
    } catch (error) {
      console.error("parlor: accept failed, so the challenge is declined:", error);
      return false;
    }
  }

  #dueTurn() {
    const turn = this.#turn;
    const isCaughtUp = this.#received === this.#known && this.#unseen.length === 0;
    return turn && isCaughtUp && !this.#fault && !turn.sent && turn.rejections.length < maxRejections
      ? turn
      : undefined;
  }

  async #answerTurn() {
    const turn = this.#dueTurn();
    if (!turn || !this.#room) return;
    turn.asked = this.#questionFor(turn, this.#room);
    let isThinking = true;
    turn.asked
      .ask(this.#host.choose)
      .then(
        (move) => this.#play(turn, move),
        (error) => this.#giveUp(turn, error),
      )
      .finally(() => {
        isThinking = false;
        this.#changed.notify();
      });
    // Calls for one room never overlap, but a call that never returns does not hold back the result.
    await this.#changed.until(() => !isThinking || this.#hasResult || this.#lost);
  }

  /**
   * @param {OpenTurn} turn
   * @param {frames.RoomState} room
   */
  #questionFor({ shown, own, rejections }, room) {
    return new Question(this.#host.platform, this.#mirror, {
      roomId: this.roomId,
      gameId: this.gameId,
      seat: this.#seat,
      players: this.#players,
      options: room.options,
      phase: shown.phase ?? "",
      clocks: shown.clocks ?? [],
      // These are copies, because a bot may try moves on them, and is asked again after a rejection.
      ...structuredClone({ state: shown.state, private: own.state, legalActions: own.legalActions ?? [] }),
      rejections: [...rejections],
      events: this.#sinceLastTurn.splice(0),
      deadline: this.#host.lastMoment(shown.deadline),
    });
  }

  /**
   * The move is sent even if the deadline has passed: a server that was down gives the turn its time again.
   * @param {OpenTurn} turn
   * @param {frames.Play} move
   */
  #play(turn, move) {
    turn.sent = { ...move, type: "play_action", roomId: this.roomId, turn: turn.sequence, actionId: randomHex(12) };
    if (this.#turn === turn) this.#sendAction();
  }

  /**
   * Resigns, which spares the other players the wait for a timeout, and tells the server why.
   * @param {OpenTurn} turn
   * @param {unknown} error
   */
  #giveUp(turn, error) {
    if (this.#turn !== turn) {
      const wasAborted = error instanceof Error && error.name === "AbortError";
      if (!wasAborted)
        console.error(`parlor: the choosing function failed after its turn in room ${this.roomId}:`, error);
      return;
    }
    console.error(`parlor: the choosing function failed, so the bot resigns in room ${this.roomId}:`, error);
    const cause = `crashed: ${String(error).split("\n")[0]}`.slice(0, 200);
    this.#fault = { kind: "crash", cause, stderr: error instanceof Error ? error.stack?.slice(0, 2048) : undefined };
    this.#sendResignation();
  }
}

/**
 * @param {BotOptions["accept"]} accept
 * @param {frames.RoomState} room
 */
export async function wants(accept, room) {
  return Boolean(typeof accept === "function" ? await accept(room) : accept);
}

/**
 * @param {frames.MatchResult} result
 * @param {string} gameId
 * @param {number} seat
 * @returns {Result}
 */
function resultOf({ state, ...result }, gameId, seat) {
  /** @type {Result["outcome"]} */
  let outcome = "draw";
  if (result.cancelled) outcome = "cancelled";
  else if (result.winnerSeats.includes(seat)) outcome = "win";
  else if (result.winnerSeats.length > 0 || result.forfeitedSeats?.includes(seat)) outcome = "loss";
  return { ...result, gameId, seat, outcome };
}
