// Package chess is chess by the FIDE laws, except that every draw is automatic.
//
// Move generation and SAN come from github.com/corentings/chess/v2. This package
// uses only that library's Position, and keeps clear of what is unsafe in v2.3.2:
//
//   - Its FEN parser, which StartingPosition and NewGame call, writes to a global
//     buffer. So no FEN is parsed once the program runs: positions are copied and
//     saved in binary form.
//   - ValidMoves marks an underpromotion as a check whenever a queen would have
//     checked, which forbids castling in reply and turns stalemate into mate. So a
//     move is decoded afresh before it is played.
//   - Its Game tells positions apart by an en passant square that no pawn can use,
//     draws only at five repetitions or 75 moves, and lets later endings override
//     earlier ones. So the endings are judged here.
package chess
