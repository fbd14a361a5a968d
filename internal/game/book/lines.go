package book

import (
	"encoding/json"
	"errors"
	"regexp"
	"strings"
)

// This file reads books that have an opening on each line, or are one JSON array of them.

var (
	// commentLine also matches the fence around code that was copied from Markdown.
	commentLine   = regexp.MustCompile("(?m)^[ \t]*(#|//|```).*")
	arrayOfArrays = regexp.MustCompile(`^\s*\[\s*\[`)
	// moveNumber matches the "1." or "1..." that people put before a move.
	moveNumber = regexp.MustCompile(`^\d+(\.+|…)`)
)

// parseLines returns the entries up to the first mistake, along with that mistake.
func parseLines(content string) (entries []entry, err error) {
	content = commentLine.ReplaceAllString(content, "")
	if arrayOfArrays.MatchString(content) {
		return parseArray(content)
	}
	for i, line := range strings.Split(content, "\n") {
		line = strings.TrimSpace(line)
		e := entry{line: i + 1}
		switch {
		case line == "":
			continue
		case strings.HasPrefix(line, "[") || strings.HasPrefix(line, "{"):
			e.moves, err = jsonMoves(e.line, line)
		case isPosition(line):
			e.fen, e.moves = splitPosition(e.line, line)
		default:
			e.moves = writtenMoves(e.line, line)
		}
		if err != nil {
			return entries, err
		}
		entries = append(entries, e)
	}
	return entries, nil
}

func parseArray(content string) (entries []entry, err error) {
	lineAt := func(offset int64) int { return 1 + strings.Count(content[:offset], "\n") }
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(content), new(json.RawMessage))); ok {
		return nil, errorAt(lineAt(syntax.Offset), "the JSON is not valid: %v", syntax)
	}
	decoder := json.NewDecoder(strings.NewReader(content))
	_, _ = decoder.Token() // the text is known to be a valid array
	line, counted := 1, 0
	for decoder.More() {
		var list json.RawMessage
		_ = decoder.Decode(&list)
		start := int(decoder.InputOffset()) - len(list)
		line, counted = line+strings.Count(content[counted:start], "\n"), start
		moves, err := jsonMoves(line, string(list))
		if err != nil {
			return entries, err
		}
		entries = append(entries, entry{line: line, moves: moves})
	}
	return entries, nil
}

// jsonMoves reads an array of actions or of moves in notation, or actions one after another.
func jsonMoves(line int, text string) (moves []word, err error) {
	const notValid = `the JSON is not valid (%v); an opening is one line, like [{"position":4},{"position":0}]`
	rest := strings.TrimRight(text, ", ")
	if strings.HasPrefix(rest, "[") {
		var items []json.RawMessage
		if err := json.Unmarshal([]byte(rest), &items); err != nil {
			return nil, errorAt(line, notValid, err)
		}
		for _, item := range items {
			written := string(item)
			_ = json.Unmarshal(item, &written) // anything but a string stays as it is
			moves = append(moves, word{line, written})
		}
		return moves, nil
	}
	for rest != "" {
		decoder := json.NewDecoder(strings.NewReader(rest))
		var action json.RawMessage
		if err := decoder.Decode(&action); err != nil {
			return nil, errorAt(line, notValid, err)
		}
		moves = append(moves, word{line, string(action)})
		rest = strings.TrimLeft(rest[decoder.InputOffset():], ",; \t")
	}
	return moves, nil
}

// writtenMoves splits moves in notation: at semicolons, commas or tabs if there are any,
// since a move such as "raise 60" has a space, and otherwise at spaces.
func writtenMoves(line int, text string) (moves []word) {
	text, _, _ = strings.Cut(text, " #")
	text = strings.Trim(text, ";,\t ")
	parts := strings.Fields(text)
	for _, separator := range []string{",", "\t", ";"} {
		if strings.Contains(text, separator) {
			parts = strings.Split(text, separator)
		}
	}
	for _, part := range parts {
		part = strings.TrimSpace(moveNumber.ReplaceAllString(strings.TrimSpace(part), ""))
		if part != "" {
			moves = append(moves, word{line, part})
		}
	}
	return moves
}

// isPosition reports whether a line starts with the ranks of a board. A few are enough,
// so that a position that lacks one is reported as such.
func isPosition(line string) bool { return strings.Count(strings.Fields(line)[0], "/") >= 3 }

var (
	wholeNumber = regexp.MustCompile(`^\d+$`)
	// epdCounters match the operations in which EPD keeps the last two fields of a FEN.
	epdCounters = [2]*regexp.Regexp{regexp.MustCompile(`\bhmvc\s+(\d+)`), regexp.MustCompile(`\bfmvn\s+(\d+)`)}
)

// splitPosition reads a line of EPD or FEN, which may go on with "moves" as in UCI. Other
// operations of EPD say nothing about the start, and are left out.
func splitPosition(line int, text string) (fen string, moves []word) {
	position, _, _ := strings.Cut(text, ";")
	fields := strings.Fields(position)
	if len(fields) < 4 {
		return strings.Join(fields, " "), nil
	}
	counters, rest := [2]string{"0", "1"}, fields[4:]
	for i, operation := range epdCounters {
		if len(rest) > 0 && wholeNumber.MatchString(rest[0]) {
			counters[i], rest = rest[0], rest[1:]
		} else if found := operation.FindStringSubmatch(text); found != nil {
			counters[i] = found[1]
		}
	}
	if len(rest) > 0 && rest[0] == "moves" {
		moves = writtenMoves(line, strings.Join(rest[1:], " "))
	}
	return strings.Join(fields[:4], " ") + " " + counters[0] + " " + counters[1], moves
}
