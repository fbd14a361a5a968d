package xiangqi

import (
	_ "embed" // for the rules
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/diagram"
	"github.com/parlor/parlor/engine/internal/piecemove"
)

//go:embed rules.md
var rules string

var layout = diagram.Board{Width: files, Height: ranks, RowsUp: true}

func (v *view) board() board {
	placement, _, _ := strings.Cut(v.FEN, " ")
	return mustParse(placement)
}

func describe(v view, viewer engine.Viewer) string {
	b := v.board()
	text := layout.Draw(func(p grid.Point) rune {
		if b.at(p) == none {
			return diagram.Empty
		}
		return rune(b.at(p))
	})
	text += "K general, A advisor, B elephant, N horse, R chariot, C cannon, P soldier. The river lies between ranks 5 and 6.\n"
	text += fmt.Sprintf("Red, in capitals, is %s. Black is %s.\nFEN: %s\n", viewer.Name(red), viewer.Name(black), v.FEN)
	if v.LastMove != nil {
		text += fmt.Sprintf("Last move: %s\n", v.LastMove.Move)
	}
	if v.Check {
		return text + "To move: " + v.ToMove + ", in check"
	}
	return text + "To move: " + v.ToMove
}

func writeMove(_ view, _ []piecemove.Action, a piecemove.Action) string {
	m, err := notation.Decode(a)
	if err != nil {
		return a.Move
	}
	return notation.UCI(m)
}

var (
	twoSquares = regexp.MustCompile(`^[kabenhrcp]?([a-i]\d\d?)(?:[-x:,]|to)?([a-i]\d\d?)[+#]?$`)
	wxfMove    = regexp.MustCompile(`^([kabnrcp][1-9+-]|[+-][kabnrcp])[=+-][1-9]$`)
	// toWXF spells the traditional notation, in Chinese or with other letters, in one way.
	toWXF = strings.NewReplacer(
		".", "=", "平", "=", "进", "+", "進", "+", "退", "-", "前", "+", "后", "-", "後", "-", "h", "n", "e", "b", "g", "k",
		"帅", "k", "帥", "k", "将", "k", "將", "k", "仕", "a", "士", "a", "相", "b", "象", "b", "马", "n", "馬", "n", "傌", "n",
		"车", "r", "車", "r", "俥", "r", "炮", "c", "砲", "c", "包", "c", "兵", "p", "卒", "p",
		"一", "1", "二", "2", "三", "3", "四", "4", "五", "5", "六", "6", "七", "7", "八", "8", "九", "9",
		"１", "1", "２", "2", "３", "3", "４", "4", "５", "5", "６", "6", "７", "7", "８", "8", "９", "9",
	)
)

// readMove reads two squares, or the traditional notation.
func readMove(v view, legal []piecemove.Action, text string) (piecemove.Action, error) {
	move := strings.ToLower(strings.Join(strings.Fields(text), ""))
	if parts := twoSquares.FindStringSubmatch(move); parts != nil {
		m, err := notation.Decode(piecemove.Action{Move: parts[1] + parts[2]})
		return notation.Encode(m), err
	}
	move = toWXF.Replace(move)
	if !wxfMove.MatchString(move) {
		return piecemove.Action{}, fmt.Errorf("a move names two squares from a1 to i10, such as h3e3; not %.40q", text)
	}
	b := v.board()
	var found []piecemove.Action
	for _, a := range legal {
		if slices.Contains(b.wxfNames(*a.From, *a.To), move) {
			found = append(found, a)
		}
	}
	switch len(found) {
	case 0:
		return piecemove.Action{}, engine.Reject(engine.CodeIllegal, "%.40q is not a legal move", text)
	case 1:
		return found[0], nil
	}
	return piecemove.Action{}, engine.Reject(engine.CodeInvalid, "the move is ambiguous: say %s or %s", found[0].Move, found[1].Move)
}

// wxfNames returns the ways to write a move in the World Xiangqi Federation's notation,
// in lower case. Each player counts the files from their own right.
func (b *board) wxfNames(from, to grid.Point) []string {
	mover := b.at(from)
	seat := mover.seat()
	file := func(p grid.Point) string {
		if seat == red {
			return strconv.Itoa(files - p.X)
		}
		return strconv.Itoa(p.X + 1)
	}
	// direction is "+" if a row lies ahead of the piece, and "-" otherwise.
	direction := func(y int) string {
		if rowFor(seat, y) > rowFor(seat, from.Y) {
			return "+"
		}
		return "-"
	}
	path := direction(to.Y) + file(to)
	switch {
	case from.Y == to.Y:
		path = "=" + file(to)
	case from.X == to.X:
		path = direction(to.Y) + strconv.Itoa(max(to.Y-from.Y, from.Y-to.Y))
	}
	letter := string(rune(mover | lowerCase))
	names := []string{letter + file(from) + path}
	// Of two like pieces on a file, the front one is "+" and the rear one "-".
	for y := range ranks {
		if y != from.Y && b[y][from.X] == mover {
			place := map[string]string{"+": "-", "-": "+"}[direction(y)]
			names = append(names, letter+place+path, place+letter+path)
		}
	}
	return names
}
