// The viewer's own cards, and picking some of them to play.

import { html } from "../draw.js";
import { button } from "./frame.js";

/** @import { Child } from "../draw.js" */

/**
 * @typedef {object} Held
 * @property {string} code
 * @property {string} kind Cards of the same kind are interchangeable in a play.
 * @property {Child} face
 */

/**
 * @typedef {object} Play
 * @property {string[]} kinds One for each card.
 * @property {(codes: string[]) => void} send
 */

/**
 * Lays out a hand. A card can be picked only if it and those already picked are part of one of the plays.
 *
 * @param {Held[]} held
 * @param {Play[]} plays
 * @param {string} verb The label of the button that sends the play.
 * @returns {{cards: Element, controls: Child}}
 */
export function hand(held, plays, verb) {
  const row = html("div", { class: "g-hand", role: "group", "aria-label": "Your hand" });
  if (plays.length === 0) {
    row.append(...held.map(({ face }) => html("span", {}, face)));
    return { cards: row, controls: null };
  }

  /** @type {Held[]} */
  let picked = [];
  let hints = 0;
  const possible = () => plays.filter(({ kinds }) => picked.every((card) => spare(kinds, card.kind) >= 0));
  const complete = () => possible().find(({ kinds }) => kinds.length === picked.length);
  /** @type {(kinds: string[], kind: string) => number} */
  const spare = (kinds, kind) =>
    kinds.filter((each) => each === kind).length - picked.filter((card) => card.kind === kind).length;

  const toggles = held.map((card) => {
    const onclick = () => pick(picked.includes(card) ? picked.filter((each) => each !== card) : [...picked, card]);
    return { card, toggle: button(card.code, { class: null, onclick }, card.face) };
  });
  const send = () => complete()?.send(picked.map(({ code }) => code));
  const submit = button("play", { class: "g-button g-primary", onclick: send }, verb);
  const hint = button("hint", { onclick: () => pick(cardsFor(plays[hints++ % plays.length]?.kinds ?? [])) }, "Suggest");
  const clear = button("clear", { onclick: startOver }, "Clear");

  function startOver() {
    hint.focus();
    pick([]);
  }

  /** @param {string[]} kinds */
  function cardsFor(kinds) {
    return [...new Set(kinds)].flatMap((kind) =>
      held.filter((card) => card.kind === kind).slice(0, kinds.filter((each) => each === kind).length),
    );
  }

  /** @param {Held[]} cards */
  function pick(cards) {
    picked = cards;
    const open = possible();
    for (const { card, toggle } of toggles) {
      toggle.setAttribute("aria-pressed", String(picked.includes(card)));
      toggle.disabled = !picked.includes(card) && !open.some(({ kinds }) => spare(kinds, card.kind) > 0);
    }
    submit.disabled = !complete();
    clear.disabled = picked.length === 0;
  }

  pick([]);
  row.append(...toggles.map(({ toggle }) => toggle));
  return { cards: row, controls: [submit, hint, clear] };
}
