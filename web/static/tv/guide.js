// Decides what the TV shows next.

import { load, path } from "../lib/api.js";
import { now } from "../lib/time.js";

/** @import { Match, Standing } from "../lib/types.js" */

/** The kinds of match, from the most worth watching to the least. */
export const tiers = { moving: 0, justEnded: 1, exhibition: 2, rerun: 3, idle: 4 };

/** Bots can finish a match between two looks at the tables, so one that ended this lately is still news. */
const newsMs = 120_000;
const ratingsKeptMs = 60_000;
const startingRating = 1500;

/** @typedef {{match: Match, tier: number, ratings: Map<string, Standing>}} Listing */

export class Guide {
  #gameId;
  /** @type {Map<string, number>} When each match was last shown. */
  #shownAt = new Map();
  /** @type {Map<string, {at: number, ratings: Promise<Map<string, Standing>>}>} */
  #ratingsByGame = new Map();

  /** @param {string} gameId Empty for all games. */
  constructor(gameId) {
    this.#gameId = gameId;
  }

  /**
   * Lists what could be shown, the best first. A match that has been shown comes after all that have not.
   *
   * @returns {Promise<Listing[]>}
   */
  async listings() {
    const [{ moving, idle }, { matches }] = await Promise.all([
      load(path`/api/tables?gameId=${this.#gameId}&limit=20`),
      load(path`/api/history?gameId=${this.#gameId}&exhibitions=false&limit=20`),
    ]);
    /** @type {(match: Match, tier: number) => Promise<Listing>} */
    const listing = async (match, tier) => ({ match, tier, ratings: await this.#ratings(match.gameId) });
    /** @type {Listing[]} */
    const all = await Promise.all([
      ...moving.map((/** @type {Match} */ room) =>
        listing(room, room.source === "demo" ? tiers.exhibition : tiers.moving),
      ),
      ...matches.filter(wasPlayed).map((/** @type {Match} */ match) => listing(match, tierOfFinished(match))),
      ...idle.map((/** @type {Match} */ room) => listing(room, tiers.idle)),
    ]);
    const shownAt = (/** @type {Listing} */ { match }) => this.#shownAt.get(match.roomId) ?? 0;
    return all.sort((a, b) => shownAt(a) - shownAt(b) || a.tier - b.tier || strength(b) - strength(a));
  }

  /** @param {Listing} listing */
  markShown({ match }) {
    this.#shownAt.set(match.roomId, Date.now());
  }

  /** @param {Listing} listing */
  markUnshown({ match }) {
    this.#shownAt.delete(match.roomId);
  }

  /** @param {Listing} listing */
  isNew({ match }) {
    return !this.#shownAt.has(match.roomId);
  }

  /** @param {string} gameId */
  #ratings(gameId) {
    const kept = this.#ratingsByGame.get(gameId);
    if (kept && Date.now() - kept.at < ratingsKeptMs) return kept.ratings;
    const ratings = load(path`/api/leaderboard?gameId=${gameId}&limit=200`).then(
      (/** @type {{players: Standing[]}} */ { players }) => new Map(players.map((row) => [row.playerId, row])),
    );
    this.#ratingsByGame.set(gameId, { at: Date.now(), ratings });
    return ratings;
  }
}

/** @param {{result: {cancelled?: boolean}, players: {moves: number}[]}} match */
function wasPlayed({ result, players }) {
  return !result.cancelled && players.some((player) => player.moves > 0);
}

/** @param {Match} match */
function tierOfFinished({ finishedAt }) {
  return now() - Date.parse(finishedAt ?? "") < newsMs ? tiers.justEnded : tiers.rerun;
}

/**
 * Returns the mean rating of a match's players. A house bot counts as 0, so that practice comes after contests.
 *
 * @param {Listing} listing
 */
function strength({ match: { players }, ratings }) {
  const each = players.map(({ id, house }) => (house ? 0 : (ratings.get(id)?.rating ?? startingRating)));
  return each.reduce((sum, rating) => sum + rating) / each.length;
}
