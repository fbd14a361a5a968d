// Package book makes openings for any game: from random moves, or from a file of
// actions, of PGN games or of EPD positions.
package book

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/service/decode"
)

const (
	// MaxMoves is the most that a room takes as an opening.
	MaxMoves = 500
	// FENOption is the game's option that takes [Opening].FEN.
	FENOption = "fen"
)

// Opening is how a match starts.
type Opening struct {
	// FEN is empty for the game's usual start.
	FEN string
	// Actions are for the room option "opening".
	Actions []json.RawMessage
	// Line is where the opening begins in its file, from 1. It is 0 for a random one.
	Line int
}

// Rules are those under which openings must be playable.
type Rules struct {
	Game  engine.Game
	Setup engine.Setup
}

// entry is an opening as a file has it.
type entry struct {
	line  int
	fen   string
	moves []word
}

// word is a move in notation or in JSON, and the line that it is on.
type word struct {
	line int
	text string
}

func errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %s", line, fmt.Sprintf(format, args...))
}

// Read returns the openings of a file, of which there is at least one. It plays each of
// them, and its error names the first line that is at fault.
func (r Rules) Read(path string) ([]Opening, error) {
	content, err := readText(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	parse := parseLines
	if strings.EqualFold(filepath.Ext(path), ".pgn") || pgnTagLine.MatchString(content) {
		parse = parsePGN
	}
	entries, syntaxErr := parse(content)
	// The entries all come before a mistake of syntax, so their own mistakes go first.
	openings, err := r.playAll(entries)
	if err := cmp.Or(err, syntaxErr); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(openings) == 0 {
		return nil, fmt.Errorf("%s holds no opening", path)
	}
	return openings, nil
}

// typography undoes what a word processor does, and the line endings of other systems.
var typography = strings.NewReplacer(
	"\r\n", "\n", "\r", "\n", "\x1a", "", "\u00a0", " ", "\ufeff", "", "\u200b", "", "“", `"`, "”", `"`, "–", "-", "—", "-",
)

func readText(path string) (string, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return "", errors.Unwrap(err) // the caller names the file
	}
	decoded, err := decode.Text(data)
	if err != nil && bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("it is not text; a book is a list of moves, PGN or EPD, and must be unpacked")
	}
	if err != nil {
		// PGN's own standard is Latin-1. Only names and comments have such letters, so no move is misread.
		decoded = bytes.ToValidUTF8(data, []byte("\ufffd"))
	}
	return typography.Replace(string(decoded)), nil
}

// playAll uses every core, since the usual books for chess have tens of thousands of games.
func (r Rules) playAll(entries []entry) ([]Opening, error) {
	workers := runtime.GOMAXPROCS(0)
	openings, failures := make([]Opening, len(entries)), make([]error, len(entries))
	var playing sync.WaitGroup
	for first := range workers {
		playing.Go(func() {
			known := make(map[string]json.RawMessage)
			for i := first; i < len(entries); i += workers {
				openings[i], failures[i] = r.play(entries[i], known)
				if failures[i] != nil {
					return
				}
			}
		})
	}
	playing.Wait()
	return openings, cmp.Or(failures...)
}

// play checks an entry. Reading notation costs far more than playing a move, and openings
// share their first moves, so known remembers each move by all that led to it.
func (r Rules) play(e entry, known map[string]json.RawMessage) (Opening, error) {
	info := r.Game.Info()
	switch {
	case e.fen != "" && !slices.Contains(info.OptionNames(), FENOption):
		return Opening{}, errorAt(e.line, "%s cannot start from a position in FEN; give moves", info.ID)
	case len(e.moves) > MaxMoves:
		return Opening{}, errorAt(e.line, "an opening may have %d moves, not %d", MaxMoves, len(e.moves))
	}
	match, err := r.start(e.fen, engine.Seed{})
	if err != nil {
		return Opening{}, errorAt(e.line, "%s", messageOf(err))
	}
	opening := Opening{FEN: e.fen, Line: e.line}
	path := e.fen
	for i, written := range e.moves {
		path += "\n" + written.text
		seat, err := nextSeat(match)
		if err == nil && known[path] == nil {
			known[path], err = readMove(info, match, seat, written.text)
		}
		if err == nil {
			err = apply(match, seat, known[path])
		}
		if err != nil {
			return Opening{}, errorAt(written.line, "move %d, %#.60q: %s", i+1, written.text, messageOf(err))
		}
		opening.Actions = append(opening.Actions, known[path])
	}
	return opening, nil
}

func messageOf(err error) string {
	if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
		return rejection.Message
	}
	return err.Error()
}

func (r Rules) start(fen string, deal engine.Seed) (engine.Match, error) {
	setup := r.Setup
	if fen != "" {
		setup.TextOptions = make(map[string]string)
		maps.Copy(setup.TextOptions, r.Setup.TextOptions)
		setup.TextOptions[FENOption] = fen
	}
	match, _, err := r.Game.Start(setup, deal, time.Unix(0, 0))
	return match, err
}
