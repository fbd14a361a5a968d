package book

import (
	"regexp"
	"slices"
	"strings"
)

// This file reads Portable Game Notation. The chess library's own reader is not used
// because it cannot say on which line a mistake is, nor read xiangqi.

var (
	pgnTagLine = regexp.MustCompile(`(?m)^[ \t]*\[[A-Za-z]\w*\s+"`)
	pgnTag     = regexp.MustCompile(`^\[\s*(\w+)\s*"(.*?)"\s*\]`)
	// pgnAnnotation matches what judges a move or a position, such as $14, !? or +-.
	pgnAnnotation = regexp.MustCompile(`^(\$\d+|[!?]+|[-+=/]+[-+=]|=|e\.p\.|\.+|…|\d+)$`)
	pgnResults    = []string{"1-0", "0-1", "1/2-1/2", "½-½", "*"}
)

// pgnReader collects the main line of each game.
type pgnReader struct {
	rest    string
	line    int
	entries []entry
	// current is the game being read. Its line is 0 between games.
	current entry
	// tags holds the names of the current game's tags.
	tags []string
	// variations holds the line of each bracket that is open.
	variations []int
}

// parsePGN returns the entries up to the first mistake, along with that mistake.
func parsePGN(content string) ([]entry, error) {
	r := pgnReader{rest: content, line: 1}
	for r.rest != "" {
		if err := r.step(); err != nil {
			return r.entries, err
		}
	}
	err := r.endGame()
	return r.entries, err
}

func (r *pgnReader) take(length int) string {
	taken := r.rest[:length]
	r.rest = r.rest[length:]
	r.line += strings.Count(taken, "\n")
	return taken
}

// takeUntil takes the text before the first of the characters, or else all of it.
func (r *pgnReader) takeUntil(characters string) string {
	if length := strings.IndexAny(r.rest, characters); length >= 0 {
		return r.take(length)
	}
	return r.take(len(r.rest))
}

func (r *pgnReader) step() error {
	line := r.line
	switch r.rest[0] {
	case ' ', '\t', '\n':
		r.take(1)
	case ';', '%', '#':
		r.takeUntil("\n")
	case '{':
		comment := r.takeUntil("}")
		if r.rest == "" || strings.Contains(comment, "\n[Event ") {
			return errorAt(line, "the comment that starts with { has no }")
		}
		r.take(1)
	case '(':
		r.variations = append(r.variations, line)
		r.take(1)
	case ')':
		if len(r.variations) == 0 {
			return errorAt(line, "the ) closes no variation")
		}
		r.variations = r.variations[:len(r.variations)-1]
		r.take(1)
	case '[':
		return r.readTag()
	default:
		return r.readWord()
	}
	return nil
}

func (r *pgnReader) readTag() error {
	tag := pgnTag.FindStringSubmatch(r.rest)
	if tag == nil {
		return errorAt(r.line, `a tag must be like [Event "name"]`)
	}
	name, value := tag[1], tag[2]
	// A game need not end with a result.
	if len(r.current.moves) > 0 || slices.Contains(r.tags, name) {
		if err := r.endGame(); err != nil {
			return err
		}
	}
	r.beginGame()
	r.tags = append(r.tags, name)
	if strings.EqualFold(name, "FEN") {
		r.current.fen = strings.TrimSpace(value)
	}
	r.take(len(tag[0]))
	return nil
}

func (r *pgnReader) readWord() error {
	text := r.take(1) + r.takeUntil(" \t\n;{()[$")
	move := moveNumber.ReplaceAllString(text, "")
	switch {
	case len(r.variations) > 0 || move == "" || pgnAnnotation.MatchString(move):
	case slices.Contains(pgnResults, move):
		return r.endGame()
	default:
		r.beginGame()
		r.current.moves = append(r.current.moves, word{r.line, move})
	}
	return nil
}

func (r *pgnReader) beginGame() {
	if r.current.line == 0 {
		r.current.line = r.line
	}
}

func (r *pgnReader) endGame() error {
	if len(r.variations) > 0 {
		return errorAt(r.variations[0], "the variation that starts with ( has no )")
	}
	if r.current.line > 0 {
		r.entries = append(r.entries, r.current)
	}
	r.current, r.tags = entry{}, nil
	return nil
}
