// The buttons, keys and slider that move through a match.

import { byId, fill, typed } from "../lib/page.js";

/** @import { Playhead } from "./playhead.js" */
/** @import { Timeline } from "./timeline.js" */

export class Transport {
  #timeline;
  #playhead;
  #live;
  #slider = typed("slider", HTMLInputElement);

  /**
   * @param {Timeline} timeline
   * @param {Playhead} playhead
   * @param {boolean} live A live match has no autoplay, and is followed again from its last step.
   */
  constructor(timeline, playhead, live) {
    this.#timeline = timeline;
    this.#playhead = playhead;
    this.#live = live;
    const controls = [
      { id: "first", key: "Home", run: () => this.go(0) },
      { id: "back", key: "ArrowLeft", run: () => this.go(playhead.index - 1) },
      { id: "forward", key: "ArrowRight", run: () => this.go(playhead.index + 1) },
      { id: "last", key: "End", run: () => this.go(playhead.lastIndex) },
      ...(live ? [] : [{ id: "autoplay", key: " ", run: () => this.#toggleAutoplay() }]),
    ];
    for (const { id, run } of controls) byId(id).addEventListener("click", run);
    document.addEventListener("keydown", (event) => {
      const control = controls.find(({ key }) => key === event.key);
      if (!control || !isForThePage(event)) return;
      event.preventDefault();
      control.run();
    });
    this.#slider.addEventListener("input", () => this.go(this.#slider.valueAsNumber));
    byId("autoplay").hidden = byId("speed").hidden = live;
    const normalPaceMs = playhead.paceMs;
    byId("speed").addEventListener("change", () => {
      playhead.paceMs = normalPaceMs / Number(typed("speed", HTMLSelectElement).value);
    });
  }

  /** @param {number} index */
  go(index) {
    this.#playhead.seek(index, this.#live && Math.max(index, 0) >= this.#playhead.lastIndex);
  }

  show() {
    const { index, lastIndex, step, playing, atEnd } = this.#playhead;
    const { moves } = this.#timeline;
    this.#slider.max = String(Math.max(lastIndex, 0));
    this.#slider.value = String(index);
    this.#slider.ariaValueText = `Move ${step?.move ?? 0} of ${moves}`;
    fill(byId("position"), `${step?.move ?? 0} / ${moves}`);
    byId("autoplay").ariaPressed = String(playing);
    byId("last").classList.toggle("primary", this.#live && !playing && !atEnd);
  }

  #toggleAutoplay() {
    const playhead = this.#playhead;
    if (playhead.playing) playhead.seek(playhead.index);
    else playhead.seek(playhead.atEnd ? 0 : playhead.index + 1, true);
  }
}

/**
 * Reports whether a key is meant for the page, and not for the browser or the control that has the focus.
 *
 * @param {KeyboardEvent} event
 */
export function isForThePage({ key, altKey, ctrlKey, metaKey }) {
  const fields = "select, textarea, input:not(#slider)";
  const hasOwnUse = document.activeElement?.matches(key === " " ? `button, summary, ${fields}` : fields);
  return !(hasOwnUse || altKey || ctrlKey || metaKey);
}
