// A game of two armies, in which a move is a piece and then where it goes: chess and xiangqi.

import { classes, html } from "../draw.js";
import { at, board, pieces, same, sides, spot, spots, square } from "./board.js";
import { allowDragging } from "./drag.js";
import { button, capital, frame, mayAct } from "./frame.js";
import { lostPieces, material } from "./material.js";

/** @import { Child } from "../draw.js" */
/** @import { Scene } from "../scene.js" */
/** @import { Layout, Point } from "./board.js" */

/** @typedef {{from: Point, to: Point, move: string, promotion?: string}} Move */

/**
 * @typedef {object} View
 * @property {(string | null)[][]} board A piece is its colour's initial and its kind, as in `wK`.
 * @property {string} toMove
 * @property {boolean} check
 * @property {(Move & {san?: string, captured: string | null}) | null} lastMove
 */

/**
 * @typedef {object} Army
 * @property {string} title
 * @property {Layout} layout
 * @property {[string, string]} colors By seat.
 * @property {Record<string, string>} kinds The name of each kind of piece.
 * @property {() => Child} lines
 * @property {(piece: string) => Element} draw
 */

/**
 * @param {Scene<View, Move>} scene
 * @param {Army} army
 */
export function renderArmies(scene, army) {
  const { layout, colors } = army;
  const { board: cells = [], lastMove, check, toMove } = scene.view;
  const checked = check ? `${toMove?.[0]}K` : null;
  const standing = pieces(layout, cells, (piece, point) => {
    const from = same(point, lastMove?.to) ? lastMove?.from : null;
    return {
      label: pieceName(army, piece),
      face: army.draw(piece),
      attributes: {
        class: classes(from && "g-moved", piece === checked && "g-checked"),
        "data-square": square(layout, point),
        "--from-x": from && from.x - point.x,
        "--from-y": from && from.y - point.y,
      },
    };
  });
  return frame(
    scene,
    [army.title, lastMove && `Last move ${lastMove.san ?? lastMove.move}`, check && `The ${toMove} side is in check`],
    board(
      scene,
      layout,
      { lines: army.lines(), fromFarSide: scene.seat === 1 },
      lastMove && [at(lastMove.from, { class: "g-left" }), at(lastMove.to, { class: "g-reached" })],
      standing,
      mayAct(scene) && mover(scene, army),
    ),
    sides(scene, (seat) => {
      const color = colors[seat ? 1 : 0];
      const alarm = html("b", { class: "g-alarm" }, lastMove?.san?.endsWith("#") ? "Checkmate" : "In check");
      const state = check && color === toMove ? alarm : capital(color);
      return { token: army.draw(`${color[0]}K`), detail: [state, captures(scene, army, seat)] };
    }),
  );
}

/**
 * Draws the pieces that a seat has taken, and its lead in material.
 *
 * @param {Scene<View, Move>} scene
 * @param {Army} army
 * @param {number} seat
 */
function captures({ view: { board: cells }, fen }, army, seat) {
  if (!cells) return null;
  const { kind } = army.layout;
  const [own, other] = [seat, 1 - seat].map((each) => army.colors[each][0]);
  const taken = lostPieces(kind, cells, other, fen);
  const lead = (material(kind, cells, own) ?? 0) - (material(kind, cells, other) ?? 0);
  const label = `Has taken: ${taken.map((piece) => pieceName(army, piece)).join(", ")}`;
  const faces = taken.map((piece, i) => html("span", { class: piece === taken[i + 1] && "g-alike" }, army.draw(piece)));
  return [
    taken.length > 0 && html("span", { class: "g-taken", role: "img", "aria-label": label }, faces),
    lead > 0 && html("b", {}, `+${lead}`),
  ];
}

/**
 * @param {Army} army
 * @param {string} piece
 */
function pieceName({ colors, kinds }, piece) {
  return `${colors.find((color) => color[0] === piece[0])} ${kinds[piece.slice(1)]}`;
}

/**
 * Builds the controls for a move: pick a piece, then a square, then a promotion if there is a choice of one. The
 * piece may also be dragged to its square.
 *
 * @param {Scene<View, Move>} scene
 * @param {Army} army
 */
function mover({ view, legal, act }, army) {
  const { layout } = army;
  const pieceAt = (/** @type {Point} */ { x, y }) => view.board?.[y]?.[x] ?? "";
  const controls = html("div");
  /** @type {(moves: Move[], end: "from" | "to") => Point[]} */
  const ends = (moves, end) => [...new Map(moves.map((move) => [square(layout, move[end]), move[end]])).values()];

  /**
   * @param {Point | null} picked
   * @param {Point} [focused]
   */
  function offer(picked, focused) {
    const moves = legal.filter(({ from }) => same(from, picked));
    const targets = ends(moves, "to").map((to) =>
      spot(layout, to, {
        class: pieceAt(to) ? "g-capture" : "g-target",
        "aria-label": `${pieceAt(to) ? `Take the ${pieceName(army, pieceAt(to))} on` : "Move to"} ${square(layout, to)}`,
        onclick: () => finish(moves.filter((move) => same(move.to, to))),
      }),
    );
    const sources = ends(legal, "from").map((from) =>
      spot(layout, from, {
        class: "g-source",
        "aria-label": `${square(layout, from)}, ${pieceName(army, pieceAt(from))}`,
        "aria-pressed": same(from, picked),
        onclick: () => offer(same(from, picked) ? null : from, from),
      }),
    );
    const onkeydown = (/** @type {KeyboardEvent} */ { key }) => key === "Escape" && picked && offer(null, picked);
    controls.replaceChildren(html("div", { onkeydown }, spots([...targets, ...sources])));
    if (focused) sources.find(({ dataset }) => dataset.choice === square(layout, focused))?.focus();
  }

  /** @param {Move[]} moves All between the same two squares. */
  function finish(moves) {
    const [first] = moves;
    if (!first) return;
    if (moves.length === 1) return act(first);
    const options = moves.map((move) => {
      const kind = move.promotion?.toUpperCase() ?? "";
      const face = army.draw(pieceAt(move.from)[0] + kind);
      return button(move.move, { "aria-label": capital(army.kinds[kind] ?? kind), onclick: () => act(move) }, face);
    });
    const cancel = () => offer(null, first.from);
    const onkeydown = (/** @type {KeyboardEvent} */ { key }) => key === "Escape" && cancel();
    controls.replaceChildren(
      html(
        "div",
        { class: "g-promotion", role: "group", "aria-label": "Promote to", onkeydown },
        html("div", {}, options),
        button("cancel", { onclick: cancel }, "Cancel"),
      ),
    );
    options[0]?.focus();
  }

  /** @param {string} name */
  const movesFrom = (name) => legal.filter(({ from }) => square(layout, from) === name);
  allowDragging(controls, {
    onLift: (from) => offer(movesFrom(from)[0].from),
    onDrop(from, to) {
      const moves = movesFrom(from).filter((move) => [square(layout, move.to), rookOf(move)].includes(to));
      // A piece that is put back stays picked, since a shaky click is a short drag.
      if (to !== from) offer(null);
      if (to) finish(moves);
    },
  });

  /**
   * Names the square of the rook with which a move castles. It has a spot, as a rook that may castle can also move.
   *
   * @param {Move} move
   */
  function rookOf({ from, to }) {
    const castles = pieceAt(from).endsWith("K") && Math.abs(to.x - from.x) === 2;
    return castles ? square(layout, { x: to.x > from.x ? layout.columns - 1 : 0, y: from.y }) : undefined;
  }

  offer(null);
  return controls;
}
