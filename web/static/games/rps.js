import { classes, html, range } from "./draw.js";
import { actions, button, capital, frame, mayAct, nameOf, plate, words } from "./parts/frame.js";
import { sign } from "./parts/signs.js";
import { table, tag } from "./parts/table.js";

/** @import { Scene } from "./scene.js" */

/** @typedef {{move?: string, mismatch: boolean, predictionHit: boolean, points: number}} Play */
/** @typedef {{round: number, winnerSeat: number | null, plays: Play[]}} Round */
/** @typedef {{type: string, move: string, prediction?: string}} Action */

/**
 * @typedef {object} View
 * @property {string} phase
 * @property {number} round
 * @property {number} winScore
 * @property {number} maxRounds
 * @property {number[]} scores
 * @property {boolean[]} committed
 * @property {boolean[]} revealed
 * @property {Round[]} rounds
 */
/** @typedef {Scene<View, Action, {play: Play | null}>} Duel */

const seats = [0, 1];

/** @param {Duel} scene */
export function render(scene) {
  const { phase, round, winScore, maxRounds, scores = [0, 0] } = scene.view;
  const rounds = scene.view.rounds ?? [];
  const last = rounds.at(-1);
  const resolved = phase === "interval" || phase === "finished" ? last : undefined;
  const progress = phase ? `Round ${resolved?.round ?? round} of ${maxRounds}` : "Waiting to start";
  return frame(
    scene,
    ["Rock, paper, scissors", progress, `Score ${scores.join(" to ")}`, last && story(scene, last)],
    table(
      "duel g-rps",
      html("div", { class: "g-heading" }, tag([progress, phase && !scene.compact && ` · First to ${winScore}`])),
      seats.map((seat) =>
        html(
          "div",
          { class: `g-corner g-team-${seat}` },
          resolved ? shownHand(resolved, seat) : hiddenHand(scene, seat),
          plate(scene, seat, {
            figure: scores[seat],
            won: phase === "finished" && (scores[seat] ?? 0) > (scores[1 - seat] ?? 0),
          }),
        ),
      ),
      history(scene, rounds),
    ),
    mayAct(scene) && controls(scene),
  );
}

/** @param {Play | undefined} play */
function playName(play) {
  return play?.mismatch ? "false reveal" : words(play?.move ?? "too late");
}

/**
 * @param {Duel} scene
 * @param {Round} round
 */
function story(scene, { round, plays, winnerSeat }) {
  const verdict = winnerSeat === null ? "drawn" : `won by ${nameOf(scene, winnerSeat)}`;
  return `Round ${round}: ${plays.map(playName).join(" against ")}, ${verdict}`;
}

/**
 * @param {Round} round
 * @param {number} seat
 */
function shownHand({ plays, winnerSeat }, seat) {
  const play = plays[seat];
  const caption = [capital(playName(play)), play?.predictionHit && ", predicted", !!play?.points && ` +${play.points}`];
  return [
    html(
      "div",
      { class: classes("g-throw g-thrown", winnerSeat === seat && "g-best", winnerSeat === 1 - seat && "g-beaten") },
      play?.move ? sign(play.move) : closedFist("×"),
    ),
    tag(caption, winnerSeat === seat),
  ];
}

/**
 * @param {Duel} scene
 * @param {number} seat
 */
function hiddenHand(scene, seat) {
  const { phase, committed, revealed } = scene.view;
  const own = seat === scene.seat ? scene.seatView?.play?.move : undefined;
  const [done, doing] = phase === "reveal" ? ["Revealed", "Revealing…"] : ["Locked in", "Choosing…"];
  const ready = (phase === "reveal" ? revealed : committed)?.[seat];
  return [
    html("div", { class: "g-throw g-pumping" }, own ? sign(own) : closedFist("?")),
    tag(phase ? (ready ? done : doing) : "Waiting"),
  ];
}

/** @param {string} mark */
function closedFist(mark) {
  return [html("span", { class: "g-unknown" }, sign("ROCK")), html("b", { "aria-hidden": true }, mark)];
}

/**
 * @param {Duel} scene
 * @param {Round[]} rounds
 */
function history(scene, rounds) {
  /** @param {Round} round */
  const column = (round) =>
    html(
      "div",
      { role: "img", "aria-label": story(scene, round), title: story(scene, round) },
      round.plays.map(({ move, predictionHit }, seat) =>
        html(
          "span",
          { class: classes(`g-team-${seat}`, round.winnerSeat === seat && "g-best", predictionHit && "g-foreseen") },
          move ? sign(move) : "×",
        ),
      ),
      html("small", {}, round.round),
    );
  const width = scene.compact ? 8 : 12;
  const toCome = range(Math.min(scene.view.maxRounds ?? width, width))
    .slice(rounds.length)
    .map((i) => html("div", { "aria-hidden": true }, html("span"), html("span"), html("small", {}, i + 1)));
  return html("div", { class: "g-rounds" }, (scene.compact ? rounds.slice(-width) : rounds).map(column), toCome);
}

/** @param {Duel} scene */
function controls({ legal, act }) {
  const prediction = html(
    "select",
    {},
    html("option", { value: "" }, "No prediction"),
    legal.map(({ move }) => html("option", { value: move }, capital(words(move)))),
  );
  const throws = legal.map((action) => {
    const onclick = () => act(prediction.value ? { ...action, prediction: prediction.value } : action);
    return button(action.move, { class: "g-button g-large", onclick }, sign(action.move), capital(words(action.move)));
  });
  const predict = html("label", { class: "g-note" }, "Predict their move ", prediction);
  return html("div", { class: "g-controls" }, actions(throws), actions(predict));
}
