import { classes, html, range } from "./draw.js";
import { card, cardBack, cardName, cardPlace } from "./parts/cards.js";
import { chips } from "./parts/chips.js";
import { actions, button, capital, frame, mayAct, plate, signed, words } from "./parts/frame.js";
import { fan, seatAt, seatViewOf, table, tag } from "./parts/table.js";

/** @import { Scene } from "./scene.js" */

/** @typedef {{type: string, amount?: number}} Action */
/** @typedef {{seat: number, amount: number}} Payment */

/**
 * @typedef {object} Outcome
 * @property {number} handNumber
 * @property {string[]} community
 * @property {{seat: number, cards: string[], category: string}[]} shown
 * @property {number[]} net
 * @property {{winners: Payment[]}[]} pots
 * @property {Payment | null} returned
 */

/**
 * @typedef {object} View
 * @property {string} phase
 * @property {number} handNumber
 * @property {number} hands
 * @property {number} smallBlind
 * @property {number} bigBlind
 * @property {number} button
 * @property {string[]} community
 * @property {number} pot
 * @property {number} currentBet
 * @property {number[]} stacks
 * @property {number[]} bets
 * @property {string[]} statuses
 * @property {(Action & {seat: number}) | null} lastAction
 * @property {Outcome | null} lastHand
 */
/** @typedef {Scene<View, Action, {hand: string[], toCall: number, range: {min: number, max: number} | null}>} Table */

/** @param {Table} scene */
export function render(scene) {
  const { community = [], pot = 0, phase, handNumber, hands, smallBlind, bigBlind, stacks } = scene.view;
  const progress = phase ? `Hand ${handNumber} of ${hands}` : "Waiting for the deal";
  const count = stacks?.length ?? Math.max(scene.names.length, 2);
  // Seats run clockwise from the viewer. With five or six, the viewer's two neighbours also sit on the near side.
  const seats = range(count).map((offset) => place(scene, seatAt(scene, offset, count)));
  const [near, far] = count > 4 ? [[seats[1], seats[0], seats.at(-1)], seats.slice(2, -1)] : [seats[0], seats.slice(1)];
  const board = range(5).map((i) => (community[i] ? card(community[i]) : cardPlace()));
  return frame(
    scene,
    ["Texas hold'em", progress, phase && `Pot ${pot}`, community.map(cardName).join(", ")],
    table(
      "holdem",
      html("div", { class: "g-far" }, far),
      html(
        "div",
        { class: "g-middle" },
        fan(board, "g-spread"),
        html(
          "div",
          { class: "g-pot" },
          pot > 0 && !settled(scene.view) && chips(pot, "Pot"),
          html("span", {}, progress, phase && !scene.compact && ` · Blinds ${smallBlind}/${bigBlind}`),
        ),
      ),
      html("div", { class: "g-near" }, near),
    ),
    mayAct(scene) && controls(scene),
  );
}

/**
 * The outcome of the hand on the table, once it has one.
 *
 * @param {Partial<View>} view
 */
function settled({ lastHand, handNumber }) {
  return lastHand?.handNumber === handNumber ? lastHand : null;
}

/**
 * @param {Table} scene
 * @param {number} seat
 */
function place(scene, seat) {
  const { statuses, stacks, bets, lastAction } = scene.view;
  const status = statuses?.[seat] ?? "out";
  const outcome = settled(scene.view);
  const shown = outcome?.shown.find((each) => each.seat === seat);
  const known = shown?.cards ?? seatViewOf(scene, seat)?.hand;
  const playing = status === "active" || status === "all_in";
  const cards = known?.length ? known.map(card) : range(2).map(playing ? cardBack : cardPlace);
  const [bet, net] = [outcome ? 0 : (bets?.[seat] ?? 0), outcome?.net[seat] ?? 0];
  const note = shown?.category ?? (status === "active" ? "" : statuses?.[seat]);
  const checked = !outcome && playing && lastAction?.seat === seat && lastAction.type === "check";
  return html(
    "div",
    { class: classes("g-seat", !playing && !shown && "g-folded") },
    plate(scene, seat, {
      detail: [html("b", {}, stacks?.[seat] ?? "–"), note && !scene.compact && ` ${words(note)}`],
      won: scene.view.phase === "finished" ? stacks?.[seat] === Math.max(...(stacks ?? [])) : net > 0,
    }),
    html(
      "div",
      { class: "g-hole" },
      fan(cards),
      seat === scene.view.button && html("span", { class: "g-dealer", role: "img", "aria-label": "Dealer" }, "D"),
    ),
    html(
      "div",
      { class: classes("g-bet", lastAction?.seat === seat && "g-laid") },
      bet > 0 ? chips(bet) : checked && tag("Checked"),
      net !== 0 && tag(signed(net), net > 0),
    ),
  );
}

/** @param {Table} scene */
function controls(scene) {
  const { legal, seatView, act } = scene;
  const wager = legal.find(({ amount }) => amount !== undefined);
  const plain = legal
    .filter(({ amount }) => amount === undefined)
    .map((action) => {
      const label = action.type === "call" ? `Call ${seatView?.toCall ?? ""}` : capital(action.type);
      return button(action.type, { onclick: () => act(action) }, label);
    });
  if (!wager || !seatView?.range) return actions(plain);
  return actions(plain, potBets(scene, wager.type, seatView.range), wagerForm(wager.type, seatView.range, act));
}

/**
 * Builds the buttons that bet half the pot and the pot. As in pot-limit poker, the pot is counted after the call.
 *
 * @param {Table} scene
 * @param {string} type
 * @param {{min: number, max: number}} range
 */
function potBets({ view: { pot = 0, currentBet = 0 }, seatView, act }, type, { min, max }) {
  const sizes = [
    { choice: "half_pot", label: "½ pot", share: 0.5 },
    { choice: "pot", label: "Pot", share: 1 },
  ];
  return sizes.map(({ choice, label, share }) => {
    const amount = currentBet + Math.round(share * (pot + (seatView?.toCall ?? 0)));
    const attributes = { disabled: amount < min || amount > max, onclick: () => act({ type, amount }) };
    return button(choice, attributes, label, " ", html("small", {}, amount));
  });
}

/**
 * Builds the form for a bet or a raise. The browser's own validation refuses an amount outside the range.
 *
 * @param {string} type
 * @param {{min: number, max: number}} range
 * @param {(action: Action) => void} act
 */
function wagerForm(type, { min, max }, act) {
  const bounds = { min, max, step: 1, value: min };
  const slider = html("input", { type: "range", "aria-label": "Amount", ...bounds });
  const field = html("input", {
    type: "number",
    "aria-label": `Total amount, ${min} to ${max}`,
    required: true,
    ...bounds,
  });
  slider.addEventListener("input", () => {
    field.value = slider.value;
  });
  field.addEventListener("input", () => {
    slider.value = field.value;
  });
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    act({ type, amount: field.valueAsNumber });
  };
  return html(
    "form",
    { class: "g-wager", onsubmit },
    min < max && [slider, field, button(type, { type: "submit", class: "g-button g-primary" }, capital(type))],
    button("all_in", { onclick: () => act({ type, amount: max }) }, "All in"),
  );
}
