package engine

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime/debug"
	"time"
)

// Define makes a [Game] from its description and start, the function that creates
// the first state of a match. The type arguments are inferred from start. The game
// is safe for concurrent use as long as start is.
//
// Define does not check info; a server and package enginetest do. It panics only if
// the state has a SeatView method but does not implement [Secretive], because such
// a game's actions would be shown to everyone.
func Define[S, A any, P interface {
	*S
	Rules[A]
}](info Info, start func(step *Step, setup Setup) P) Game {
	_, info.Secrets = any(P(nil)).(Secretive)
	if _, meansSecrets := reflect.TypeFor[P]().MethodByName("SeatView"); meansSecrets && !info.Secrets {
		panic(fmt.Sprintf("game %q: a state with secrets needs both SeatView(seat int) any and Disguise(step *engine.Step, viewer int)", info.ID))
	}
	return &definition[A]{
		info:    info,
		start:   func(step *Step, setup Setup) Rules[A] { return start(step, setup) },
		blank:   func() Rules[A] { return P(new(S)) },
		actions: newActionDecoder[A](),
	}
}

type definition[A any] struct {
	info    Info
	start   func(*Step, Setup) Rules[A]
	blank   func() Rules[A]
	actions actionDecoder[A]
}

func (d *definition[A]) Info() Info { return d.info }

func (d *definition[A]) Start(setup Setup, seed Seed, now time.Time) (_ Match, _ Outcome, err error) {
	defer recoverAsError(&err)
	seats := len(setup.Players)
	if seats < d.info.MinSeats || seats > d.info.MaxSeats {
		return nil, Outcome{}, fmt.Errorf("%s cannot be played by %d", d.info.ID, seats)
	}
	setup.TextOptions, err = parseTextOptions(d.info.TextOptions, setup.TextOptions)
	if err != nil {
		return nil, Outcome{}, err
	}
	m := &match[A]{game: d, source: rand.NewChaCha8(seed), missed: make([]int, seats)}
	step := m.newStep(now)
	m.state = d.start(step, setup)
	step.outcome.NewTurn, step.outcome.NewGame = true, true
	m.commitStep(step)
	return m, step.outcome, nil
}

// recoverAsError turns a panic in a game's code into an error. It must be deferred.
func recoverAsError(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("game panicked: %v\n%s", cause, debug.Stack())
	}
}
