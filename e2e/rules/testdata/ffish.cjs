// Reads games of xiangqi as lines of "FEN;moves", and writes Fairy-Stockfish's verdict on each:
// the number of plies after which it ends, and the result.
const { readFileSync } = require("node:fs");

// Where there is a fetch, ffish tries to load its WebAssembly with it, which fails for a file.
globalThis.fetch = undefined;
const ffish = require("ffish");

ffish.onRuntimeInitialized = () => {
  const board = new ffish.Board("xiangqi");
  for (const line of readFileSync(0, "utf8").trim().split("\n")) {
    const [fen, moves] = line.split(";");
    board.setFen(fen);
    let plies = 0;
    for (const move of moves.split(" ")) {
      if (board.result(true) !== "*" || !board.push(move)) break;
      plies++;
    }
    console.log(plies, board.result(true));
  }
};
