// Package opening starts a game's matches from a list of actions.
//
// Each action is played by the first seat that is on turn, so a simultaneous turn takes
// one action for each of its seats, in their order. A pause before an action ends at once.
package opening

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/parlor/parlor/engine"
)

// maxPauses bounds the pauses between two actions. Only a game that never lets a seat
// move can reach it.
const maxPauses = 1000

// Error is why an opening cannot be played.
type Error struct {
	// Index is that of the action at fault, from 0.
	Index int
	// Cause continues a sentence whose subject is that action.
	Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("opening[%d] %s", e.Index, e.Cause) }

// Wrap returns a game whose matches start with as many of the actions as the rules allow.
// They may allow fewer than [Strict] found, if the game has randomness and the seed is
// another. The match then starts from there, rather than not at all.
func Wrap(game engine.Game, actions []json.RawMessage) engine.Game {
	return &wrapper{Game: game, actions: actions}
}

// Strict is like [Wrap], but a match fails to start, with an [*Error], if an action is
// rejected or the opening leaves nothing to play.
func Strict(game engine.Game, actions []json.RawMessage) engine.Game {
	return &wrapper{Game: game, actions: actions, strict: true}
}

type wrapper struct {
	engine.Game
	actions []json.RawMessage
	strict  bool
}

func (w *wrapper) Start(setup engine.Setup, seed engine.Seed, now time.Time) (engine.Match, engine.Outcome, error) {
	match, outcome, err := w.Game.Start(setup, seed, now)
	if err != nil {
		return nil, engine.Outcome{}, err
	}
	p := player{match: match, now: now, events: outcome.Events}
	err = p.playAll(w.actions)
	if _, stoppedEarly := errors.AsType[*Error](err); err != nil && (w.strict || !stoppedEarly) {
		return nil, engine.Outcome{}, err
	}
	outcome.Events = p.events
	return match, outcome, nil
}

// player gives a match the inputs of an opening, and collects their events.
type player struct {
	match  engine.Match
	now    time.Time
	events []engine.Event
}

func (p *player) playAll(actions []json.RawMessage) error {
	for i, action := range actions {
		if err := p.skipPauses(); err != nil {
			return err
		}
		status := p.match.Status()
		if status.Result != nil {
			return &Error{i, "comes after the end of the game"}
		}
		seat := status.Turn.Seats[0]
		err := p.apply(engine.Input{Kind: engine.InputAction, Seat: seat, Action: action})
		if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
			return &Error{i, fmt.Sprintf("is not legal for seat %d: %v", seat, rejection)}
		}
		if err != nil {
			return err
		}
		if result := p.match.Status().Result; result != nil {
			return &Error{i, "ends the game: " + result.Reason}
		}
	}
	return nil
}

func (p *player) skipPauses() error {
	for range maxPauses {
		status := p.match.Status()
		if status.Result != nil || len(status.Turn.Seats) > 0 {
			return nil
		}
		if err := p.apply(engine.Input{Kind: engine.InputTimeout}); err != nil {
			return err
		}
	}
	return fmt.Errorf("the game paused %d times in a row", maxPauses)
}

func (p *player) apply(input engine.Input) error {
	input.At = p.now
	outcome, err := p.match.Apply(input)
	for _, event := range outcome.Events {
		if event.Move != nil {
			marked := *event.Move
			marked.Opening = true
			event.Move = &marked
		}
		p.events = append(p.events, event)
	}
	return err
}
