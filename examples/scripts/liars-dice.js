// Liar's Dice: a game with secrets, a pause, options and a renderer, for two to four seats.

/** @typedef {{seat: number, count: number, face: number}} Bid */
/** @typedef {{hands: number[][], bid: Bid, found: number, loser: number}} Showdown */
/** @typedef {{hands: number[][], seat: number, bid: Bid | null, shown: Showdown | null, wild: boolean, pauseSec: number}} State */
/** @typedef {{type: "bid", count: number, face: number} | {type: "call"}} Action */

/** @type {(step: Parlor.Step, dice: number) => number[]} */
const roll = (step, dice) => Array.from({ length: dice }, () => 1 + step.random(6)).sort();

/** @type {(state: State, seat: number) => number} */
function nextWithDice(state, seat) {
  const next = (seat + 1) % state.hands.length;
  return state.hands[next].length ? next : nextWithDice(state, next);
}

/** @type {(state: State) => Action[]} */
function legal({ hands, bid, wild }) {
  /** @type {Action[]} */
  const actions = bid ? [{ type: "call" }] : [];
  const least = bid?.count ?? 1;
  for (let count = least; count <= Math.min(least + 1, hands.flat().length); count++) {
    for (let face = wild ? 2 : 1; face <= 6; face++) {
      if (!bid || count > bid.count || face > bid.face) actions.push({ type: "bid", count, face });
    }
  }
  return actions;
}

/** @type {(state: State, step: Parlor.Step, caller: number, bid: Bid) => void} */
function showDice(state, step, caller, bid) {
  const found = state.hands.flat().filter((die) => die === bid.face || (state.wild && die === 1)).length;
  const loser = found >= bid.count ? caller : bid.seat;
  state.shown = { hands: state.hands.map((hand) => [...hand]), bid, found, loser };
  step.announce("showdown", state.shown);
  state.hands[loser].pop();
  state.seat = state.hands[loser].length ? loser : nextWithDice(state, loser);
  state.bid = null;
  if (nextWithDice(state, state.seat) === state.seat) {
    step.finish({ winners: [state.seat], scores: state.hands.map((hand) => hand.length), reason: "last_with_dice" });
  }
}

defineGame({
  id: "liars_dice",
  name: "Liar's Dice",
  minSeats: 2,
  maxSeats: 4,
  options: [
    { name: "dice", description: "Dice for each seat.", default: 3, min: 1, max: 5, integer: true },
    { name: "showSec", description: "How long the dice stay on show.", default: 2, min: 0, max: 30 },
  ],
  textOptions: [{ name: "ones", description: "Whether a 1 is any face.", default: "wild", choices: ["wild", "plain"] }],
  rules: `# Liar's Dice

Everyone rolls in secret. In turn, bid that all the dice together hold at least so many of one face, or call the last
bid. The first bid is of one or two dice. A later one has a higher face, or one more die of any face. Ones count as any
face and cannot be bid, unless \`ones\` is \`plain\`. After a call the dice are shown, whoever was wrong loses one, and all
roll again. The last seat with dice wins.

A move is \`call\`, or a bid such as \`3x5\` for three fives.`,

  /** @returns {State} */
  start: (step, { seats, options }) => ({
    hands: Array.from({ length: seats }, () => roll(step, options.dice)),
    seat: 0,
    bid: null,
    shown: null,
    wild: options.ones === "wild",
    pauseSec: options.showSec,
  }),

  turn: (state) => (state.shown ? { seats: [], phase: "showdown", timeSec: state.pauseSec } : state.seat),

  legal,

  apply(state, step, seat, action) {
    step.show(action);
    if (action.type === "bid") {
      state.bid = { seat, count: action.count, face: action.face };
      state.seat = nextWithDice(state, seat);
    } else if (state.bid) {
      showDice(state, step, seat, state.bid);
    }
  },

  resume(state, step) {
    state.hands = state.hands.map((hand) => roll(step, hand.length));
    state.shown = null;
  },

  fallback: (state) => legal(state)[0],

  view: ({ hands, bid, shown, wild }) => ({ dice: hands.map((hand) => hand.length), bid, shown, wild }),

  seatView: (state, seat) => ({ hand: state.hands[seat] }),

  disguise(state, step, viewer) {
    state.hands = state.hands.map((hand, seat) => (seat === viewer ? hand : roll(step, hand.length)));
  },

  writeAction: (action) => (action.type === "bid" ? `${action.count}x${action.face}` : "call"),

  textView({ dice, bid, hand, wild }, viewer) {
    return [
      ...dice.map((/** @type {number} */ n, /** @type {number} */ seat) => `${viewer.name(seat)} has ${n} dice.`),
      ...(hand ? [`Your dice: ${hand.join(" ")}`] : []),
      `Ones are ${wild ? "wild" : "plain"}.`,
      bid ? `${viewer.name(bid.seat)} bid ${bid.count}x${bid.face}.` : "There is no bid yet.",
    ].join("\n");
  },

  narrate: (name, { found, loser }, viewer) =>
    name === "showdown" ? `There were ${found}, so ${viewer.name(loser)} loses a die.` : undefined,

  render({ view, seatView, seat, names, onTurn, legal, act }, { html }) {
    const { dice = [], bid, shown } = view;
    const row = (/** @type {unknown[]} */ ...children) => html("div", { class: "g-actions" }, children);
    const hand = (/** @type {number} */ at) =>
      shown?.hands[at] ?? (at === seat ? seatView?.hand : null) ?? Array(dice[at]).fill("?");
    const status = shown
      ? `${shown.bid.count} × ${shown.bid.face} was called. There were ${shown.found}: ${names[shown.loser]} loses a die.`
      : bid && `${names[bid.seat]} bids ${bid.count} × ${bid.face}`;
    return html(
      "div",
      { class: "g-game" },
      names.map((name, at) =>
        html(
          "div",
          { class: onTurn.includes(at) ? "g-plate g-on-turn" : "g-plate" },
          html("span", { class: "g-who" }, html("span", { class: "g-name" }, name)),
          html("b", { class: "g-figure" }, hand(at).join(" ")),
        ),
      ),
      row(status ?? "No bid yet"),
      row(
        legal.map((action) => {
          const label = action.type === "bid" ? `${action.count} × ${action.face}` : "Call";
          return html("button", { class: "g-button", "data-choice": label, onclick: () => act(action) }, label);
        }),
      ),
    );
  },

  caption: ({ action }) => (action.type === "bid" ? `${action.count} × ${action.face}` : "calls"),
});
