// The worth of the pieces on a board, and which ones have been taken.

/** @typedef {(string | null)[][]} Cells A piece is its colour's initial and its kind, as in `wK`. */

/** @type {Record<string, {values: Record<string, number>, start: string}>} Values are listed from the highest. */
const armies = {
  chess: { values: { Q: 9, R: 5, B: 3, N: 3, P: 1 }, start: "QRRBBNNPPPPPPPP" },
  xiangqi: { values: { R: 9, C: 4.5, N: 4, E: 2, A: 2, P: 1 }, start: "RRCCNNEEAAPPPPP" },
};

/**
 * @param {Cells} cells
 * @param {string} color Its initial.
 */
function kindsOf(cells, color) {
  return cells.flat().flatMap((piece) => (piece?.[0] === color ? piece.slice(1) : []));
}

/**
 * @param {string} army `chess` or `xiangqi`
 * @param {Cells | undefined} cells
 * @param {string} color Its initial.
 */
export function material(army, cells, color) {
  return cells && kindsOf(cells, color).reduce((sum, kind) => sum + (armies[army].values[kind] ?? 0), 0);
}

/**
 * Lists the pieces that a colour has lost, the most valuable first.
 *
 * @param {string} army `chess` or `xiangqi`
 * @param {Cells} cells
 * @param {string} color Its initial.
 * @param {string} [fen] The position in which the game began, if not the usual one.
 */
export function lostPieces(army, cells, color, fen) {
  const { values, start } = armies[army];
  const [began, left] = [[...(fen ? kindsInFen(army, fen, color) : start)], kindsOf(cells, color)];
  /** @param {string} kind */
  const missing = (kind) => began.filter((each) => each === kind).length - left.filter((each) => each === kind).length;
  // A piece beyond those that the side began with is a promoted pawn, which was not taken.
  const promoted = Object.keys(values).reduce((sum, kind) => sum + Math.max(0, -missing(kind)), 0);
  return Object.keys(values).flatMap((kind) => {
    const count = Math.max(0, missing(kind) - (kind === "P" ? promoted : 0));
    return Array.from({ length: count }, () => color + kind);
  });
}

/**
 * @param {string} army
 * @param {string} fen
 * @param {string} color
 */
function kindsInFen(army, fen, color) {
  const letters = fen.split(" ")[0].replace(color === "b" ? /[^a-z]/g : /[^A-Z]/g, "");
  return army === "xiangqi" ? letters.toUpperCase().replaceAll("B", "E").replaceAll("H", "N") : letters.toUpperCase();
}
