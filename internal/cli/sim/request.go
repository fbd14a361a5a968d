package sim

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
)

// request is any request. Its Op decides which other fields are read.
type request struct {
	Op string `json:"op"`
	// Env and As are numbers that the caller picks, so that a batch can use an env
	// which it has only just made.
	Env int64  `json:"env"`
	As  *int64 `json:"as"`
	// Legal asks for the legal actions along with a position, which saves a round trip.
	Legal bool `json:"legal"`

	GameID  string          `json:"gameId"`
	Options json.RawMessage `json:"options"`
	Players []string        `json:"players"`
	Seed    json.Number     `json:"seed"`

	Seat   *int            `json:"seat"`
	Action json.RawMessage `json:"action"`
	N      int             `json:"n"`

	Events []wsproto.Event `json:"events"`
	State  json.RawMessage `json:"state"`
}

const opStart = "start"

// envOperations are the operations on an env that exists, which is all but start.
var envOperations = map[string]func(*Simulator, *env, *request) (any, error){
	"step": (*Simulator).step, "view": (*Simulator).view, "text": (*Simulator).text, "legal": (*Simulator).legal,
	"clone": (*Simulator).clone, "drop": (*Simulator).drop, "playout": (*Simulator).playout, "follow": (*Simulator).follow,
}

// Operations lists the values of a request's op, for people.
func Operations() string {
	return opStart + ", " + strings.Join(slices.Sorted(maps.Keys(envOperations)), ", ")
}

func (s *Simulator) do(r *request) (any, error) {
	if r.Op == opStart {
		return s.start(r)
	}
	operation, ok := envOperations[r.Op]
	if !ok {
		return nil, wsproto.Errorf(wsproto.CodeUnsupported, "there is no op %.40q; try one of %s", r.Op, Operations())
	}
	e, ok := s.envs[r.Env]
	if !ok {
		return nil, wsproto.Errorf(codeEnvNotFound, "there is no env %d: it was never started, was dropped, or its game failed", r.Env)
	}
	answer, err := operation(s, e, r)
	if e.broken {
		delete(s.envs, r.Env)
	}
	return answer, err
}

func (s *Simulator) start(r *request) (any, error) {
	seed := seedOf(r.Seed)
	rules, err := s.rulesFor(r, seed)
	if err != nil {
		return nil, err
	}
	e, err := rules.start(seed)
	if err != nil {
		return nil, err
	}
	if err := s.keep(r.Env, e); err != nil {
		return nil, err
	}
	return e.position(r.Legal)
}

// keep gives an env a number, in place of any env that had it.
func (s *Simulator) keep(number int64, e *env) error {
	if s.envs[number] == nil && len(s.envs) >= s.maxEnvs {
		return wsproto.Errorf(codeEnvLimit, "there are %d envs, which is the limit; drop those that you no longer need", len(s.envs))
	}
	s.envs[number] = e
	return nil
}

func (s *Simulator) clone(e *env, r *request) (any, error) {
	if r.As == nil {
		return nil, wsproto.Errorf(wsproto.CodeMalformed, `clone needs "as", a number for the copy`)
	}
	twin, err := e.clone()
	if err != nil {
		return nil, err
	}
	twin.playoutSeed = e.nextPlayoutSeed("clone")
	if err := s.keep(*r.As, twin); err != nil {
		return nil, err
	}
	return twin.position(r.Legal)
}

func (s *Simulator) drop(_ *env, r *request) (any, error) {
	delete(s.envs, r.Env)
	return struct{}{}, nil
}

func (*Simulator) step(e *env, r *request) (any, error) {
	seat, err := r.player(e)
	switch {
	case err != nil:
		return nil, err
	case e.isOver():
		return nil, wsproto.Errorf(wsproto.CodeMatchFinished, "the game is over")
	case len(r.Action) == 0:
		return nil, wsproto.Errorf(wsproto.CodeActionInvalid, `step needs an "action"`)
	}
	action, err := e.readAction(seat, r.Action)
	if err != nil {
		return nil, err
	}
	if err := e.play(seat, action); err != nil {
		return nil, err
	}
	return e.position(r.Legal)
}

func (*Simulator) view(e *env, r *request) (any, error) {
	viewer, err := r.viewer(e)
	if err != nil {
		return nil, err
	}
	view, err := e.match.View(viewer)
	return map[string]json.RawMessage{"view": view}, err
}

func (*Simulator) text(e *env, r *request) (any, error) {
	viewer, err := r.viewer(e)
	if err != nil {
		return nil, err
	}
	text, err := e.text(viewer)
	return map[string]string{"text": text}, err
}

func (*Simulator) legal(e *env, r *request) (any, error) {
	seat, err := r.player(e)
	if err != nil {
		return nil, err
	}
	actions, err := e.match.Legal(seat)
	return map[string]json.RawMessage{"actions": actions}, err
}

// player returns the seat of a request that must name one.
func (r *request) player(e *env) (int, error) {
	last := e.seats() - 1
	switch {
	case r.Seat == nil:
		return 0, wsproto.Errorf(wsproto.CodeMalformed, `%s needs a "seat", from 0 to %d`, r.Op, last)
	case *r.Seat < 0 || *r.Seat > last:
		return 0, wsproto.Errorf(wsproto.CodeMalformed, "seat must be from 0 to %d, not %d", last, *r.Seat)
	}
	return *r.Seat, nil
}

// viewer returns the seat of a request in which no seat means a spectator.
func (r *request) viewer(e *env) (int, error) {
	if r.Seat == nil {
		return engine.Spectator, nil
	}
	return r.player(e)
}
