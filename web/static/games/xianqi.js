import { classes, html, range } from "./draw.js";
import { disc } from "./parts/characters.js";
import { actions, button, counted, frame, mayAct, nameOf, plate, signed } from "./parts/frame.js";
import { hand } from "./parts/hand.js";
import { fan, tableOfThree, tag } from "./parts/table.js";

/** @import { Character } from "./parts/characters.js" */
/** @import { Scene } from "./scene.js" */

/** @typedef {{type: string, count: number}[]} Cards */
/** @typedef {{seat: number, power: number, cards?: Cards, covered_count?: number}} Play */
/** @typedef {{type: string, payload_cards?: Cards, covered_count?: number}} Option */
/** @typedef {{action_idx: number, cover_list?: Cards}} Action */

/**
 * @typedef {object} View
 * @property {string} phase
 * @property {{hand_count: number, captured_pillar_count: number}[]} players
 * @property {{round_index: number, last_combo: {owner_seat: number} | null, plays: Play[]}} turn
 * @property {{winner_seat: number, plays: Play[]}[]} pillar_groups
 * @property {{buckler_seat: number | null, pending_order: number[]}} reveal
 * @property {{delta: number}[]} chip_delta_by_seat
 */
/** @typedef {Scene<View, Action, {hand: Record<string, number>, legal_actions: {actions: Option[]}}>} Table */

/**
 * Each piece's name and characters, and the power of the red one; black's is one less. The power is printed on the
 * piece, for visitors who cannot read the character.
 *
 * @type {Record<string, {name: string, red: Character, black: Character, power: number}>}
 */
const faces = {
  SHI: { name: "advisor", red: "仕", black: "士", power: 9 },
  XIANG: { name: "elephant", red: "相", black: "象", power: 7 },
  MA: { name: "horse", red: "馬", black: "馬", power: 5 },
  CHE: { name: "chariot", red: "車", black: "車", power: 3 },
  GOU: { name: "dog", red: "狗", black: "狗", power: 3 },
  NIU: { name: "ox", red: "牛", black: "牛", power: 1 },
};

const pillarCount = 8;

/** @type {Record<string, string>} */
const calls = { BUCKLE: "Buckle", REVEAL: "Reveal", PASS_REVEAL: "Pass" };

/** @param {Table} scene */
export function render(scene) {
  const { players = [], chip_delta_by_seat: deltas = [] } = scene.view;
  const own = !scene.compact && scene.seatView?.hand ? ownHand(scene, scene.seatView.hand) : null;
  const pillars = (/** @type {number} */ seat) => players[seat]?.captured_pillar_count ?? 0;
  return frame(
    scene,
    [
      "Xianqi",
      status(scene.view),
      ...range(3).map((seat) => `${nameOf(scene, seat)}: ${counted(pillars(seat), "pillar")}`),
    ],
    tableOfThree(scene, "xianqi", [tag(status(scene.view)), takenPillars(scene.view)], (seat) => {
      const delta = deltas[seat]?.delta;
      const open = scene.seatViews?.[seat]?.hand;
      const tiles = open ? strongestFirst(open).map(piece) : faceDown(players[seat]?.hand_count);
      return {
        plate: plate(scene, seat, {
          detail: pillarRack(pillars(seat)),
          figure: delta === undefined ? pillars(seat) : signed(delta),
          won: (delta ?? 0) > 0,
        }),
        held: own && seat === scene.seat ? own.cards : fan(tiles),
        played: latestPlay(scene.view, seat),
      };
    }),
    mayAct(scene) && actions(own?.controls, callButtons(scene)),
  );
}

/** @param {Partial<View>} view */
function status({ phase, pillar_groups: tricks = [] }) {
  if (!phase) return "Not dealt";
  if (phase === "finished") return "Settled";
  return phase === "reveal_decision" ? "Reveal or pass?" : `Trick ${tricks.length + 1}`;
}

/** @param {Cards} cards */
function expand(cards) {
  return cards.flatMap(({ type, count }) => range(count).map(() => type));
}

/** @param {Record<string, number>} counts */
function strongestFirst(counts) {
  const types = expand(Object.entries(counts).map(([type, count]) => ({ type, count })));
  return types.sort((a, b) => powerOf(b) - powerOf(a));
}

/** @param {string} type */
function pieceName(type) {
  return `${type[0] === "R" ? "red" : "black"} ${faces[type.slice(2)]?.name}`;
}

/**
 * Rewrites a move's notation for people, with the power that each piece shows: `cover R_MA B_NIU B_NIU` becomes
 * `cover red horse (5), 2× black ox (0)`.
 *
 * @param {string} notation
 */
export function inPlainWords(notation) {
  const [verb, ...types] = notation.split(" ");
  if (types.length === 0 || !types.every((type) => /^[RB]_/.test(type))) return notation;
  const groups = [...new Set(types)].map((type) => {
    const count = types.filter((each) => each === type).length;
    return `${count > 1 ? `${count}× ` : ""}${pieceName(type)}\u00a0(${powerOf(type)})`;
  });
  return `${verb} ${groups.join(", ")}`;
}

/** @param {string} type */
function powerOf(type) {
  return (faces[type.slice(2)]?.power ?? 0) - (type[0] === "R" ? 0 : 1);
}

/** @param {string} type */
function piece(type) {
  const red = type[0] === "R";
  return html(
    "span",
    { class: "g-tile", role: "img", "aria-label": `${pieceName(type)}, power ${powerOf(type)}` },
    disc(faces[type.slice(2)]?.[red ? "red" : "black"], red),
    html("b", {}, powerOf(type)),
  );
}

function faceDown(count = 0) {
  return range(count).map(() => html("span", { class: "g-tile" }, disc(undefined)));
}

/**
 * The pieces that won each pillar so far.
 *
 * @param {Partial<View>} view
 */
function takenPillars({ pillar_groups: tricks = [] }) {
  const winners = tricks.flatMap(
    ({ winner_seat, plays }) => plays.find(({ seat }) => seat === winner_seat)?.cards ?? [],
  );
  const taken = expand(winners).map(piece);
  const slots = range(pillarCount).map((i) => taken[i] ?? html("i"));
  return html("div", { class: "g-tricks", role: "group", "aria-label": "Winning pieces" }, slots);
}

/** @param {number} won */
function pillarRack(won) {
  const slots = range(pillarCount).map((i) => html("i", { class: i < won && "g-filled" }));
  return html("span", { class: "g-pillars", role: "img", "aria-label": counted(won, "pillar") }, slots);
}

/**
 * Draws what a seat played in the current trick. The previous trick stays on the table until the next lead.
 *
 * @param {Partial<View>} view
 * @param {number} seat
 */
function latestPlay({ phase, turn, pillar_groups, reveal }, seat) {
  if (phase === "reveal_decision") return seat === reveal?.buckler_seat && tag("Buckled", true);
  const finished = turn?.plays.length ? undefined : pillar_groups?.at(-1);
  const plays = (finished ?? turn)?.plays ?? [];
  const play = plays.find((each) => each.seat === seat);
  if (!play) return null;
  const best = seat === (finished?.winner_seat ?? turn?.last_combo?.owner_seat);
  return [
    fan(
      play.cards ? expand(play.cards).map(piece) : faceDown(play.covered_count),
      classes("g-spread", !best && "g-beaten", play === plays.at(-1) && "g-laid"),
    ),
    !play.cards && tag("Covered"),
    finished && best && tag("Took it", true),
  ];
}

/**
 * @param {Table} scene
 * @param {Action} action
 */
function optionOf({ seatView }, action) {
  return seatView?.legal_actions.actions[action.action_idx];
}

/**
 * @param {Table} scene
 * @param {Record<string, number>} counts
 */
function ownHand(scene, counts) {
  const held = strongestFirst(counts).map((type) => ({ code: type, kind: type, face: piece(type) }));
  const plays = scene.legal.flatMap((action) => {
    const cards = action.cover_list ?? optionOf(scene, action)?.payload_cards;
    return cards ? [{ kinds: expand(cards), send: () => scene.act(action) }] : [];
  });
  const cover = scene.legal[0]?.cover_list;
  return hand(held, plays, cover ? `Cover ${expand(cover).length}` : "Play");
}

/** @param {Table} scene */
function callButtons(scene) {
  return scene.legal.map((action) => {
    const label = calls[optionOf(scene, action)?.type ?? ""];
    return label && button(label.toLowerCase(), { onclick: () => scene.act(action) }, label);
  });
}
