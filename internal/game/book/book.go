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
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/text"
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
var typography = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ", "\ufeff", "", "\u200b", "", "\x1a", "", "“", `"`, "”", `"`)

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
			for i := first; i < len(entries); i += workers {
				openings[i], failures[i] = r.play(entries[i])
				if failures[i] != nil {
					return
				}
			}
		})
	}
	playing.Wait()
	return openings, cmp.Or(failures...)
}

func (r Rules) play(e entry) (Opening, error) {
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
	for i, move := range e.moves {
		action, err := playWritten(info, match, move.text)
		if err != nil {
			return Opening{}, errorAt(move.line, "move %d, %#.60q: %s", i+1, move.text, messageOf(err))
		}
		opening.Actions = append(opening.Actions, action)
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

var errGameOver = errors.New("the game ends there, which leaves the bots nothing to play")

// nextTurn returns the seat that makes the next move of an opening, and what it may play.
func nextTurn(match engine.Match) (seat int, legal json.RawMessage, err error) {
	const maxPauses = 1000
	for range maxPauses {
		status := match.Status()
		if status.Result != nil {
			return 0, nil, errGameOver
		}
		if len(status.Turn.Seats) > 0 {
			legal, err = match.Legal(status.Turn.Seats[0])
			return status.Turn.Seats[0], legal, err
		}
		if _, err := match.Apply(engine.Input{Kind: engine.InputTimeout, At: time.Unix(0, 0)}); err != nil {
			return 0, nil, err
		}
	}
	return 0, nil, fmt.Errorf("the game paused %d times in a row", maxPauses)
}

func apply(match engine.Match, seat int, action json.RawMessage) error {
	outcome, err := match.Apply(engine.Input{Kind: engine.InputAction, At: time.Unix(0, 0), Seat: seat, Action: action})
	if err == nil && (outcome.NewGame || match.Status().Result != nil) {
		return errGameOver
	}
	return err
}

func playWritten(info engine.Info, match engine.Match, written string) (json.RawMessage, error) {
	seat, legal, err := nextTurn(match)
	if err != nil {
		return nil, err
	}
	scene := engine.Scene{Viewer: engine.Viewer{Seat: seat}, Legal: legal}
	scene.View, err = match.View(engine.Spectator)
	if err == nil && info.Secrets {
		scene.SeatView, err = match.View(seat)
	}
	if err != nil {
		return nil, err
	}
	action, err := text.Read(info, scene, written)
	if err != nil {
		return nil, err
	}
	return action, apply(match, seat, action)
}

// Random returns an opening of legal moves, chosen evenly, after which the match with
// that seed is not over.
func (r Rules) Random(moves int, deal engine.Seed, random *rand.Rand) (Opening, error) {
	const attempts = 1000
	for range attempts {
		actions, err := r.wander(moves, deal, random)
		if !errors.Is(err, errGameOver) {
			return Opening{Actions: actions}, err
		}
	}
	return Opening{}, fmt.Errorf("%s ends within %d random moves, in each of %d tries; ask for fewer", r.Game.Info().ID, moves, attempts)
}

func (r Rules) wander(moves int, deal engine.Seed, random *rand.Rand) (actions []json.RawMessage, err error) {
	match, err := r.start("", deal)
	if err != nil {
		return nil, err
	}
	for range moves {
		seat, legal, err := nextTurn(match)
		if err != nil {
			return nil, err
		}
		var choices []json.RawMessage
		if err := json.Unmarshal(legal, &choices); err != nil || len(choices) == 0 {
			return nil, fmt.Errorf("%s lists no legal action to choose from at move %d", r.Game.Info().ID, len(actions)+1)
		}
		action := choices[random.IntN(len(choices))]
		if err := apply(match, seat, action); err != nil {
			return nil, err
		}
		actions = append(actions, action)
	}
	return actions, nil
}
