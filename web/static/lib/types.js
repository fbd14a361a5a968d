// The parts of the native protocol that the site reads.

/**
 * @typedef {object} Player
 * @property {string} id
 * @property {string} name
 * @property {number} seat
 * @property {boolean} [accepted]
 * @property {boolean} [ready]
 * @property {boolean} [house]
 * @property {string} [stone]
 * @property {string} [color]
 * @property {string} [role]
 */

/**
 * @typedef {object} Result
 * @property {number[]} winnerSeats
 * @property {number[]} [forfeitedSeats]
 * @property {string} reason
 * @property {boolean} [cancelled]
 * @property {string} [message]
 * @property {number[]} scores
 * @property {{playerId: string, after: number, delta: number}[]} [ratings]
 * @property {string} [seed]
 */

/**
 * @typedef {object} Options
 * @property {number} seats
 * @property {number} turnSec
 * @property {{initialSec: number, incrementSec: number}} [clock]
 * @property {{games?: number, leadBy?: number}} [series]
 * @property {string} [scheduledAt]
 * @property {boolean} rated
 * @property {string} [illegalMove]
 * @property {unknown[]} [opening]
 * @property {boolean} [liveNotes]
 * @property {string} [fen] In chess and xiangqi.
 */

/**
 * An entry of the history.
 *
 * @typedef {object} Match
 * @property {string} roomId
 * @property {string} gameId
 * @property {string} source
 * @property {Options} options
 * @property {Player[]} players
 * @property {Result | null} result
 * @property {string | null} finishedAt
 */

/**
 * @typedef {object} Play
 * @property {"waiting" | "active" | "finished"} status
 * @property {string} [phase] The site keeps it up only before the start, when it may be "betting".
 * @property {number} sequence
 * @property {number} turn
 * @property {number[]} seats Those that have yet to act.
 * @property {string | null} deadline
 * @property {number[]} [clocks]
 * @property {any} state The game's public view.
 * @property {Own} [own] Added by the site, for a visitor who has a seat or takes a seat's point of view.
 * @property {unknown[]} [seatViews] Added by the site from an open record: every seat's own view.
 */

/**
 * A row of a game's rankings.
 *
 * @typedef {object} Standing
 * @property {number} rank
 * @property {string} gameId
 * @property {string} playerId
 * @property {string} name
 * @property {number} rating
 * @property {boolean} provisional
 * @property {number} wins
 * @property {number} draws
 * @property {number} losses
 */

/** @typedef {Match & Play} Room */
/** @typedef {{seat: number, state?: unknown, legalActions?: unknown[]}} Own */
/**
 * @typedef {object} RoomEvent
 * @property {string} type
 * @property {number} sequence
 * @property {string} at
 * @property {boolean} [replay]
 * @property {any} payload
 * @property {Own} [private]
 * @property {(Own | null)[]} [secrets] Added by the site from an open record: the private part of every seat.
 * @property {string} [note]
 * @property {number} [eval]
 * @property {boolean} [noteDropped]
 */
/** @typedef {{rooms: Room[], total: number, more: boolean, queues: {gameId: string, waiting: number}[]}} Lobby */

export {};
