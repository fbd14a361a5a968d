package engine

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime/debug"
	"time"
)

// Define makes a [Game] from its description and the function that deals its
// first state. The type arguments are inferred from start.
func Define[S, A any, P interface {
	*S
	Rules[A]
}](info Info, start func(step *Step, setup Setup) P) Game {
	_, info.Secrets = any(P(nil)).(Secretive)
	return &definition[A]{
		info:     info,
		start:    func(step *Step, setup Setup) Rules[A] { return start(step, setup) },
		blank:    func() Rules[A] { return P(new(S)) },
		required: requiredFields(reflect.TypeFor[A](), nil),
	}
}

type definition[A any] struct {
	info     Info
	start    func(*Step, Setup) Rules[A]
	blank    func() Rules[A]
	required []field
}

func (d *definition[A]) Info() Info { return d.info }

func (d *definition[A]) Start(setup Setup, seed Seed, now time.Time) (_ Match, _ Outcome, err error) {
	defer contain(&err)
	seats := len(setup.Players)
	if seats < d.info.MinSeats || seats > d.info.MaxSeats {
		return nil, Outcome{}, fmt.Errorf("%s cannot be played by %d", d.info.ID, seats)
	}
	m := &match[A]{game: d, source: rand.NewChaCha8(seed), missed: make([]int, seats)}
	step := m.newStep(now)
	m.state = d.start(step, setup)
	step.outcome.NewTurn, step.outcome.NewGame = true, true
	m.settle(step)
	return m, step.outcome, nil
}

// dump is a match as JSON.
type dump struct {
	State  json.RawMessage `json:"state"`
	Random []byte          `json:"random"`
	Missed []int           `json:"missed"`
	Absent []int           `json:"absent,omitempty"`
	Result *result         `json:"result,omitempty"`
}

// result is a Result whose objects keep their bytes when loaded.
type result struct {
	Result
	Extra  json.RawMessage `json:"extra,omitempty"`
	Fields json.RawMessage `json:"fields,omitempty"`
}

func (m *match[A]) Dump() (_ []byte, err error) {
	defer contain(&err)
	saved := dump{Missed: m.missed, Absent: m.absent}
	if r := m.status.Result; r != nil {
		saved.Result = &result{*r, mustObject(r.Extra), mustObject(r.Fields)}
	}
	if saved.State, err = json.Marshal(m.state); err != nil {
		return nil, err
	}
	if saved.Random, err = m.source.MarshalBinary(); err != nil {
		return nil, err
	}
	return json.Marshal(saved)
}

func (d *definition[A]) Load(data []byte) (_ Match, err error) {
	defer contain(&err)
	m := &match[A]{game: d, state: d.blank(), source: new(rand.ChaCha8)}
	var saved dump
	if err := json.Unmarshal(data, &saved); err != nil {
		return nil, err
	}
	if saved.State == nil || string(saved.State) == "null" || len(saved.Missed) < d.info.MinSeats || len(saved.Missed) > d.info.MaxSeats {
		return nil, errors.New("the dump lacks its state or its seats")
	}
	if err := json.Unmarshal(saved.State, m.state); err != nil {
		return nil, err
	}
	if err := m.source.UnmarshalBinary(saved.Random); err != nil {
		return nil, err
	}
	if validator, ok := m.state.(Validator); ok {
		if err := validator.Validate(); err != nil {
			return nil, err
		}
	}
	m.missed, m.absent = saved.Missed, saved.Absent
	if r := saved.Result; r != nil {
		r.Result.Extra, r.Result.Fields = orNil(r.Extra), orNil(r.Fields)
		m.status.Result = &r.Result
	}
	m.refreshStatus()
	return m, nil
}

func orNil(object json.RawMessage) any {
	if object == nil {
		return nil
	}
	return object
}

// contain turns a game's panic into an error.
func contain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("game panicked: %v\n%s", cause, debug.Stack())
	}
}
