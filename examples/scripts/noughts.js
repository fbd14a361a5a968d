// Tic-tac-toe. The site draws a view's `board` as a grid, so it needs no renderer.

const lines = ["012", "345", "678", "036", "147", "258", "048", "246"];
const marks = ["X", "O"];

defineGame({
  id: "noughts",
  name: "Noughts and crosses",
  sides: [{ stone: "X" }, { stone: "O" }],
  rules: "Mark an empty cell, from 0 at the top left to 8 at the bottom right. Three in a line win.",

  start: () => ({ cells: Array(9).fill(""), moves: 0 }),

  turn: (state) => state.moves % 2,

  legal: (state) => state.cells.flatMap((mark, position) => (mark ? [] : { position })),

  apply(state, step, seat, { position }) {
    state.cells[position] = marks[seat];
    state.moves++;
    const owns = (/** @type {string} */ cell) => state.cells[Number(cell)] === marks[seat];
    if (lines.some((line) => owns(line[0]) && owns(line[1]) && owns(line[2]))) step.win(seat, "three_in_a_row");
    else if (state.moves === 9) step.draw("board_full");
  },

  view: ({ cells }) => ({ board: [cells.slice(0, 3), cells.slice(3, 6), cells.slice(6)] }),

  writeAction: ({ position }) => String(position),
});
