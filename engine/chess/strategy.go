package chess

import (
	"math/rand/v2"
	"slices"

	lib "github.com/corentings/chess/v2"

	"github.com/parlor/parlor/engine/internal/alphabeta"
	"github.com/parlor/parlor/engine/internal/piecemove"
)

// material is in hundredths of a pawn.
var material = [...]int{lib.King: 0, lib.Queen: 900, lib.Rook: 500, lib.Bishop: 330, lib.Knight: 320, lib.Pawn: 100}

const (
	// endingMaterial is the most that the weaker side has in an ending.
	endingMaterial = 1300
	castlingGain   = 30
)

// lookAhead searches a few plies for material and well-placed pieces.
func lookAhead(v view, seat int, _ []piecemove.Action, random *rand.Rand) piecemove.Action {
	s := must(parseFEN(v.FEN))
	pieces := s.Position.inner.Board().SquareMap()
	judge := newJudge(pieces)
	lead := 0
	for square, piece := range pieces {
		if seatOf(piece.Color()) == seat {
			lead += judge.worth(piece, square)
		} else {
			lead -= judge.worth(piece, square)
		}
	}
	m := alphabeta.Choose(node{s.Position.inner, s.Check, judge}, lead, random)
	return notation.Encode(piecemove.Move{From: pointOf(m.S1()), To: pointOf(m.S2()), Promotion: m.Promo().String()})
}

// judge values pieces by what suits the position that a search starts from.
type judge struct {
	isEnding bool
	material [2]int        // by seat
	kings    [2]lib.Square // by seat
}

func newJudge(pieces map[lib.Square]lib.Piece) *judge {
	j := new(judge)
	for square, piece := range pieces {
		seat := seatOf(piece.Color())
		j.material[seat] += material[piece.Type()]
		if piece.Type() == lib.King {
			j.kings[seat] = square
		}
	}
	j.isEnding = min(j.material[0], j.material[1]) <= endingMaterial
	return j
}

// worth is the value of a piece on a square to its owner.
func (j *judge) worth(piece lib.Piece, square lib.Square) int {
	seat, kind := seatOf(piece.Color()), piece.Type()
	file, advance := int(square.File()), int(square.Rank())
	if seat == 1 {
		advance = 7 - advance
	}
	centralFile := min(file, 7-file)
	central := centralFile + min(advance, 7-advance)
	place := 0
	switch {
	case kind == lib.Pawn && j.isEnding:
		place = 4 * advance * advance
	case kind == lib.Pawn:
		place = advance * (1 + centralFile*centralFile)
	case kind == lib.King && !j.isEnding:
		place = -20*advance - 5*centralFile
	case kind == lib.King && j.material[seat] > j.material[1-seat]:
		place = -10 * distance(square, j.kings[1-seat]) // most mates need the king's help
	case kind == lib.King:
		place = 12 * central
	case kind == lib.Knight || kind == lib.Bishop:
		place = 8 * central
	default:
		place = 2 * central
	}
	return material[kind] + place
}

func distance(a, b lib.Square) int {
	files, ranks := int(a.File())-int(b.File()), int(a.Rank())-int(b.Rank())
	return max(files, -files) + max(ranks, -ranks)
}

// node is an [alphabeta.Board].
type node struct {
	position *lib.Position
	check    bool
	judge    *judge
}

func (n node) InCheck() bool      { return n.check }
func (node) StalemateLoses() bool { return false }

// Moves leaves out underpromotions, whose Check tag the library gets wrong.
func (n node) Moves() []lib.Move {
	return slices.DeleteFunc(n.position.ValidMoves(), func(m lib.Move) bool {
		return m.Promo() != lib.NoPieceType && m.Promo() != lib.Queen
	})
}

func (n node) Play(m lib.Move) node { return node{n.position.Update(&m), m.HasTag(lib.Check), n.judge} }

func (n node) Gain(m lib.Move) int {
	board := n.position.Board()
	mover := board.Piece(m.S1())
	arrives := mover
	if m.Promo() != lib.NoPieceType {
		arrives = lib.NewPiece(m.Promo(), mover.Color())
	}
	gain := n.judge.worth(arrives, m.S2()) - n.judge.worth(mover, m.S1())
	switch {
	case m.HasTag(lib.EnPassant):
		gain += material[lib.Pawn]
	case m.HasTag(lib.Capture):
		gain += n.judge.worth(board.Piece(m.S2()), m.S2())
	case m.HasTag(lib.KingSideCastle) || m.HasTag(lib.QueenSideCastle):
		gain += castlingGain
	}
	return gain
}
