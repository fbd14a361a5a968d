// Draws the game on Parlor's site. It knows no rules: it shows the view and offers the legal actions.

import { html } from "/static/games/draw.js";

/** @import { Scene } from "/static/games/scene.js" */

/** @typedef {{goal: number, scores: number[], pot: number, die: number}} View */
/** @typedef {{type: string}} Action */

/** @param {Scene<View, Action>} scene */
export function render({ view, names, onTurn, legal, act }) {
  const { goal, scores = [], pot = 0, die } = view;
  return html(
    "div",
    { class: "g-game" },
    scores.map((score, seat) =>
      html(
        "label",
        { class: "g-actions" },
        html(onTurn.includes(seat) ? "b" : "span", {}, names[seat]),
        html("progress", { max: goal, value: score }),
        `${score} of ${goal}`,
      ),
    ),
    html("p", { class: "g-actions" }, die ? `Rolled ${die}, with ${pot} in the pot` : "No roll yet"),
    html(
      "div",
      { class: "g-actions" },
      legal.map((action) =>
        html("button", { class: "g-button", "data-choice": action.type, onclick: () => act(action) }, action.type),
      ),
    ),
  );
}

/** @param {{action: Action, die?: number}} payload */
export function describe({ action, die }) {
  return die ? `rolled ${die}` : action.type;
}
