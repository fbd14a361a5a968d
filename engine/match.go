package engine

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/parlor/parlor/engine/internal/jsonbuf"
)

// match runs typed [Rules] as a [Match].
type match[A any] struct {
	game   *definition[A]
	state  Rules[A]
	source *rand.ChaCha8
	status Status

	missed []int // by seat: deadlines missed in a row
	absent []int // seats that forfeited, for which the game plays fallback moves
}

var emptyObject, emptyArray = json.RawMessage("{}"), json.RawMessage("[]")

func (m *match[A]) Status() Status { return m.status }

func (m *match[A]) seats() int { return len(m.missed) }

func (m *match[A]) onTurn(seat int) bool { return slices.Contains(m.status.Turn.Seats, seat) }

func (m *match[A]) Apply(input Input) (_ Outcome, err error) {
	defer recoverAsError(&err)
	if m.status.Result != nil {
		return Outcome{}, errors.New("the match is over")
	}
	step := m.newStep(input.At)
	switch input.Kind {
	case InputAction:
		if err := m.act(step, input.Seat, input.Action); err != nil {
			return Outcome{}, asRejection(err, CodeIllegal)
		}
	case InputTimeout:
		if !m.canBeLate(input.Late) {
			return Outcome{}, fmt.Errorf("the late seats %v are not of those on turn", input.Late)
		}
		m.timeout(step, input.Late)
	case InputForfeit:
		if input.Seat < 0 || input.Seat >= m.seats() {
			return Outcome{}, fmt.Errorf("there is no seat %d", input.Seat)
		}
		m.forfeit(step, []int{input.Seat}, input.Reason)
	default:
		return Outcome{}, fmt.Errorf("unknown kind of input %q", input.Kind)
	}
	m.playAbsentSeats(step)
	return step.outcome, nil
}

// asRejection gives an error the code, unless it has one.
func asRejection(err error, code string) *Rejection {
	if rejection, ok := errors.AsType[*Rejection](err); ok {
		return rejection
	}
	return &Rejection{Code: code, Message: err.Error()}
}

func (m *match[A]) act(step *Step, seat int, data []byte) error {
	action, canonical, err := m.game.actions.decode(data)
	if !m.onTurn(seat) {
		if state, ok := m.state.(OutOfTurner[A]); ok && err == nil {
			if err := state.OutOfTurn(seat, action); err != nil {
				return err
			}
		}
		return Reject(CodeNotPlayerTurn, "it is not your turn")
	}
	if err != nil {
		return err
	}
	if err := m.play(step, &Move{Seat: seat, Action: canonical}, action); err != nil {
		return err
	}
	m.missed[seat] = 0
	return nil
}

// play applies one move and works out whether it ended the turn.
func (m *match[A]) play(step *Step, move *Move, action A) error {
	move.Shown = move.Action
	if m.game.info.Secrets {
		move.Shown = emptyObject
	}
	step.move = move
	step.outcome.Events = append(step.outcome.Events, Event{Move: move})
	if err := m.state.Apply(step, move.Seat, action); err != nil {
		return err
	}
	step.move = nil

	before := m.status.Turn
	m.commitStep(step)
	if !staysOpen(before, m.status.Turn, move.Seat) {
		step.outcome.NewTurn = true
	}
	return nil
}

// staysOpen reports whether a simultaneous turn goes on after a move: the phase is
// the same, and exactly the other seats that were waiting still are.
func staysOpen(before, after Turn, mover int) bool {
	wasWaiting := func(seat int) bool { return seat != mover && slices.Contains(before.Seats, seat) }
	return after.Phase == before.Phase && len(after.Seats) > 0 && len(after.Seats) == len(before.Seats)-1 &&
		!slices.ContainsFunc(after.Seats, func(seat int) bool { return !wasWaiting(seat) })
}

func (m *match[A]) newStep(now time.Time) *Step { return &Step{now: now, source: m.source} }

// commitStep takes the random source and any result from a step that the game
// accepted, and updates the status.
func (m *match[A]) commitStep(step *Step) {
	m.source = step.source
	if r := step.result; r != nil && m.status.Result == nil {
		r.fillScores(m.seats())
		r.demoteForfeited(m.absent)
		r.Extra, r.Fields = orNil(mustObject(r.Extra)), orNil(mustObject(r.Fields))
		m.status.Result = r
	}
	m.refreshStatus()
}

func (m *match[A]) refreshStatus() {
	m.status.Turn = Turn{}
	if m.status.Result == nil {
		turn := m.state.Turn()
		// Copy the seats, since the game may later modify the slice that it returned.
		m.status.Turn = Turn{slices.Clone(turn.Seats), cmp.Or(turn.Phase, "move"), turn.Time}
	}
	if state, ok := m.state.(Sided); ok {
		m.status.Sides = make([]Side, m.seats())
		for seat := range m.status.Sides {
			m.status.Sides[seat] = state.Side(seat)
		}
	} else if sides := m.game.info.Sides; len(sides) > 0 {
		m.status.Sides = sides[:m.seats()]
	}
}

func (m *match[A]) View(viewer int) (_ json.RawMessage, err error) {
	defer recoverAsError(&err)
	if state, ok := m.state.(Secretive); ok && viewer != Spectator {
		return objectOrEmpty(state.SeatView(viewer)), nil
	}
	return objectOrEmpty(m.state.View()), nil
}

func (m *match[A]) Legal(seat int) (_ json.RawMessage, err error) {
	defer recoverAsError(&err)
	if !m.onTurn(seat) {
		return emptyArray, nil
	}
	actions := m.state.Legal(seat)
	if len(actions) == 0 {
		return emptyArray, nil
	}
	return jsonbuf.MarshalList(actions)
}

func (m *match[A]) Disguise(viewer int, seed Seed) (err error) {
	defer recoverAsError(&err)
	if state, ok := m.state.(Secretive); ok {
		state.Disguise(&Step{source: rand.NewChaCha8(seed)}, viewer)
		m.refreshStatus()
	}
	return nil
}
