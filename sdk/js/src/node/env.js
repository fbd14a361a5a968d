// A local game to search and train in. index.d.ts describes it.

/** @import { EnvOptions, GameResult } from "../index.js" */
/** @import { FollowingEnv } from "../platform.js" */
/** @import { Simulator } from "./simulator.js" */
import { simulatorFor } from "./simulator.js";

/** @typedef {{ seats: number[], phase?: string, legalActions: unknown[][], result: GameResult | null }} Position */

/** @type {FinalizationRegistry<() => void>} */
const forgotten = new FinalizationRegistry((drop) => drop());

/**
 * It is made outside the class, so that it holds no reference to the Env.
 * @param {Simulator} simulator
 * @param {number} env
 */
function dropperOf(simulator, env) {
  return () => simulator.ask({ op: "drop", env }).catch(() => {}); // if that fails, the game is gone already
}

/** @implements {FollowingEnv} */
export class Env {
  #simulator;
  #number;
  #position;

  /**
   * @param {Simulator} simulator
   * @param {number} number
   * @param {Position} position
   */
  constructor(simulator, number, position) {
    if (!position) throw new TypeError('start a game with "await Env.start(game)"');
    this.#simulator = simulator;
    this.#number = number;
    this.#position = position;
    forgotten.register(this, dropperOf(simulator, number), this);
  }

  /**
   * @param {string} gameId
   * @param {EnvOptions} [settings]
   */
  static async start(gameId, { seed, options, players, plugins } = {}) {
    const simulator = simulatorFor(plugins);
    const env = simulator.nextNumber();
    const position = await simulator.ask({ op: "start", env, legal: true, gameId, seed, options, players });
    return new Env(simulator, env, position);
  }

  get seats() {
    return [...this.#position.seats];
  }

  get phase() {
    return this.#position.phase ?? "";
  }

  get result() {
    return this.#position.result;
  }

  /** @param {number} seat */
  legalActions(seat) {
    const { seats, legalActions } = this.#position;
    return [...(legalActions[seats.indexOf(seat)] ?? [])];
  }

  /** @type {FollowingEnv["step"]} */
  async step(seat, action) {
    this.#position = await this.#ask("step", { seat, action, legal: true });
  }

  /** @type {FollowingEnv["follow"]} */
  async follow(events, state) {
    this.#position = await this.#ask("follow", { events, state, legal: true });
  }

  /** @type {FollowingEnv["view"]} */
  async view(seat) {
    return (await this.#ask("view", { seat })).view;
  }

  /** @type {FollowingEnv["text"]} */
  async text(seat) {
    return (await this.#ask("text", { seat })).text;
  }

  /** @type {FollowingEnv["playout"]} */
  playout(n, { seed } = {}) {
    return this.#ask("playout", { n, seed });
  }

  /** @returns {Promise<Env>} */
  async clone() {
    const as = this.#simulator.nextNumber();
    return new Env(this.#simulator, as, await this.#ask("clone", { as, legal: true }));
  }

  close() {
    const wasOpen = forgotten.unregister(this);
    if (wasOpen) dropperOf(this.#simulator, this.#number)();
  }

  /**
   * @param {string} op
   * @param {object} fields
   */
  #ask(op, fields) {
    return this.#simulator.ask({ op, env: this.#number, ...fields });
  }
}
