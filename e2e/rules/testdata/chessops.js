// Reads a FEN on each line, and writes whether chessops finds that white, and then black, has the material to mate.
import { readFileSync } from "node:fs";
import { Chess } from "chessops/chess";
import { parseFen } from "chessops/fen";

const verdicts = readFileSync(0, "utf8")
  .trim()
  .split("\n")
  .map((fen) => {
    const position = Chess.fromSetup(parseFen(fen).unwrap()).unwrap();
    return `${!position.hasInsufficientMaterial("white")} ${!position.hasInsufficientMaterial("black")}`;
  });
console.log(verdicts.join("\n"));
