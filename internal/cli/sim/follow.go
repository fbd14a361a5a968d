package sim

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
)

// probeMoves is how many random moves are played to see whether a game uses randomness.
const probeMoves = 200

// follow brings an env to the position of a live room, by playing the moves in that
// room's events. The env must have been started with the room's game, options and
// players, and must have been given every earlier event. If it is refused, the env is
// dropped.
func (s *Simulator) follow(e *env, r *request) (any, error) {
	err := s.checkFollowable(e.rules)
	if err == nil {
		err = e.followEvents(r.Events, r.State)
	}
	if err != nil {
		e.broken = true
		return nil, wsproto.Errorf(codeCannotSimulate, "cannot simulate %s: %v", e.game.Info().ID, err)
	}
	return e.position(r.Legal)
}

func (s *Simulator) checkFollowable(r *rules) error {
	if r.game.Info().Secrets {
		return errors.New("it has secrets, so no seat knows the whole position")
	}
	random, known := s.random[r.key()]
	if !known {
		var err error
		random, err = r.usesRandomness()
		if err != nil {
			return err
		}
		s.random[r.key()] = random
	}
	if random {
		return errors.New("it uses randomness, and a match's seed is not known until its end")
	}
	return nil
}

// key is the same for rules that differ only in the players, the clocks or the position
// that they start from. So a run through a book of openings probes its game once.
func (r *rules) key() string {
	info := r.game.Info()
	parts := []any{info.ID, r.seats(), r.setup.Options}
	for _, option := range info.TextOptions {
		if !option.ChoosesStart {
			parts = append(parts, r.setup.TextOptions[option.Name])
		}
	}
	return fmt.Sprintln(parts...)
}

// usesRandomness plays the same moves under two seeds, and reports whether the games
// come to differ. A game does not declare that it draws random numbers, and a plugin
// cannot be watched doing so. If a rare draw escapes this test, followEvents finds the
// position wrong once it has happened in the room.
func (r *rules) usesRandomness() (bool, error) {
	random := rand.New(rand.NewPCG(1, 1))
	var one, other *env
	for move := range probeMoves {
		if one == nil || one.isOver() {
			var errs [2]error
			one, errs[0] = r.start(engine.Seed{byte(move), 1})
			other, errs[1] = r.start(engine.Seed{byte(move), 2})
			if err := errors.Join(errs[:]...); err != nil {
				return false, err
			}
		} else {
			input, err := one.playAtRandom(random)
			if err != nil {
				return false, err
			}
			if err := other.advance(input); err != nil {
				return true, nil // the same move was good under the other seed
			}
		}
		same, err := lookAlike(one, other)
		if err != nil || !same {
			return true, err
		}
	}
	return false, nil
}

func lookAlike(one, other *env) (bool, error) {
	view, err := one.match.View(engine.Spectator)
	if err != nil {
		return false, err
	}
	otherView, err := other.match.View(engine.Spectator)
	return bytes.Equal(view, otherView) && reflect.DeepEqual(one.match.Status(), other.match.Status()), err
}

// followEvents applies the events, and checks that they lead to the given view, if any.
func (e *env) followEvents(events []wsproto.Event, want json.RawMessage) error {
	const advice = "events are missing, or the room's rules are not those of this binary"
	for _, event := range events {
		if err := e.followEvent(event); err != nil {
			return fmt.Errorf("event %d does not fit (%w): %s", event.Sequence, err, advice)
		}
	}
	if len(want) == 0 {
		return nil
	}
	view, err := e.match.View(engine.Spectator)
	if err != nil {
		return err
	}
	if !equalJSON(view, want) {
		return errors.New("its moves do not lead to the live position: it depends on time or randomness, " + advice)
	}
	return nil
}

func (e *env) followEvent(event wsproto.Event) error {
	var payload struct {
		Seat   int             `json:"seat"`
		Seats  []int           `json:"seats"`
		Action json.RawMessage `json:"action"`
	}
	if err := json.Unmarshal(event.Payload, &payload); err != nil {
		return err
	}
	switch event.Type {
	case wsproto.TypeActionApplied:
		// The game has already made any move of its own, such as one for a late seat.
		var err error
		if e.ahead == 0 {
			err = e.play(payload.Seat, payload.Action)
		}
		e.ahead--
		return err
	case wsproto.TypeTurnTimedOut:
		if slices.ContainsFunc(payload.Seats, func(seat int) bool { return !e.isOnTurn(seat) }) {
			return fmt.Errorf("the seats %v are not on turn", payload.Seats)
		}
		return e.advance(engine.Input{Kind: engine.InputTimeout, Late: payload.Seats})
	case wsproto.TypeActionRejected:
		if e.options.IllegalMove == wsproto.IllegalMoveForfeit && e.isOnTurn(payload.Seat) {
			return e.advance(engine.Input{Kind: engine.InputForfeit, Seat: payload.Seat, Reason: engine.ReasonIllegalMove})
		}
	}
	return nil
}

// equalJSON ignores the order of fields and the spelling of numbers and strings, which
// change when another language reads a value and writes it again.
func equalJSON(a, b json.RawMessage) bool {
	var x, y any
	return json.Unmarshal(a, &x) == nil && json.Unmarshal(b, &y) == nil && reflect.DeepEqual(x, y)
}
