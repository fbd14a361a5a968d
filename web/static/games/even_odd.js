import { classes, html, range, svg } from "./draw.js";
import { cardBack, cardPlace } from "./parts/cards.js";
import { actions, button, capital, counted, frame, mayAct, nameOf, plate } from "./parts/frame.js";
import { seatViewOf, table, tag } from "./parts/table.js";

/** @import { Scene } from "./scene.js" */

/**
 * @typedef {object} View
 * @property {string} phase
 * @property {boolean[]} chosen
 * @property {number[]} misses
 * @property {(string | null)[] | null} choices
 * @property {number | null} drawnNumber
 * @property {string | null} numberParity
 */
/** @typedef {Scene<View, {choice: string}, {choice: string | null}>} Duel */

/** @param {Duel} scene */
export function render(scene) {
  const { drawnNumber, numberParity, choices } = scene.view;
  const verdict = drawnNumber ? `${drawnNumber} is ${numberParity}` : "Even or odd?";
  const numbers = range(10).map((i) => html("span", { class: i + 1 === drawnNumber && "g-best" }, i + 1));
  return frame(
    scene,
    [verdict, ...(choices ?? []).map((choice, seat) => `${nameOf(scene, seat)} chose ${choice ?? "nothing"}`)],
    table(
      "duel g-parity",
      html("div", { class: "g-heading" }, die(drawnNumber), tag(verdict, !!drawnNumber)),
      [0, 1].map((seat) => corner(scene, seat)),
      html("div", { class: "g-numbers", "aria-hidden": true }, numbers),
    ),
    mayAct(scene) &&
      actions(
        scene.legal.map((action) => {
          const attributes = { class: "g-button g-large", onclick: () => scene.act(action) };
          return button(action.choice, attributes, dots(action.choice), capital(action.choice));
        }),
      ),
  );
}

/**
 * @param {Duel} scene
 * @param {number} seat
 */
function corner(scene, seat) {
  const { phase, chosen, misses, choices, numberParity } = scene.view;
  const choice = choices?.[seat] ?? seatViewOf(scene, seat)?.choice;
  const hidden = chosen?.[seat] ? cardBack() : cardPlace();
  const face = choice && html("span", { class: "g-card g-choice" }, dots(choice), html("b", {}, capital(choice)));
  const right = !!choice && choice === numberParity;
  const waiting = misses?.[seat]
    ? `Missed ${counted(misses[seat], "call")}`
    : phase === "choose"
      ? "Choosing…"
      : "Waiting";
  const detail = numberParity ? (right ? "Right" : "Wrong") : chosen?.[seat] ? "Locked in" : waiting;
  return html(
    "div",
    { class: `g-corner g-team-${seat}` },
    html("div", { class: classes(numberParity && "g-laid", numberParity && !right && "g-beaten") }, face || hidden),
    plate(scene, seat, { detail, won: right && choices?.[1 - seat] !== choice }),
  );
}

/**
 * Draws the icon of a choice: four dots for even, and three for odd.
 *
 * @param {string} choice
 */
function dots(choice) {
  const d = choice === "even" ? "M7 7h0M17 7h0M7 17h0M17 17h0" : "M12 7.5h0M7 16.5h0M17 16.5h0";
  return svg("svg", { class: `g-dots g-${choice}`, viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d }));
}

/**
 * A ten-sided die.
 *
 * @param {number | null | undefined} number
 */
function die(number) {
  const facets = {
    "#d9a233": "M50 3L4 44L6 62L22 63z",
    "#bd831c": "M50 3L96 44L94 62L78 63z",
    "#a36c12": "M6 62L50 97V79L22 63z",
    "#85560c": "M94 62L50 97V79L78 63z",
    "#ffdb7a": "M50 3L78 63L50 79L22 63z",
  };
  return svg(
    "svg",
    { class: classes("g-die", !!number && "g-rolled"), viewBox: "0 0 100 100", "aria-hidden": true },
    Object.entries(facets).map(([fill, d]) => svg("path", { fill, d })),
    svg("text", { x: 50, y: 62 }, number ?? "?"),
  );
}
