package bot

import (
	"math"
	"strconv"
	"strings"
)

// mateEval is the evaluation of a forced mate, in pawns.
const mateEval = 100

// analysis is what an engine last said of its best line. An engine says much more than
// is kept, so reading only cuts the text, and the rest of the work waits until the end.
type analysis struct {
	// unit is "cp" for hundredths of a pawn, "mate" for moves until mate, or empty.
	unit        string
	score       int
	depth, line string
}

// read takes a line such as "info depth 9 score cp 31 nodes 5000 pv e2e4 e7e5". It
// ignores those that give no score, or are about a line other than the best.
func (a *analysis) read(line string) {
	line, _, _ = strings.Cut(strings.ReplaceAll(line, "\t", " "), " string ")
	if !strings.HasPrefix(line, "info ") {
		return
	}
	after := func(spacedKey string) string {
		_, rest, _ := strings.Cut(line, spacedKey)
		return rest
	}
	rank, _ := cutWord(after(" multipv "))
	unit, rest := cutWord(after(" score "))
	digits, _ := cutWord(rest)
	if rank != "" && rank != "1" || unit != "cp" && unit != "mate" {
		return
	}
	score, err := strconv.Atoi(digits)
	if err != nil {
		return
	}
	a.unit, a.score = unit, score
	if depth, _ := cutWord(after(" depth ")); depth != "" {
		a.depth = depth
	}
	if moves := after(" pv "); moves != "" {
		a.line = moves
	}
}

// cutWord returns the first word of a text, and what follows it.
func cutWord(text string) (word, rest string) {
	text = strings.TrimLeft(text, " \t")
	for i := range len(text) {
		if text[i] == ' ' || text[i] == '\t' {
			return text[:i], text[i+1:]
		}
	}
	return text, ""
}

// eval returns the score in pawns, or nil if the engine gave none.
func (a *analysis) eval() *float64 {
	switch a.unit {
	case "cp":
		return new(float64(a.score) / 100)
	case "mate":
		return new(math.Copysign(mateEval, float64(a.score)-0.5))
	}
	return nil
}

// String is like "+0.31, depth 9: e2e4 e7e5".
func (a *analysis) String() string {
	var text string
	switch a.unit {
	case "cp":
		text = strconv.FormatFloat(*a.eval(), 'f', 2, 64)
		if a.score >= 0 {
			text = "+" + text
		}
	case "mate":
		text = "mate " + strconv.Itoa(a.score)
	}
	if a.depth != "" {
		text += ", depth " + a.depth
	}
	if a.line != "" {
		text += ": " + strings.Join(strings.Fields(a.line), " ")
	}
	return text
}
