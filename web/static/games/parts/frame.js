// What every built-in game has around its drawing: a summary for screen readers, name plates and buttons.

import { classes, html } from "../draw.js";

/** @import { Attributes, Child, Children } from "../draw.js" */
/** @import { Scene } from "../scene.js" */

/** Views that were drawn before, whose last move must not be animated again. */
const drawn = new WeakSet();

/**
 * Builds the root element of a game's drawing, with a summary of the scene for screen readers.
 *
 * @param {Scene} scene
 * @param {(string | false | null | undefined)[]} facts Sentences, without full stops, that sum the scene up.
 * @param {Children} children
 */
export function frame(scene, facts, ...children) {
  const fresh = !drawn.has(scene.view);
  drawn.add(scene.view);
  const waiting = scene.onTurn.map((seat) => nameOf(scene, seat)).join(" and ");
  const summary = [...facts, waiting && `${waiting} to act`].filter(Boolean).join(". ");
  return html(
    "div",
    {
      class: classes("g-game", scene.compact && "g-compact", fresh && "g-fresh"),
      role: scene.compact ? "img" : "group",
      "aria-label": `${summary}.`,
    },
    children,
  );
}

/** @param {Scene} scene */
export function mayAct(scene) {
  return !scene.compact && scene.legal.length > 0;
}

/**
 * @param {Scene} scene
 * @param {number} seat
 */
export function nameOf(scene, seat) {
  return scene.names[seat] || `Seat ${seat + 1}`;
}

/**
 * A seat's name plate, which is lit while the seat is on turn.
 *
 * @param {Scene} scene
 * @param {number} seat
 * @param {{token?: Child, detail?: Child, figure?: Child, won?: boolean}} parts
 */
export function plate(scene, seat, { token, detail, figure, won }) {
  return html(
    "div",
    { class: classes("g-plate", scene.onTurn.includes(seat) && "g-on-turn", won && "g-won") },
    token && html("span", { class: "g-token", "aria-hidden": true }, token),
    html(
      "span",
      { class: "g-who" },
      html("bdi", { class: "g-name" }, nameOf(scene, seat)),
      detail !== undefined && html("span", { class: "g-detail" }, detail),
    ),
    figure !== undefined && html("b", { class: "g-figure" }, figure),
  );
}

/**
 * @param {string} choice
 * @param {Attributes} attributes
 * @param {Children} children
 */
export function button(choice, attributes, ...children) {
  return html("button", { type: "button", class: "g-button", "data-choice": choice, ...attributes }, children);
}

/**
 * A row of controls.
 *
 * @param {Children} controls
 */
export function actions(...controls) {
  return html("div", { class: "g-actions" }, controls);
}

/**
 * Turns a wire name such as `full_house` or `ROCK` into words.
 *
 * @param {string} name
 */
export function words(name) {
  return name.replaceAll("_", " ").toLowerCase();
}

/** @param {string} text */
export function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} amount */
export function signed(amount) {
  return amount > 0 ? `+${amount}` : String(amount).replace("-", "−");
}
