import type { Event, MatchResult, Options, Error as Rejection, Player, RoomState } from "./frames.js";

/** A value whose shape the game decides: a view or an action. */
export type GameValue = any;

/**
 * Returns the action to play. Calls for one room never overlap, and calls for different rooms may.
 * If it throws, its stack is logged and the bot resigns that match.
 */
export type Choose = (turn: Turn) => object | Promise<object>;

/** What a seat knows when it must act. */
export interface Turn {
  readonly roomId: string;
  readonly gameId: string;
  readonly seat: number;
  readonly players: Player[];
  readonly options: Options;
  readonly phase: string;
  /** The seconds that each seat had as the turn began, if the room has clocks. */
  readonly clocks: number[];
  /** The game's public view. */
  readonly state: GameValue;
  /** The seat's own view. In a game without secrets it equals `state`. */
  readonly private: GameValue;
  /** Actions to return as they are. It is empty only if the game cannot know them, as when revealing in RPS. */
  readonly legalActions: GameValue[];
  /** Why earlier answers to this turn were refused. */
  readonly rejections: Rejection[];
  /** All that the seat has seen since the function was last called for this room. */
  readonly events: Event[];
  /** The last `Date.now()` at which to answer, corrected for the server's clock and the link's delay. */
  readonly deadline: number;
  /** The seconds until the deadline. It is 0 once the turn has ended. */
  readonly timeLeftSec: number;
  /** It is aborted when the turn ends. */
  readonly signal: AbortSignal;
  /**
   * Adds a line to the note that goes with this move, and sets how good the position is for the mover.
   * The note is cut at 4 KiB. An eval that is not finite is left out.
   */
  note(text: string, remarks?: { eval?: number }): void;
  /** Returns a local game at this position. It fails with CANNOT_SIMULATE if the game has secrets or randomness. */
  simulate(options?: { plugins?: string }): Promise<Env>;
}

/** How a game ended. `scores` is indexed by seat, and `winnerSeats` is empty in a draw. */
export interface GameResult {
  reason: string;
  winnerSeats: number[];
  scores: number[];
  forfeitedSeats?: number[];
  extra?: GameValue;
}

/** How a match on a server ended, for the bot that sat in `seat`. The final view is left out. */
export interface Result extends MatchResult {
  gameId: string;
  seat: number;
  outcome: "win" | "draw" | "loss" | "cancelled";
}

export interface LinkOptions {
  /** The default is PARLOR_SERVER, or else http://127.0.0.1:3000. */
  server?: string;
  /** The seconds between pings. The default is 5. */
  heartbeat?: number;
}

export interface BotOptions extends LinkOptions {
  /** It is registered on first use. With neither a name nor a key, PARLOR_KEY and PARLOR_NAME are read. */
  name?: string;
  /** An API key or a token that you already have. It is not saved. */
  key?: string;
  /** Where Node keeps keys. The default is that of `parlor bot`. A browser keeps them in its own storage. */
  keyDir?: string;
  /** Whether to play a challenge from another player. The default declines them all. */
  accept?: boolean | ((room: RoomState) => boolean | Promise<boolean>);
  /** It gets each event of each room, once and in order. */
  onEvent?: (event: Event) => unknown;
}

/** Opponents come from `against`, `league` or `accept`, whichever is first given, or else from the game's queue. */
export interface PlayOptions extends BotOptions {
  game?: string;
  /** Players to challenge, such as "house:random". */
  against?: string | string[];
  /** The options of the rooms that `against` makes. */
  options?: Record<string, unknown>;
  /** The id of a league to join, and to play until it ends. */
  league?: string;
  /** How many to play. The default is 1, or no end for a bot that only accepts. */
  matches?: number;
}

/**
 * Plays matches, and returns their results.
 *
 * Under `parlor match` or `parlor bot --exec`, the runner finds the matches. Only `choose` and `onEvent` are used
 * then, and the program exits when the runner has finished with it.
 */
export function play(choose: Choose, options?: PlayOptions): Promise<Result[]>;

export interface ConnectOptions extends BotOptions {
  /** If it has any ids, the player's rooms of other games are left alone. */
  games?: string[];
}

/**
 * Opens a session. It fails if the server cannot be reached now. Later it reconnects for as long as it takes, unless
 * the key is refused.
 */
export function connect(choose: Choose, options?: ConnectOptions): Promise<Session>;

/**
 * Plays every room that the player is given, over one socket. Its methods find it more matches, and may run at once.
 * If the key is revoked, they all fail with that error.
 */
export interface Session {
  readonly playerId: string;
  /** The matches that this session has played, in the order in which they ended. */
  readonly results: Result[];
  /**
   * Makes a room, plays its match and returns the result. `against` holds ids or names, and a house bot that is named
   * last fills the table. The bot takes `seat`, counted round the table, and the others follow it in order.
   *
   * It retries while the server is down or busy. If it cannot tell whether the room was made, it fails, and a room
   * that was made is still played.
   */
  challenge(
    game: string,
    against: string | string[],
    terms?: { seat?: number; options?: Record<string, unknown> },
  ): Promise<Result>;
  /**
   * Waits in a game's queue, plays the match and returns its result. If the player already has a match from that
   * queue, as after a restart, it plays that one. Aborting the signal leaves the queue.
   */
  queue(game: string, options?: { signal?: AbortSignal }): Promise<Result>;
  /** Joins a league, plays until it ends, and returns the results of the matches played in it. */
  joinLeague(leagueId: string): Promise<Result[]>;
  /** Plays on until the session has finished that many matches, cancelled ones aside. With no number, for ever. */
  wait(matches?: number): Promise<void>;
  /** Waits for the matches that are under way. */
  finish(): Promise<void>;
  /** Makes one request to a REST route as this player, and returns the answer's data. It does not retry. */
  call(method: string, path: string, body?: unknown): Promise<any>;
  /** Unfinished matches go on with their clocks running, and the player's next session takes them up. */
  close(): void;
}

/**
 * Yields a room's public events after the sequence `since`, once each and in order, up to its result.
 * It needs no player, and reconnects by itself.
 */
export function watch(roomId: string, options?: LinkOptions & { since?: number; views?: boolean }): AsyncGenerator<Event, void>;

export interface EnvOptions {
  /** The same seed gives the same deals and playouts. */
  seed?: number;
  /** The options of a room. */
  options?: object;
  /** Ids, by seat. */
  players?: string[];
  /** A folder of games to add. */
  plugins?: string;
}

/** The sum of some random games. Its lists are indexed by seat. */
export interface Playouts {
  games: number;
  wins: number[];
  draws: number;
  meanScores: number[];
}

/**
 * One game, run by the parlor binary under a server's rules, but with no clocks and no pauses. It needs Node.
 *
 * Calls that are made together, as in `Promise.all`, travel as one batch. A refusal, such as that of an illegal action,
 * is a `ParlorError` and changes nothing. An Env is freed by `close`, or some time after nothing refers to it.
 */
export class Env {
  private constructor();
  /** The binary is PARLOR_BIN, or else `parlor` on the PATH. */
  static start(game: string, options?: EnvOptions): Promise<Env>;
  /** The seats that are on turn: several in a simultaneous turn, and none once the game is over. */
  readonly seats: number[];
  /** The kind of turn, such as "move". It is empty once the game is over. */
  readonly phase: string;
  /** How the game ended, or null while it goes on. */
  readonly result: GameResult | null;
  /** Returns the actions that a seat may play, or none if it is not on turn. */
  legalActions(seat: number): GameValue[];
  /** Plays an action: an object, or a string in the game's notation, such as "e4". */
  step(seat: number, action: object | string): Promise<void>;
  /** Returns a seat's own view, which is `turn.private`; with no seat, the public one, which is `turn.state`. */
  view(seat?: number): Promise<GameValue>;
  /** Describes all that a seat may see, in plain text. With no seat, it describes what a spectator sees. */
  text(seat?: number): Promise<string>;
  /** Plays n games of random moves from this position, inside the binary. This Env does not move. */
  playout(n: number, options?: { seed?: number }): Promise<Playouts>;
  /** Returns an independent copy, with the same hidden cards and the same deals to come. */
  clone(): Promise<Env>;
  /** Frees the game. Its clones live on. */
  close(): void;
}

/** A refusal or a failure. Compare its `code`, since messages may change. */
export class ParlorError extends Error {
  constructor(code: string, message: string, details?: Record<string, unknown>);
  code: string;
  details: Record<string, unknown>;
}
