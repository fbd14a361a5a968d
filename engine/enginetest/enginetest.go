// Package enginetest is the conformance kit that every game passes:
//
//	func TestConformance(t *testing.T) { enginetest.Run(t, Game, enginetest.Config{}) }
//
// It plays seeded random matches and checks that they end, also by timeouts
// alone and after a forfeit; that every legal action is accepted; that a rejected
// or malformed action changes nothing; that one seed gives the same bytes; that
// dump and load lose nothing at any step; that notation leads back to its action;
// and that nothing a viewer is told, in JSON or in words, depends on secrets that are
// not theirs.
package enginetest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/parlor/parlor/engine"
)

// The ways in which a game can break the contract. An error from [Check] wraps one.
var (
	ErrBroken           = errors.New("the game failed or gave a malformed answer")
	ErrEndless          = errors.New("the match does not end")
	ErrEndlessTimeouts  = errors.New("timeouts alone do not end the match")
	ErrLegalRejected    = errors.New("a legal action was rejected")
	ErrRejectionChanges = errors.New("a rejected action changed the match")
	ErrNotRepeatable    = errors.New("the same seed and inputs gave different bytes")
	ErrLossyDump        = errors.New("dump and load lost something")
	ErrLeak             = errors.New("a secret leaks")
	ErrNotation         = errors.New("the notation does not round-trip")
)

// Config tunes a check. The zero value suits most games. A check without a Budget is
// deterministic: the same game and Config always play the same matches.
type Config struct {
	// Matches is the number of random matches for each number of seats. Default 3.
	Matches int
	// MaxSteps is the number of inputs after which a match counts as endless.
	// Default 10,000.
	MaxSteps int
	// Options and TextOptions override the game's defaults.
	Options     engine.Options
	TextOptions map[string]string
	// Seed varies the matches that are played.
	Seed uint64
	// Choose, if set, picks the actions in place of [engine.Random]. Use it to reach
	// actions that Legal cannot list. It may be called with an empty list of legal
	// actions.
	Choose engine.Strategy
	// Budget, if set, is about how long the check may take. Every match is still played to
	// its end, but when time is short only some of its positions are examined.
	Budget time.Duration
	// Progress, if set, is called after each position.
	Progress func(Progress)
}

// Progress says how far a check has come.
type Progress struct {
	// Match is the one that is being played, from 1 to Matches.
	Match, Matches int
	// Positions have been reached so far, and Examined of them have had every check.
	Positions, Examined int
}

// Run fails the test if the game breaks the contract.
func Run(t testing.TB, game engine.Game, config Config) {
	t.Helper()
	if err := Check(game, config); err != nil {
		t.Fatal(err)
	}
}

// Check returns the first way in which the game breaks the contract. For each
// number of seats it plays [Config].Matches matches and three more, with timeouts
// and a forfeit, and then one for each choice of an [engine.TextOption].
// It loads and tries each position many times over, so it takes far longer than play
// does. A later version may find faults that this one misses.
func Check(game engine.Game, config Config) error {
	info := game.Info()
	if err := info.Validate(); err != nil {
		return fmt.Errorf("%w: %w", ErrBroken, err)
	}
	plans := slices.Concat(planSeats(game, config), planChoices(game, config))
	pace := newPacer(config, len(plans))
	disguised := false
	for _, p := range plans {
		pace.beginMatch()
		if err := p.trial.run(p.style, pace); err != nil {
			return fmt.Errorf("%s, %s, step %d: %w", info.ID, p.name, p.trial.steps, err)
		}
		disguised = disguised || p.trial.disguised
	}
	if info.Secrets && !disguised {
		return fmt.Errorf("%s: %w: Disguise never changed the state, so leaks cannot be ruled out", info.ID, ErrBroken)
	}
	return nil
}

// plan is one match of a check.
type plan struct {
	name  string
	trial *trial
	style style
}

// planSeats plans each style of match for each number of seats.
func planSeats(game engine.Game, config Config) (plans []plan) {
	styles := []style{allTimeouts, withForfeit, withTimeouts}
	for range cmp.Or(config.Matches, 3) {
		styles = append(styles, punctual)
	}
	for seats := game.Info().MinSeats; seats <= game.Info().MaxSeats; seats++ {
		for i, style := range styles {
			plans = append(plans, plan{fmt.Sprintf("%d seats, match %d", seats, i), newTrial(game, config, seats, i), style})
		}
	}
	return plans
}

// planChoices plans a match with each other choice of each option that the config leaves open.
func planChoices(game engine.Game, config Config) (plans []plan) {
	info := game.Info()
	for _, option := range info.TextOptions {
		_, isFixed := config.TextOptions[option.Name]
		for i, choice := range option.Choices {
			if isFixed || choice == option.Default {
				continue
			}
			t := newTrial(game, config, info.MinSeats, i)
			t.setup.TextOptions[option.Name] = choice
			plans = append(plans, plan{fmt.Sprintf("with %s=%s", option.Name, choice), t, punctual})
		}
	}
	return plans
}

// Benchmark reports the mean time for one move of random play, as "ns/op": the
// legal actions, applying one, and the views.
func Benchmark(b *testing.B, game engine.Game, config Config) {
	b.Helper()
	// The choices are made beforehand, so that only the game is timed.
	var scripts []*trial
	for i := range 8 {
		t := newTrial(game, config, game.Info().MaxSeats, i)
		if err := t.recordInputs(); err != nil {
			b.Fatal(err)
		}
		scripts = append(scripts, t)
	}
	var (
		match  engine.Match
		script *trial
		inputs []engine.Input
	)
	b.ReportAllocs()
	for played := 0; b.Loop(); inputs = inputs[1:] {
		for ; len(inputs) == 0; played++ {
			script = scripts[played%len(scripts)]
			match, inputs = must(script.start()).Match, script.inputs
		}
		must(match.Legal(inputs[0].Seat))
		must(match.Apply(inputs[0]))
		must(match.View(engine.Spectator))
		for seat := range script.secretSeats() {
			must(match.View(seat))
		}
	}
}
