package series

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
)

// progress is the state of a series, apart from the game being played.
type progress struct {
	Setup engine.Setup `json:"setup"`
	Seed  []byte       `json:"seed"`
	// Number counts from 1. It is that of the game being played or, after the series,
	// of its last game.
	Number int       `json:"number"`
	Wins   [2]int    `json:"wins"`
	Draws  int       `json:"draws"`
	Games  []summary `json:"games"`
	// Previous is how the previous game ended. It stays in the views until the first
	// input of the current game, so that viewers get to see the final position.
	Previous *gameFinished `json:"previous,omitempty"`
	// Quit is the forfeit that ended the series, if one did.
	Quit *quit `json:"quit,omitempty"`
}

type quit struct {
	Seat   int    `json:"seat"`
	Reason string `json:"reason"`
}

type match struct {
	*wrapper
	progress
	inner  engine.Match
	status engine.Status
}

func (m *match) Status() engine.Status { return m.status }

func (m *match) Apply(input engine.Input) (engine.Outcome, error) {
	if m.over() {
		return engine.Outcome{}, errors.New("the series is over")
	}
	seating, inner := m.seating(), input
	inner.Seat, inner.Late = seating.seat(input.Seat), seating.seats(input.Late)
	outcome, err := m.inner.Apply(inner)
	if err != nil {
		return engine.Outcome{}, err
	}
	outcome.Events = seating.events(outcome.Events)
	m.Previous = nil
	losesOneGame := input.Reason == engine.ReasonTimeout || input.Reason == engine.ReasonIllegalMove
	if input.Kind == engine.InputForfeit && !losesOneGame {
		m.Quit, outcome.NewTurn = &quit{input.Seat, input.Reason}, true
	}
	if err := m.advance(&outcome, input.At); err != nil {
		return engine.Outcome{}, err
	}
	return outcome, nil
}

// advance records the current game if it has ended, and starts the next. It loops
// because a game may end as soon as it starts.
func (m *match) advance(outcome *engine.Outcome, now time.Time) error {
	for m.inner.Status().Result != nil {
		finished, err := m.finishGame()
		if err != nil {
			return err
		}
		outcome.Events = append(outcome.Events, notice("game_finished", finished))
		if m.over() {
			m.Previous = nil
			break
		}
		m.Previous = finished
		if err := m.startGame(outcome, now); err != nil {
			return err
		}
	}
	m.refreshStatus()
	return nil
}

func (m *match) over() bool { return m.Quit != nil || m.format.ends(len(m.Games), m.Wins) }

func (m *match) startGame(outcome *engine.Outcome, now time.Time) error {
	m.Number++
	seating, setup := m.seating(), m.Setup
	setup.Players = bySeat(seating, setup.Players)
	seed := sha256.Sum256(fmt.Appendf(slices.Clip(m.Seed), "game %d", m.Number))
	inner, opening, err := m.game.Start(setup, seed, now)
	if err != nil {
		return fmt.Errorf("game %d: %w", m.Number, err)
	}
	m.inner = inner
	outcome.Events = append(outcome.Events, notice("game_started", m.lineup()))
	outcome.Events = append(outcome.Events, seating.events(opening.Events)...)
	outcome.NewTurn, outcome.NewGame = true, true
	return nil
}

func (m *match) refreshStatus() {
	seating, inner := m.seating(), m.inner.Status()
	m.status = engine.Status{Sides: bySeat(seating, inner.Sides)}
	if m.over() {
		m.status.Result = m.result()
		return
	}
	m.status.Turn = inner.Turn
	m.status.Turn.Seats = seating.seats(inner.Turn.Seats)
}

// standing is the field "series" of every view.
type standing struct {
	Game     int           `json:"game"`
	Wins     [2]int        `json:"wins"`
	Draws    int           `json:"draws"`
	Format   Format        `json:"format"`
	Seats    seating       `json:"seats"`
	Previous *gameFinished `json:"previous,omitempty"`
}

func (m *match) View(viewer int) (json.RawMessage, error) {
	view, err := m.inner.View(m.seating().seat(viewer))
	if err != nil {
		return nil, err
	}
	// The view is a compact object, so a field can be added without parsing it.
	unclosed, separator := view[:len(view)-1], ","
	if len(unclosed) == 1 {
		separator = ""
	}
	series := mustEncode(standing{m.Number, m.Wins, m.Draws, m.format, m.seating(), m.Previous})
	return slices.Concat(unclosed, []byte(separator+`"series":`), series, []byte("}")), nil
}

func (m *match) Legal(seat int) (json.RawMessage, error) {
	return m.inner.Legal(m.seating().seat(seat))
}

func (m *match) Disguise(viewer int, seed engine.Seed) error {
	err := m.inner.Disguise(m.seating().seat(viewer), seed)
	m.refreshStatus()
	return err
}
