// Package series makes one match out of several games between two seats.
//
// The players swap sides after each game. So a player's seat in the room and their
// seat in the current game, called the inner seat, differ in every second game.
// Every seat number in the engine's types is a room seat. Seat numbers inside a
// game's own JSON, such as its views, remain inner seats, and [Seat] translates
// them.
package series

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/parlor/parlor/engine"
)

// Format says when a series ends. Set either Games, or LeadBy with MaxGames.
type Format struct {
	// Games are all played, even once the winner is certain.
	Games int `json:"games,omitempty"`
	// LeadBy is the lead in wins that ends the series before MaxGames.
	LeadBy   int `json:"leadBy,omitempty"`
	MaxGames int `json:"maxGames,omitempty"`
}

// gameLimit is the most games in a series. It bounds the size of the result, which
// lists them all.
const gameLimit = 1000

// Validate reports what makes the format unusable.
func (f Format) Validate() error {
	switch byLead := f.LeadBy != 0 || f.MaxGames != 0; {
	case byLead && f.Games != 0:
		return errors.New("a series takes either games, or leadBy with maxGames")
	case !byLead && (f.Games < 1 || f.Games > gameLimit):
		return fmt.Errorf("series.games must be from 1 to %d, not %d", gameLimit, f.Games)
	case byLead && (f.MaxGames < 1 || f.MaxGames > gameLimit):
		return fmt.Errorf("series.maxGames must be from 1 to %d, not %d", gameLimit, f.MaxGames)
	case byLead && (f.LeadBy < 1 || f.LeadBy > f.MaxGames):
		return fmt.Errorf("series.leadBy must be from 1 to maxGames (%d), not %d", f.MaxGames, f.LeadBy)
	}
	return nil
}

func (f Format) ends(played int, wins [2]int) bool {
	if f.Games > 0 {
		return played >= f.Games
	}
	return played >= f.MaxGames || max(wins[0]-wins[1], wins[1]-wins[0]) >= f.LeadBy
}

// Wrap returns a game, with the same id and options, whose matches are series.
// They fail to start if the format is invalid or the game is not for two.
//
// The wrapped game's Strategy and text take a room seat, like the rest of it.
func Wrap(game engine.Game, format Format) engine.Game { return &wrapper{game, format} }

// Seat returns the inner seat of a room seat, given any view of the match. If the
// match is not a series, it returns seat.
func Seat(view json.RawMessage, seat int) int {
	var parsed struct {
		Series struct {
			Seats []int `json:"seats"`
		} `json:"series"`
	}
	if err := json.Unmarshal(view, &parsed); err != nil || seat < 0 || seat >= len(parsed.Series.Seats) {
		return seat
	}
	return parsed.Series.Seats[seat]
}

type wrapper struct {
	game   engine.Game
	format Format
}

func (w *wrapper) Info() engine.Info {
	info := w.game.Info()
	info.MinSeats, info.MaxSeats = 2, 2
	info.Sides = info.Sides[:min(2, len(info.Sides))]
	if strategy := info.Strategy; strategy != nil {
		info.Strategy = func(prompt engine.Prompt, random *rand.Rand) (json.RawMessage, error) {
			prompt.Seat = Seat(prompt.View, prompt.Seat)
			return strategy(prompt, random)
		}
	}
	return withText(info)
}

func (w *wrapper) Start(setup engine.Setup, seed engine.Seed, now time.Time) (engine.Match, engine.Outcome, error) {
	if err := w.format.Validate(); err != nil {
		return nil, engine.Outcome{}, err
	}
	if len(setup.Players) != 2 {
		return nil, engine.Outcome{}, fmt.Errorf("a series is for two seats, not %d", len(setup.Players))
	}
	m := &match{wrapper: w, progress: progress{Setup: setup, Seed: seed[:]}}
	var outcome engine.Outcome
	if err := m.startGame(&outcome, now); err != nil {
		return nil, engine.Outcome{}, err
	}
	if err := m.advance(&outcome, now); err != nil {
		return nil, engine.Outcome{}, err
	}
	return m, outcome, nil
}

// dump is a series as JSON.
type dump struct {
	progress
	Inner json.RawMessage `json:"inner"`
}

func (m *match) Dump() ([]byte, error) {
	inner, err := m.inner.Dump()
	if err != nil {
		return nil, err
	}
	return json.Marshal(dump{m.progress, inner})
}

func (w *wrapper) Load(data []byte) (engine.Match, error) {
	var saved dump
	if err := json.Unmarshal(data, &saved); err != nil {
		return nil, fmt.Errorf("decoding the dump of a series: %w", err)
	}
	if saved.Number < 1 || len(saved.Setup.Players) != 2 || len(saved.Seed) != len(engine.Seed{}) {
		return nil, errors.New("the dump is not that of a series")
	}
	inner, err := w.game.Load(saved.Inner)
	if err != nil {
		return nil, fmt.Errorf("game %d: %w", saved.Number, err)
	}
	m := &match{wrapper: w, progress: saved.progress, inner: inner}
	m.refreshStatus()
	return m, nil
}
