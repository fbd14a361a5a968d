package search

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"time"

	"github.com/parlor/parlor/engine"
)

// ErrCannotHide means that a game's state holds something that its seats cannot see, and
// that a search could not replace.
var ErrCannotHide = errors.New("the game cannot be searched fairly")

const (
	// randomField is where a state keeps its random source. In a plugin's dump, the state is
	// under stateField.
	randomField = "random"
	stateField  = "state"
	// probes is how many matches are started to see what a game does with its seed.
	probes = 16
	// callsPerGuess counts Start, Load and Disguise.
	callsPerGuess = 3
)

// guesser makes matches that a seat cannot tell from the real one. It is the only part of a
// search that holds the real one.
//
// It needs no knowledge of how a random source is encoded: it starts another match from a
// fresh seed, and takes that one's.
type guesser struct {
	game  engine.Game
	setup engine.Setup
	seat  int
	now   time.Time
	real  dump
}

func newGuesser(ctx context.Context, p Position) (*guesser, error) {
	g := &guesser{game: p.Game, setup: p.Setup, seat: p.Seat, now: p.Now, real: parseDump(p.Dump)}
	return g, g.checkStartsHideNothing(ctx)
}

// checkStartsHideNothing looks for effects of the seed that a guess would keep: a random
// source outside its field, or a shuffled deck in a game that has no Disguise.
func (g *guesser) checkStartsHideNothing(ctx context.Context) error {
	hasSource := g.real.random() != nil
	if hasSource && g.game.Info().Secrets {
		return nil
	}
	stateByView := make(map[string][]byte)
	for i := range probes {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		match, started, err := g.start(engine.Seed{byte(i)})
		if err != nil {
			return err
		}
		var view json.RawMessage
		if hasSource {
			view, err = match.View(engine.Spectator)
			if err != nil {
				return fmt.Errorf("viewing a new match: %w", err)
			}
		}
		state := started.withRandom(json.RawMessage("null"))
		earlier, seen := stateByView[string(view)]
		switch {
		case !seen || bytes.Equal(earlier, state):
			stateByView[string(view)] = state
		case hasSource:
			return fmt.Errorf("%w: its state holds a deal that its view does not show, and it declares no secrets", ErrCannotHide)
		default:
			return fmt.Errorf("%w: it uses its seed, but its state has no field %q for the random source", ErrCannotHide, randomField)
		}
	}
	return nil
}

func (g *guesser) start(seed engine.Seed) (engine.Match, dump, error) {
	match, _, err := g.game.Start(g.setup, seed, g.now)
	if err != nil {
		return nil, dump{}, fmt.Errorf("starting a match: %w", err)
	}
	data, err := match.Dump()
	if err != nil {
		return nil, dump{}, fmt.Errorf("dumping a new match: %w", err)
	}
	return match, parseDump(data), nil
}

func (g *guesser) guess(random *rand.Rand) (engine.Match, error) {
	data := g.real.whole
	if g.real.random() != nil {
		_, donor, err := g.start(newSeed(random))
		if err != nil {
			return nil, err
		}
		if donor.random() == nil {
			return nil, fmt.Errorf("%w: a new match has no field %q in its state", ErrCannotHide, randomField)
		}
		data = g.real.withRandom(donor.random())
	}
	match, err := g.game.Load(data)
	if err == nil {
		err = match.Disguise(g.seat, newSeed(random))
	}
	if err != nil {
		return nil, fmt.Errorf("making a guess: %w", err)
	}
	return match, nil
}

func newSeed(random *rand.Rand) (seed engine.Seed) {
	for i := range seed {
		seed[i] = byte(random.Uint32())
	}
	return seed
}

// dump is a match as JSON, parsed as far down as its random source.
type dump struct {
	whole  json.RawMessage
	fields map[string]json.RawMessage
	// state is set if the random source is not among the fields, but may be in that one.
	state *dump
}

func parseDump(data json.RawMessage) dump {
	d := dump{whole: data}
	_ = json.Unmarshal(data, &d.fields) // a plugin's state need not be an object, and then has no fields
	if d.fields[randomField] == nil && d.fields[stateField] != nil {
		d.state = new(parseDump(d.fields[stateField]))
	}
	return d
}

// random returns the random source, or nil if there is none.
func (d *dump) random() json.RawMessage {
	if d.state != nil {
		return d.state.random()
	}
	return d.fields[randomField]
}

// withRandom returns the dump with another random source, if it has one.
func (d *dump) withRandom(source json.RawMessage) json.RawMessage {
	if d.random() == nil {
		return d.whole
	}
	fields := maps.Clone(d.fields)
	if d.state != nil {
		fields[stateField] = d.state.withRandom(source)
	} else {
		fields[randomField] = source
	}
	data, _ := json.Marshal(fields) // every value was parsed from valid JSON
	return data
}
