// The graph of who is ahead. Pressing or dragging on it seeks.

import { html, range, svg } from "../games/draw.js";
import { fill } from "../lib/page.js";
import { joined, nameAt } from "../lib/words.js";
import { measuresOf } from "./lead.js";
import { evalText } from "./moves.js";

/** @import { Room } from "../lib/types.js" */
/** @import { Measure } from "./lead.js" */
/** @import { Step, Timeline } from "./timeline.js" */

/** @typedef {{x: number, value: number}[]} Curve Its x runs from 0 to 100. */

/** A longer match is sampled, since the graph is only a few hundred pixels wide. */
const maxSamples = 300;

export class Graph {
  #panel;
  #timeline;
  #seats;
  #measures;
  /** @type {Measure | undefined} */
  #measure;
  /** The visitor's choice of measure, by name. */
  #chosen = "";
  #plotted = 0;
  #index = 0;
  #choice = html("select", { class: "filter", "aria-label": "What the graph shows" });
  #reading = html("p");
  #curves = svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", role: "img" });
  #cursor = html("i");
  #legend = html("p", { class: "graph-legend" });

  /**
   * @param {HTMLElement} panel
   * @param {Timeline} timeline
   * @param {(index: number) => void} seek
   */
  constructor(panel, timeline, seek) {
    this.#panel = panel;
    this.#timeline = timeline;
    this.#seats = range(timeline.room.options.seats);
    this.#measures = measuresOf(timeline.room);
    const plot = html("div", { class: "graph-plot" }, this.#curves, this.#cursor);
    /** @param {PointerEvent} event */
    const seekTo = ({ clientX }) => {
      const { left, width } = plot.getBoundingClientRect();
      seek(Math.round(((clientX - left) / width) * (timeline.steps.length - 1)));
    };
    plot.addEventListener("pointerdown", (event) => {
      plot.setPointerCapture(event.pointerId);
      seekTo(event);
    });
    plot.addEventListener("pointermove", (event) => plot.hasPointerCapture(event.pointerId) && seekTo(event));
    this.#choice.addEventListener("change", () => {
      this.#chosen = this.#choice.value;
      this.#plotted = 0;
      this.show(this.#index);
    });
    panel.replaceChildren(html("header", null, this.#choice, this.#reading), plot, this.#legend);
  }

  /** @param {number} index Of the step on show. */
  show(index) {
    const { steps } = this.#timeline;
    this.#index = index;
    if (this.#plotted !== steps.length) this.#plot();
    this.#panel.hidden = !this.#measure;
    if (!this.#measure || !steps[index]) return;
    this.#cursor.style.setProperty("left", `${(100 * index) / Math.max(1, steps.length - 1)}%`);
    fill(this.#reading, this.#describe(this.#measure, steps[index]));
  }

  #plot() {
    const { steps, room } = this.#timeline;
    this.#plotted = steps.length;
    const count = Math.min(steps.length, maxSamples);
    const samples = range(count).map((i) => {
      const share = i / Math.max(1, count - 1);
      return { x: 100 * share, step: steps[Math.round(share * (steps.length - 1))] };
    });
    const available = this.#measures.filter((measure) =>
      samples.some(({ step }) => this.#figures(measure, step).some((figure) => figure !== undefined)),
    );
    const measure = available.find(({ name }) => name === this.#chosen) ?? available[0];
    this.#measure = measure;
    if (!measure) return;
    fill(this.#choice, ...available.map(({ name }) => new Option(name)));
    this.#choice.value = measure.name;
    this.#choice.disabled = available.length === 1;

    const rows = samples.map(({ x, step }) => ({ x, heights: heightsOf(measure, this.#figures(measure, step)) }));
    const curves = this.#seats.map((seat) =>
      rows.flatMap(({ x, heights }) => (heights[seat] === undefined ? [] : { x, value: heights[seat] })),
    );
    this.#curves.ariaLabel = `${measure.name} over the match`;
    this.#curves.replaceChildren(...draw(curves, measure));
    fill(this.#legend, ...legend(room));
  }

  /**
   * @param {Measure} measure
   * @param {Step} step
   */
  #figures(measure, step) {
    return this.#seats.map((seat) => {
      const figure = measure.of(step, seat);
      return typeof figure === "number" ? figure : undefined;
    });
  }

  /**
   * @param {Measure} measure
   * @param {Step} step
   */
  #describe(measure, step) {
    const figures = this.#figures(measure, step);
    const name = (/** @type {number} */ seat) => nameAt(this.#timeline.room.players, seat);
    if (measure.opinion) {
      return figures
        .flatMap((figure, seat) => (figure === undefined ? [] : `${name(seat)} ${evalText(figure)}`))
        .join(" · ");
    }
    const known = figures.map((figure) => figure ?? 0);
    const best = Math.max(...known);
    const behind = known.filter((figure) => figure < best);
    if (behind.length === 0) return "Level";
    const leaders = this.#seats.filter((seat) => known[seat] === best).map(name);
    return `${joined(leaders)} ${evalText(best - Math.max(...behind))}`;
  }
}

/**
 * Returns how high each seat's curve is. With two seats, up is good for the first and down for the second.
 *
 * @param {Measure} measure
 * @param {(number | undefined)[]} figures
 */
function heightsOf({ opinion }, figures) {
  const [first, second] = figures;
  if (figures.length !== 2) return figures;
  if (opinion) return [first, second && -second];
  if (first === undefined || second === undefined) return [];
  return [Math.max(first - second, 0), Math.min(first - second, 0)];
}

/**
 * @param {Curve[]} curves By seat.
 * @param {Measure} measure
 */
function draw(curves, { opinion }) {
  const duel = curves.length === 2;
  const values = curves.flat().map(({ value }) => value);
  const sizes = values.map(Math.abs).sort((a, b) => a - b);
  // An engine's score for a mate would flatten the rest of the match, so the largest evaluations are cut off.
  const usual = opinion ? 2 * sizes[Math.floor(0.8 * (sizes.length - 1))] : 0;
  const reach = Math.min(usual || Number.POSITIVE_INFINITY, sizes.at(-1) ?? 0) || 1;
  const [low, high] = duel || opinion ? [-reach, reach] : [Math.min(...values), Math.max(...values)];
  /** @param {number} value */
  const y = (value) => (high === low ? 50 : 96 - 92 * Math.min(Math.max((value - low) / (high - low), 0), 1));
  const drawn = curves.map((curve, seat) => {
    const points = curve.map(({ x, value }) => `${x.toFixed(1)},${y(value).toFixed(1)}`).join(" ");
    const area = duel && curve.length > 0 && `${curve[0].x},50 ${points} ${curve.at(-1)?.x},50`;
    return svg("g", { "data-seat": seat }, area && svg("polygon", { points: area }), svg("polyline", { points }));
  });
  return duel ? [...drawn, svg("line", { x2: 100, y1: 50, y2: 50 })] : drawn;
}

/** @param {Room} room */
function legend({ players }) {
  const marks = players.length === 2 ? ["▲", "▼"] : [];
  return players.map(({ seat }) =>
    html(
      "span",
      { "data-seat": seat },
      html("i", { "aria-hidden": true }, marks[seat] ?? "●"),
      html("bdi", null, nameAt(players, seat)),
    ),
  );
}
