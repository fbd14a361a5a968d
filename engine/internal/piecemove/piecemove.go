// Package piecemove holds what chess and xiangqi share: a move that takes a piece
// from one square to another, written as two points or in UCI notation.
package piecemove

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
)

// Action is a move on the wire. It has From and To, or Move, or both forms.
type Action struct {
	From      *grid.Point `json:"from,omitempty"`
	To        *grid.Point `json:"to,omitempty"`
	Promotion string      `json:"promotion,omitempty"`
	Move      string      `json:"move,omitempty"`
}

// Move is what an [Action] means.
type Move struct {
	From, To grid.Point
	// Promotion is a lower-case letter, or empty.
	Promotion string
}

// Notation is how a game writes its moves. Rank 1 is the board's last row.
type Notation struct {
	Files, Ranks int
	// Promotions holds a letter for each piece that a pawn may become.
	Promotions string
}

// Square names a point, as in "e4".
func (n Notation) Square(p grid.Point) string { return string(n.appendSquare(make([]byte, 0, 3), p)) }

func (n Notation) appendSquare(b []byte, p grid.Point) []byte {
	return strconv.AppendInt(append(b, byte('a'+p.X)), int64(n.Ranks-p.Y), 10)
}

// UCI names a move, as in "e7e8q".
func (n Notation) UCI(m Move) string {
	squares := n.appendSquare(n.appendSquare(make([]byte, 0, 8), m.From), m.To)
	return string(append(squares, m.Promotion...))
}

// Encode returns the action that has both forms of a move.
func (n Notation) Encode(m Move) Action {
	return Action{From: &m.From, To: &m.To, Promotion: m.Promotion, Move: n.UCI(m)}
}

// Decode returns the move that an action names, or a rejection. Both of the move's
// squares are on the board. If the action has both forms, the promotion may be
// given in either.
func (n Notation) Decode(a Action) (Move, error) {
	m, err := n.decodeForms(a)
	if err != nil {
		return Move{}, err
	}
	switch {
	case m.Promotion == "":
	case n.Promotions == "":
		return Move{}, engine.Reject(engine.CodeInvalid, "this game has no promotion")
	case len(m.Promotion) > 1 || !strings.Contains(n.Promotions, m.Promotion):
		return Move{}, engine.Reject(engine.CodeInvalid, "promotion must be one of %s, not %.16q",
			strings.Join(strings.Split(n.Promotions, ""), ", "), m.Promotion)
	}
	return m, nil
}

func (n Notation) decodeForms(a Action) (Move, error) {
	promotion := strings.ToLower(a.Promotion)
	if (a.From == nil) != (a.To == nil) || a.From == nil && a.Move == "" {
		return Move{}, engine.Reject(engine.CodeInvalid, "the action needs both from and to, or move")
	}
	if a.From != nil && !n.holds(*a.From, *a.To) {
		return Move{}, engine.Reject(engine.CodeOutOfRange, "x must be from 0 to %d and y from 0 to %d", n.Files-1, n.Ranks-1)
	}
	if a.Move == "" {
		return Move{*a.From, *a.To, promotion}, nil
	}
	m, err := n.parse(a.Move)
	if err != nil {
		return Move{}, err
	}
	if a.From != nil && (*a.From != m.From || *a.To != m.To) {
		return Move{}, engine.Reject(engine.CodeInvalid, "from and to say %s, but move says %s",
			n.UCI(Move{From: *a.From, To: *a.To}), a.Move)
	}
	m.Promotion = cmp.Or(m.Promotion, promotion)
	if promotion != "" && promotion != m.Promotion {
		return Move{}, engine.Reject(engine.CodeInvalid, "promotion says %.16q, but move says %s", a.Promotion, a.Move)
	}
	return m, nil
}

var uci = regexp.MustCompile(`^([a-zA-Z][1-9]?\d)([a-zA-Z][1-9]?\d)([a-zA-Z]?)$`)

func (n Notation) parse(text string) (Move, error) {
	parts := uci.FindStringSubmatch(text)
	if parts == nil {
		return Move{}, engine.Reject(engine.CodeInvalid, `move must name two squares, as in "b1c3", not %.16q`, text)
	}
	m := Move{n.point(parts[1]), n.point(parts[2]), strings.ToLower(parts[3])}
	if !n.holds(m.From, m.To) {
		return Move{}, engine.Reject(engine.CodeOutOfRange, "%s is off the board, which runs from a1 to %s",
			text, n.Square(grid.Point{X: n.Files - 1}))
	}
	return m, nil
}

func (n Notation) point(square string) grid.Point {
	rank, _ := strconv.Atoi(square[1:]) // the pattern lets only digits through
	return grid.Point{X: int(strings.ToLower(square)[0] - 'a'), Y: n.Ranks - rank}
}

func (n Notation) holds(from, to grid.Point) bool {
	return from.In(n.Files, n.Ranks) && to.In(n.Files, n.Ranks)
}

// Nobody is the owner of an empty square.
const Nobody = -1

// CheckEnds rejects a move unless it starts on one of the seat's pieces and ends on
// a square that holds none of them. The owner function gives the seat whose piece
// is on a square, or [Nobody].
func (n Notation) CheckEnds(m Move, seat int, owner func(grid.Point) int) error {
	switch {
	case owner(m.From) == Nobody:
		return engine.Reject(engine.CodeNoPiece, "there is no piece on %s", n.Square(m.From))
	case owner(m.From) != seat:
		return engine.Reject(engine.CodeIllegal, "the piece on %s is your opponent's", n.Square(m.From))
	case m.From == m.To:
		return engine.Reject(engine.CodeIllegal, "the piece must leave %s", n.Square(m.From))
	case owner(m.To) == seat:
		return engine.Reject(engine.CodeCaptureSelf, "the piece on %s is your own", n.Square(m.To))
	}
	return nil
}
