package chess

import (
	_ "embed" // for the rules
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/diagram"
	"github.com/parlor/parlor/engine/internal/piecemove"
)

//go:embed rules.md
var rules string

var layout = diagram.Board{Width: 8, Height: 8, RowsUp: true}

// symbol returns the FEN letter of the piece on a square.
func (v *view) symbol(p grid.Point) rune {
	name := v.Board[p.Y][p.X]
	switch {
	case name == nil:
		return diagram.Empty
	case (*name)[0] == 'b':
		return unicode.ToLower(rune((*name)[1]))
	}
	return rune((*name)[1])
}

// kindAt returns the capital letter of the piece on a square, whatever its colour.
func (v *view) kindAt(p grid.Point) string { return string(unicode.ToUpper(v.symbol(p))) }

func describe(v view, viewer engine.Viewer) string {
	text := layout.Draw(v.symbol)
	text += fmt.Sprintf("White, in capitals, is %s. Black is %s.\nFEN: %s\n", viewer.Name(0), viewer.Name(1), v.FEN)
	if v.LastMove != nil {
		text += fmt.Sprintf("Last move: %s\n", v.LastMove.SAN)
	}
	if v.Check {
		return text + "To move: " + v.ToMove + ", in check"
	}
	return text + "To move: " + v.ToMove
}

// writeMove returns a move in Standard Algebraic Notation. It leaves out the marks for
// check and mate, which in a list of legal moves would do the player's thinking for them.
func writeMove(v view, legal []piecemove.Action, a piecemove.Action) string {
	m, err := notation.Decode(a)
	if err != nil || v.symbol(m.From) == diagram.Empty {
		return a.Move
	}
	kind, from, to := v.kindAt(m.From), notation.Square(m.From), notation.Square(m.To)
	switch {
	case kind == "K" && m.To.X-m.From.X == 2:
		return "O-O"
	case kind == "K" && m.From.X-m.To.X == 2:
		return "O-O-O"
	case kind == "P":
		if m.From.X != m.To.X {
			to = from[:1] + "x" + to
		}
		if m.Promotion != "" {
			to += "=" + strings.ToUpper(m.Promotion)
		}
		return to
	case v.symbol(m.To) != diagram.Empty:
		to = "x" + to
	}
	return kind + v.origin(legal, m) + to
}

// origin returns as much of a move's first square as tells it from the moves of like
// pieces to the same square.
func (v *view) origin(legal []piecemove.Action, m piecemove.Move) string {
	var rival, sameFile, sameRank bool
	for _, other := range legal {
		if *other.To == m.To && *other.From != m.From && v.symbol(*other.From) == v.symbol(m.From) {
			rival = true
			sameFile = sameFile || other.From.X == m.From.X
			sameRank = sameRank || other.From.Y == m.From.Y
		}
	}
	square := notation.Square(m.From)
	switch {
	case !rival:
		return ""
	case !sameFile:
		return square[:1]
	case !sameRank:
		return square[1:]
	}
	return square
}

var (
	moveNumber  = regexp.MustCompile(`^\d+\s*(\.+|…)`)
	annotations = regexp.MustCompile(`([+#!?]|e\.?p\.?)+$`)
	plainSigns  = strings.NewReplacer(
		" ", "", "×", "x", "–", "-", "♔", "K", "♚", "K", "♕", "Q", "♛", "Q", "♖", "R", "♜", "R",
		"♗", "B", "♝", "B", "♘", "N", "♞", "N", "♙", "", "♟", "",
	)
	castling  = regexp.MustCompile(`(?i)^[o0](-?[o0])(-?[o0])?$`)
	algebraic = regexp.MustCompile(`^([KQRBNP]?)([a-h]?)([1-8]?)(?:[-x:]|to)?([a-h][1-8])[=/(]?([QRBNqrbn]?)\)?$`)
)

// readMove reads algebraic notation, short or long, which includes UCI's.
func readMove(v view, legal []piecemove.Action, text string) (piecemove.Action, error) {
	move := plainSigns.Replace(moveNumber.ReplaceAllString(text, ""))
	move = annotations.ReplaceAllString(move, "")
	if parts := castling.FindStringSubmatch(move); parts != nil {
		return v.castle(legal, parts[2] != "")
	}
	// Case matters only to tell a bishop from the b-file, so the text as written comes
	// first. If no spelling is a legal move, the first that could be read explains why.
	lower := strings.ToLower(move)
	capitalised := strings.ToUpper(lower[:min(1, len(lower))]) + lower[min(1, len(lower)):]
	var failure error
	spellings := []string{move, lower, capitalised}
	if strings.HasPrefix(move, "B") {
		spellings = []string{capitalised, lower}
	}
	for _, spelling := range spellings {
		parts := algebraic.FindStringSubmatch(spelling)
		if parts == nil {
			continue
		}
		action, err := v.resolve(legal, pattern{parts[1], parts[2], parts[3], parts[4], strings.ToLower(parts[5])})
		if err == nil {
			return action, nil
		}
		if failure == nil {
			failure = err
		}
		if parts[1] == "B" && parts[3] == "" {
			break // an impossible move of a bishop must not become a pawn's
		}
	}
	if failure == nil {
		failure = fmt.Errorf("a move is in algebraic notation, such as e4, Nf3, exd5, O-O or e8=Q, or names two squares, such as g1f3; not %.40q", text)
	}
	return piecemove.Action{}, failure
}

func (v *view) castle(legal []piecemove.Action, queenside bool) (piecemove.Action, error) {
	wanted := "O-O"
	if queenside {
		wanted = "O-O-O"
	}
	for _, a := range legal {
		if writeMove(*v, legal, a) == wanted {
			return a, nil
		}
	}
	return piecemove.Action{}, engine.Reject(engine.CodeIllegal, "you cannot castle on that side now")
}

// pattern is what a move in algebraic notation says. All but to may be empty.
type pattern struct{ kind, file, rank, to, promotion string }

func (p pattern) fits(v *view, a piecemove.Action) bool {
	from, kind := notation.Square(*a.From), v.kindAt(*a.From)
	file := p.file
	if p.kind == "" && file == "" {
		file = p.to[:1] // a pawn that names no file goes straight ahead
	}
	return notation.Square(*a.To) == p.to && strings.HasPrefix(from, file) && strings.HasSuffix(from, p.rank) &&
		(kind == p.kind || p.kind == "" && (kind == "P" || p.file != "" && p.rank != "")) &&
		(a.Promotion == p.promotion || a.Promotion == "q" && p.promotion == "")
}

func (v *view) resolve(legal []piecemove.Action, p pattern) (piecemove.Action, error) {
	var (
		found piecemove.Action
		names []string
	)
	for _, a := range legal {
		if p.fits(v, a) {
			found, names = a, append(names, writeMove(*v, legal, a))
		}
	}
	switch {
	case len(names) == 1:
		return found, nil
	case len(names) > 1:
		return found, engine.Reject(engine.CodeInvalid, "the move is ambiguous: say %s", strings.Join(names, " or "))
	case p.kind == "" && p.file != "" && p.rank != "":
		return piecemove.Action{Move: p.file + p.rank + p.to + p.promotion}, nil // the match says why it is illegal
	}
	hint := ""
	if v.Check {
		hint = "; you are in check"
	}
	return found, engine.Reject(engine.CodeIllegal, "no %s of yours has such a move to %s%s", kindNames[p.kind], p.to, hint)
}

var kindNames = map[string]string{"K": "king", "Q": "queen", "R": "rook", "B": "bishop", "N": "knight", "P": "pawn", "": "pawn"}

func narrate(_ string, move applied, _ engine.Viewer) string { return move.SAN }
