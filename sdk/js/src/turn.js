// What a bot is told when it must act, and what it answers.

/** @import { Event, Play } from "./frames.js" */
/** @import { BotOptions, Turn } from "./index.js" */
/** @import { FollowingEnv, Platform } from "./platform.js" */

/** @typedef {Omit<Turn, "timeLeftSec" | "signal" | "note" | "simulate">} TurnFields */

const maxNoteBytes = 4096;

/** A room's moves, and a local game that follows them once a bot asks for one. */
export class Mirror {
  /** @type {object[]} */
  moves = [];
  /** @type {Promise<{ env: FollowingEnv, followed: number } | undefined>} */
  #latest = Promise.resolve(undefined);

  /** @param {Event} event */
  record({ type, sequence, payload }) {
    if (!["action_applied", "action_rejected", "turn_timed_out"].includes(type)) return;
    const { seat, seats, action } = /** @type {Record<string, unknown>} */ (payload);
    this.moves.push({ type, sequence, payload: { seat, seats, action } });
  }

  /**
   * Returns a new Env after that many of the moves, which must lead to the given public view.
   * @param {number} count
   * @param {unknown} state
   * @param {() => Promise<FollowingEnv>} start
   */
  async envAfter(count, state, start) {
    const advanced = this.#latest.then(async (latest) => {
      const { env, followed } = latest && latest.followed <= count ? latest : { env: await start(), followed: 0 };
      await env.follow(this.moves.slice(followed, count), state);
      return { env, copy: await env.clone() };
    });
    // An Env that fails to follow is not used again.
    this.#latest = advanced.then(
      ({ env }) => ({ env, followed: count }),
      () => undefined,
    );
    return (await advanced).copy;
  }
}

/** One call of the choosing function. */
export class Question {
  #ended = new AbortController();
  /** @type {Pick<Play, "note" | "eval">} */
  #remarks = {};

  /**
   * @param {Platform} platform
   * @param {Mirror} mirror
   * @param {TurnFields} fields
   */
  constructor(platform, mirror, fields) {
    const { gameId, options, players } = fields;
    const moveCount = mirror.moves.length;
    const stateJson = JSON.stringify(fields.state); // a bot may try moves on its own copy of the board
    const ids = players.map((player) => player.id);
    /** @type {Turn & { deadline: number }} */
    this.turn = {
      ...fields,
      signal: this.#ended.signal,
      get timeLeftSec() {
        return Math.max(0, this.deadline - Date.now()) / 1000;
      },
      note: (text, remarks) => this.#note(text, remarks?.eval),
      simulate: ({ plugins } = {}) =>
        mirror.envAfter(moveCount, JSON.parse(stateJson), () =>
          platform.startEnv(gameId, { options, players: ids, plugins }),
        ),
    };
  }

  /**
   * Returns the fields of the bot's move, or throws if it gives no action.
   * @param {(turn: Turn) => unknown} choose
   * @returns {Promise<Play>}
   */
  async ask(choose) {
    const action = await choose(this.turn);
    const json = JSON.stringify(action);
    if (!json?.startsWith("{")) {
      const example = suchAs(this.turn.legalActions);
      throw new TypeError(`the choosing function must return an action, which is an object${example}, not ${json}`);
    }
    return { ...this.#remarks, action: JSON.parse(json) }; // a copy, since it may have to be sent again later
  }

  end() {
    this.turn.deadline = Math.min(this.turn.deadline, Date.now());
    this.#ended.abort();
  }

  /**
   * @param {string} text
   * @param {number} [evaluation]
   */
  #note(text, evaluation) {
    if (text) {
      const whole = this.#remarks.note ? `${this.#remarks.note}\n${text}` : String(text);
      const { read } = new TextEncoder().encodeInto(whole, new Uint8Array(maxNoteBytes));
      this.#remarks.note = whole.slice(0, read);
    }
    if (Number.isFinite(evaluation)) this.#remarks.eval = evaluation;
  }
}

/**
 * Returns the end of a sentence that gives an example of an action, if there is one.
 * @param {unknown[]} legalActions
 */
export function suchAs([first]) {
  return first ? `, such as ${JSON.stringify(first)}` : "";
}

/**
 * Passes an event to the bot. A failure there need not cost the match.
 * @param {BotOptions["onEvent"]} onEvent
 * @param {Event} event
 */
export async function tell(onEvent, event) {
  try {
    await onEvent?.(event);
  } catch (error) {
    console.error("parlor: onEvent failed; play goes on:", error);
  }
}
