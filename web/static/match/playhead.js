// Which step of a timeline is on show, and moving on from it at a pace that can be watched.

/** @import { Step, Timeline } from "./timeline.js" */

export class Playhead {
  /** -1 until the timeline has a step. */
  index = -1;
  /** Whether it moves on by itself. It stops at the result. */
  playing = false;
  /** How long an ordinary step stays on show. */
  paceMs;

  #timeline;
  #catchUpMs;
  #onMove;
  #timer = 0;

  /**
   * @param {Timeline} timeline
   * @param {object} settings
   * @param {number} settings.paceMs
   * @param {number} [settings.catchUpMs] A step is shown for no longer than this divided by the number that wait.
   * @param {() => void} settings.onMove
   */
  constructor(timeline, { paceMs, catchUpMs = Number.POSITIVE_INFINITY, onMove }) {
    this.#timeline = timeline;
    this.paceMs = paceMs;
    this.#catchUpMs = catchUpMs;
    this.#onMove = onMove;
  }

  /** @returns {Step | undefined} */
  get step() {
    return this.#timeline.steps[this.index];
  }

  get lastIndex() {
    return this.#timeline.steps.length - 1;
  }

  get atEnd() {
    return this.index === this.lastIndex;
  }

  /**
   * Shows the step with that index, or the nearest one.
   *
   * @param {number} index
   * @param {boolean} [playOn]
   */
  seek(index, playOn = false) {
    this.stop();
    this.index = Math.min(Math.max(index, 0), this.lastIndex);
    const { step } = this;
    this.playing = playOn && !step?.room.result;
    if (step && this.playing) {
      const wait = Math.min(this.paceMs * step.dwell, this.#catchUpMs / (this.lastIndex - this.index + 1));
      this.#timer = window.setTimeout(() => {
        this.#timer = 0;
        if (!this.atEnd) this.seek(this.index + 1, true);
      }, wait);
    }
    this.#onMove();
  }

  /** Takes note that the timeline may have grown. */
  refresh() {
    if (this.playing && !this.#timer && !this.atEnd) this.seek(this.index + 1, true);
    else this.#onMove();
  }

  stop() {
    clearTimeout(this.#timer);
    this.#timer = 0;
    this.playing = false;
  }
}
