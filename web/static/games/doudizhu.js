import { classes, range, svg } from "./draw.js";
import { card, cardBack, cardName, rankOf } from "./parts/cards.js";
import { actions, button, capital, frame, mayAct, nameOf, plate } from "./parts/frame.js";
import { hand } from "./parts/hand.js";
import { fan, tableOfThree, tag } from "./parts/table.js";

/** @import { Scene } from "./scene.js" */

/** @typedef {{type: string, score?: number, cards?: string[]}} Action */
/** @typedef {Action & {seat: number, combination?: string}} Move */

/**
 * @typedef {object} View
 * @property {string} phase
 * @property {{count: number}[]} handCounts
 * @property {Move | null} lastAction
 * @property {Move[]} bids
 * @property {number} stake
 * @property {number | null} landlord
 * @property {string[]} roles
 * @property {string[]} bottom
 * @property {Move[]} trick
 * @property {Move | null} toBeat
 * @property {{landlordWon: boolean, spring: boolean, antiSpring: boolean} | null} outcome
 */
/** @typedef {Scene<View, Action, {hand: string[]}>} Table */

/** @param {Table} scene */
export function render(scene) {
  const { handCounts = [], roles = [], bottom = [], landlord, toBeat, outcome } = scene.view;
  const own = !scene.compact && scene.seatView?.hand ? ownHand(scene, scene.seatView.hand) : null;
  const heading = [
    fan(bottom.length > 0 ? bottom.map(card) : range(3).map(cardBack), "g-spread"),
    tag(status(scene.view), !!outcome),
  ];
  return frame(
    scene,
    ["Dou Dizhu", status(scene.view), toBeat && `${nameOf(scene, toBeat.seat)} played ${toBeat.cards?.map(cardName)}`],
    tableOfThree(scene, "doudizhu", heading, (seat) => {
      const count = handCounts[seat]?.count ?? 0;
      const faces = scene.seatViews?.[seat]?.hand.map(card).reverse() ?? range(count).map(cardBack);
      return {
        plate: plate(scene, seat, {
          token: typeof landlord === "number" && hat(seat === landlord),
          detail: capital(roles[seat] ?? "waiting"),
          figure: count,
          won: !!outcome && outcome.landlordWon === (seat === landlord),
        }),
        held: own && seat === scene.seat ? own.cards : fan(faces),
        played: latestMove(scene.view, seat),
      };
    }),
    mayAct(scene) && actions(own?.controls, calls(scene)),
  );
}

/** @param {Partial<View>} view */
function status({ phase, stake, outcome }) {
  if (!phase) return "Waiting for the deal";
  if (!outcome) return phase === "bidding" ? "Bidding" : `Stake ${stake}`;
  const victors = outcome.landlordWon ? "Landlord wins" : "Farmers win";
  return `${outcome.spring ? "Spring" : outcome.antiSpring ? "Anti-spring" : victors}, stake ${stake}`;
}

/** @param {Action} action */
function call({ type, score }) {
  return type === "bid" ? `Bid ${score}` : "Pass";
}

/**
 * @param {Partial<View>} view
 * @param {number} seat
 */
function latestMove({ phase, bids, trick, toBeat, lastAction }, seat) {
  const move = (phase === "bidding" ? bids : trick)?.findLast((each) => each.seat === seat);
  if (!move?.cards) return move && tag(call(move), move.type === "bid");
  const beaten = (toBeat ?? trick?.findLast(({ cards }) => cards))?.seat !== seat;
  return [
    fan(move.cards.map(card).reverse(), classes(beaten && "g-beaten", lastAction?.seat === seat && "g-laid")),
    /^(bomb|rocket)$/.test(move.combination ?? "") && tag(capital(move.combination ?? ""), true),
  ];
}

/**
 * Draws the viewer's hand. `legal` lists only one choice of suits for each play, so picked cards are matched by rank.
 *
 * @param {Table} scene
 * @param {string[]} codes
 */
function ownHand({ legal, act }, codes) {
  const held = codes.map((code) => ({ code, kind: rankOf(code), face: card(code) })).reverse();
  const plays = legal.flatMap((action) => {
    const send = (/** @type {string[]} */ cards) => act({ ...action, cards });
    return action.cards ? [{ kinds: action.cards.map(rankOf), send }] : [];
  });
  return hand(held, plays, "Play");
}

/** @param {Table} scene */
function calls({ legal, act }) {
  return legal
    .filter(({ cards }) => !cards)
    .map((action) => button(`${action.type}${action.score ?? ""}`, { onclick: () => act(action) }, call(action)));
}

/**
 * A crown for the landlord, and a straw hat for a farmer.
 *
 * @param {boolean} landlord
 */
function hat(landlord) {
  const d = landlord ? "M4 17L2 6l6 5l4-8l4 8l6-5l-2 11zM4 19h16v2H4z" : "M12 5l11 11q-11 5-22 0z";
  return svg("svg", { class: landlord ? "g-crown" : "g-straw", viewBox: "0 0 24 24" }, svg("path", { d }));
}
