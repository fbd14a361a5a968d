package enginetest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

// flaw is the one thing that is wrong with a game, and names its test.
type flaw string

// guessing is a game that keeps the contract except for its one flaw. Each seat
// holds a secret number, and for three rounds both guess at once. A pause follows
// each round.
type guessing struct {
	Flaw    flaw
	Secrets [2]int
	Guesses [2]int
	Round   int
	Paused  bool
	Counter int

	unsaved int
}

type guess struct {
	Number int `json:"number"`
}

// leftover is global state, which makes the flawed games that use it
// non-deterministic.
var leftover int

func flawed(f flaw) engine.Game {
	info := engine.Info{ID: "guessing", Name: "Guessing", Version: "1", MinSeats: 2, MaxSeats: 2}
	if f == "a bad id" {
		info.ID = "Guessing"
	}
	return engine.Define(info, func(step *engine.Step, _ engine.Setup) *guessing {
		g := &guessing{Flaw: f, Secrets: [2]int{step.Rand().Int(), step.Rand().Int()}}
		leftover++
		switch f {
		case "an opening that varies":
			step.Announce("hello", guess{leftover})
		case "a deal that varies":
			g.Counter = leftover
		}
		return g
	})
}

func (g *guessing) Turn() (turn engine.Turn) {
	for seat, number := range g.Guesses {
		if number == 0 && !g.Paused {
			turn.Seats = append(turn.Seats, seat)
		}
	}
	if g.Flaw == "a turn for no seat" {
		turn.Seats = append(turn.Seats, 2)
	}
	return turn
}

func (g *guessing) Legal(seat int) []guess {
	switch g.Flaw {
	case "no legal action":
		return nil
	case "a legal action is refused":
		return []guess{{1}, {4}}
	case "legal actions tell a secret":
		return []guess{{1 + g.Secrets[1-seat]%3}}
	}
	return []guess{{1}, {2}, {3}}
}

func (g *guessing) Apply(step *engine.Step, seat int, a guess) error {
	if a.Number < 1 || a.Number > 3 {
		return g.refuse(seat)
	}
	g.Guesses[seat] = a.Number
	switch g.Flaw {
	case "events that vary":
		leftover++
		step.Attach(guess{leftover})
	case "an unsaved field in a view", "an unsaved field in an event":
		g.unsaved++
		if g.Flaw == "an unsaved field in an event" {
			step.Attach(guess{g.unsaved})
		}
	case "a move tells a secret":
		step.Attach(guess{g.Secrets[seat]})
	case "a notice tells a secret":
		step.Announce("psst", guess{g.Secrets[seat]})
	case "a private part goes to the wrong seat":
		step.Announce("psst", nil, guess{g.Secrets[1]}, guess{g.Secrets[0]})
	case "a simultaneous choice is shown":
		step.Show(a)
	default:
		step.Announce("psst", nil, guess{g.Secrets[0]}, guess{g.Secrets[1]})
	}
	g.Paused = g.Guesses[1-seat] != 0
	return nil
}

func (g *guessing) refuse(seat int) error {
	switch g.Flaw {
	case "a panic on an odd action":
		panic("out of range")
	case "a rejection changes the state":
		g.Counter++
	case "a rejection changes an unsaved view":
		g.unsaved++
	case "a rejection tells a secret":
		return fmt.Errorf("it is %d", g.Secrets[1-seat])
	}
	return engine.Reject(engine.CodeOutOfRange, "guess from 1 to 3")
}

func (g *guessing) OutOfTurn(seat int, _ guess) error {
	if g.Flaw == "an answer out of turn tells a secret" {
		return fmt.Errorf("it is %d", g.Secrets[1-seat])
	}
	return nil
}

func (g *guessing) Resume(step *engine.Step) {
	g.Round, g.Guesses, g.Paused = g.Round+1, [2]int{}, false
	if g.Flaw == "the end of a pause tells a secret" {
		step.Announce("psst", guess{g.Secrets[0]})
	}
	switch {
	case g.Round < 3, g.Flaw == "no end":
	case g.Flaw == "a result with no reason":
		step.Finish(engine.Draw(""))
	default:
		step.Finish(engine.Draw("draw"))
	}
}

func (g *guessing) Timeout(step *engine.Step, late []int) {
	if g.Flaw == "a timeout tells a secret" {
		step.Announce("psst", guess{g.Secrets[0]})
	}
	if g.Flaw != "no end by timeouts" {
		g.Paused = true
	}
	if g.Flaw == "no end" {
		step.Finish(engine.Forfeit(2, late, engine.ReasonTimeout))
	}
}

func (g *guessing) Forfeit(result engine.Result) engine.Result {
	if g.Flaw == "resigning wins" {
		return engine.Win(result.Forfeited[0], result.Reason)
	}
	return result
}

func (g *guessing) Validate() error {
	if g.Flaw == "a dump that does not load" && g.Round == 1 {
		return fmt.Errorf("round %d", g.Round)
	}
	return nil
}

func (g *guessing) View() any {
	view := map[string]any{"round": g.Round}
	switch g.Flaw {
	case "a huge view":
		view["log"] = strings.Repeat("x", 40_000*g.Round)
	case "an unsaved field in a view", "a rejection changes an unsaved view":
		view["unsaved"] = g.unsaved
	case "the view tells a secret":
		view["secret"] = g.Secrets[0]
	case "a simultaneous choice is in the view":
		view["guesses"] = g.Guesses
	}
	return view
}

func (g *guessing) SeatView(seat int) any {
	if g.Flaw == "a seat's view tells another's secret" {
		return guess{g.Secrets[1]}
	}
	return guess{g.Secrets[seat]}
}

func (g *guessing) Disguise(step *engine.Step, viewer int) {
	for seat := range g.Secrets {
		if seat != viewer && g.Flaw != "a disguise that does nothing" {
			g.Secrets[seat] = step.Rand().Int()
		}
	}
}

var config = enginetest.Config{MaxSteps: 50}

func TestASoundGamePasses(t *testing.T) { enginetest.Run(t, flawed(""), config) }

func TestEachFlawIsFound(t *testing.T) {
	for f, want := range map[flaw]struct {
		kind   error
		detail string
	}{
		"a bad id":                     {enginetest.ErrBroken, `id "Guessing"`},
		"a turn for no seat":           {enginetest.ErrBroken, "not a set of seats"},
		"no legal action":              {enginetest.ErrBroken, "has no legal action"},
		"a panic on an odd action":     {enginetest.ErrBroken, "game panicked: out of range"},
		"a result with no reason":      {enginetest.ErrBroken, "needs a reason"},
		"resigning wins":               {enginetest.ErrBroken, "resigned and won"},
		"a huge view":                  {enginetest.ErrBroken, "a view has grown"},
		"a disguise that does nothing": {enginetest.ErrBroken, "Disguise never changed"},

		"no end":                    {enginetest.ErrEndless, "step 50"},
		"no end by timeouts":        {enginetest.ErrEndlessTimeouts, "step 50"},
		"a legal action is refused": {enginetest.ErrLegalRejected, `{"number":4}`},

		"a rejection changes the state":       {enginetest.ErrRejectionChanges, `"Counter":1`},
		"a rejection changes an unsaved view": {enginetest.ErrRejectionChanges, "the views"},

		"an opening that varies": {enginetest.ErrNotRepeatable, "the opening"},
		"a deal that varies":     {enginetest.ErrNotRepeatable, "two matches"},
		"events that vary":       {enginetest.ErrNotRepeatable, "the events"},

		"a dump that does not load":    {enginetest.ErrLossyDump, "does not load"},
		"an unsaved field in a view":   {enginetest.ErrLossyDump, "the loaded match"},
		"an unsaved field in an event": {enginetest.ErrLossyDump, "the events after a load"},

		"the view tells a secret":               {enginetest.ErrLeak, "shown to a spectator"},
		"a seat's view tells another's secret":  {enginetest.ErrLeak, "shown to seat 0"},
		"legal actions tell a secret":           {enginetest.ErrLeak, "shown to seat"},
		"a move tells a secret":                 {enginetest.ErrLeak, "the events for a spectator"},
		"a notice tells a secret":               {enginetest.ErrLeak, "the events for a spectator"},
		"a private part goes to the wrong seat": {enginetest.ErrLeak, "the events for seat 0"},
		"a timeout tells a secret":              {enginetest.ErrLeak, "the events for a spectator"},
		"the end of a pause tells a secret":     {enginetest.ErrLeak, "the events for a spectator"},
		"a rejection tells a secret":            {enginetest.ErrLeak, "the answer to"},
		"an answer out of turn tells a secret":  {enginetest.ErrLeak, "the answer to"},
		"a simultaneous choice is shown":        {enginetest.ErrLeak, "the choice of seat"},
		"a simultaneous choice is in the view":  {enginetest.ErrLeak, "the choice of seat"},
	} {
		t.Run(string(f), func(t *testing.T) {
			err := enginetest.Check(flawed(f), config)
			require.ErrorIs(t, err, want.kind)
			assert.ErrorContains(t, err, want.detail)
		})
	}
}

// tampered is a game whose loaded matches pass each input through apply. That lets
// a test break rules that a game made by [engine.Define] cannot break.
type tampered struct {
	engine.Game
	engine.Match
	apply func(engine.Match, engine.Input) (engine.Outcome, error)
}

func (g tampered) Load(dump []byte) (_ engine.Match, err error) {
	g.Match, err = g.Game.Load(dump)
	return g, err
}

func (g tampered) Apply(input engine.Input) (engine.Outcome, error) { return g.apply(g.Match, input) }

func TestAHandWrittenMatchIsHeldToTheContract(t *testing.T) {
	for want, apply := range map[string]func(engine.Match, engine.Input) (engine.Outcome, error){
		"does not begin with its move": func(match engine.Match, input engine.Input) (engine.Outcome, error) {
			outcome, err := match.Apply(input)
			if input.Kind == engine.InputAction {
				outcome.Events = nil
			}
			return outcome, err
		},
		"out of turn": func(match engine.Match, input engine.Input) (engine.Outcome, error) {
			if legal, _ := match.Legal(1 - input.Seat); string(legal) != "[]" {
				if own, _ := match.Legal(input.Seat); string(own) == "[]" {
					input.Seat = 1 - input.Seat
				}
			}
			return match.Apply(input)
		},
	} {
		err := enginetest.Check(tampered{Game: flawed(""), apply: apply}, config)
		require.ErrorIs(t, err, enginetest.ErrBroken)
		assert.ErrorContains(t, err, want)
	}
}

// fatalRecorder is a test that notes its failure and carries on.
type fatalRecorder struct {
	testing.TB
	failure string
}

func (r *fatalRecorder) Fatal(args ...any) { r.failure = fmt.Sprint(args...) }

func (r *fatalRecorder) Fatalf(format string, args ...any) { r.failure = fmt.Sprintf(format, args...) }

func TestRunAndTableFailTheirTest(t *testing.T) {
	recorder := &fatalRecorder{TB: t}
	enginetest.Run(recorder, flawed("no end"), config)
	assert.Contains(t, recorder.failure, "the match does not end")

	table := enginetest.Start(recorder, flawed(""), 2, config)
	table.Play(0, guess{4})
	assert.Contains(t, recorder.failure, engine.CodeOutOfRange)
	_ = table.Refuse(0, guess{1})
	assert.Contains(t, recorder.failure, "want a rejection")
}
