// Ways to wait.

const firstDelayMs = 50;
const longestDelayMs = 2000;

/** Jittered delays that grow. The longest is short, because a turn's clock may be running. */
export class Backoff {
  #delayMs = firstDelayMs;

  next() {
    const delayMs = this.#delayMs;
    this.#delayMs = Math.min(2 * delayMs, longestDelayMs);
    return delayMs * (0.5 + Math.random());
  }

  reset() {
    this.#delayMs = firstDelayMs;
  }
}

/** @param {number} ms */
export function sleep(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** Lets code wait for a condition that other code brings about. */
export class Condition {
  /** @type {(() => void)[]} */
  #waiting = [];

  /** Has every waiter check its condition again. */
  notify() {
    for (const wake of this.#waiting.splice(0)) wake();
  }

  /** @param {() => unknown} holds */
  async until(holds) {
    while (!holds()) await new Promise((resolve) => this.#waiting.push(() => resolve(undefined)));
  }
}

/** Timers that can all be stopped at once, so that none keeps a program running. */
export class Timers {
  /** @type {Set<ReturnType<typeof setTimeout>>} */
  #pending = new Set();
  #isStopped = false;

  /**
   * @param {number} ms
   * @param {() => void} action
   */
  after(ms, action) {
    if (this.#isStopped) return;
    const timer = setTimeout(() => {
      this.#pending.delete(timer);
      action();
    }, ms);
    this.#pending.add(timer);
  }

  stop() {
    this.#isStopped = true;
    for (const timer of this.#pending) clearTimeout(timer);
  }
}
