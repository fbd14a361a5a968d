// What parlor view gives the page of a run. An infinite number is null.

/**
 * @typedef {object} Standing
 * @property {string} name
 * @property {number} rank
 * @property {number} wins
 * @property {number} draws
 * @property {number} losses
 * @property {number} score
 * @property {number | null} elo
 * @property {number | null} eloLow
 * @property {number | null} eloHigh
 * @property {number} [meanScore]
 * @property {number | null} [meanScoreLow]
 * @property {number | null} [meanScoreHigh]
 * @property {number} faults
 * @property {{points: number, matches: number}[]} against By the opponent's index.
 */

/**
 * @typedef {object} RunMatch
 * @property {number} number
 * @property {string} roomId
 * @property {number[]} bots The index of the bot in each seat.
 * @property {number[]} winnerSeats
 * @property {number[]} [forfeitedSeats]
 * @property {number[]} scores
 * @property {string} reason
 * @property {{seat: number, kind: string, cause: string, stderr?: string[]}[]} [faults]
 */

/**
 * @typedef {object} Run
 * @property {{gameId: string, matches: number, distinctGames: number, bots: Standing[], warnings?: string[]}} report
 * @property {string} [conclusion]
 * @property {RunMatch[]} matches
 * @property {string[]} playerIds By the bot's index.
 * @property {number | null} bot The index of the bot that the page is about, if it is about one.
 */

export {};
