package engine_test

import (
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

func dumpOf(t *testing.T, match engine.Match) string {
	dump, err := match.Dump()
	require.NoError(t, err)
	return string(dump)
}

func TestAMatchStartsWithANewTurnAndGame(t *testing.T) {
	match, opening, err := define[pot]().Start(engine.Setup{Players: []string{"a", "b"}}, engine.Seed{}, time.Time{})
	require.NoError(t, err)
	assert.Equal(t, engine.Outcome{NewTurn: true, NewGame: true}, opening)
	assert.Equal(t, engine.Status{Turn: engine.Turn{Seats: []int{0}, Phase: "move"}}, match.Status())

	_, _, err = define[pot]().Start(engine.Setup{Players: []string{"a"}}, engine.Seed{}, time.Time{})
	assert.EqualError(t, err, "pot cannot be played by 1")
}

func TestASimultaneousTurnStaysOpenUntilItsLastSeat(t *testing.T) {
	table := together(t, define[pot](), 3)
	assert.False(t, table.Play(1, add{1}).NewTurn)
	assert.Equal(t, []int{0, 2}, table.Status().Turn.Seats)
	assert.Empty(t, table.Actions(1))
	assert.Equal(t, engine.CodeNotPlayerTurn, table.Refuse(1, add{1}).Code)
	assert.False(t, table.Play(2, add{1}).NewTurn)
	assert.True(t, table.Play(0, add{1}).NewTurn)

	assert.True(t, inTurn(t, define[pot](), 3).Play(0, add{1}).NewTurn)
}

// phasedPot changes phase with every action.
type phasedPot struct{ pot }

func (p *phasedPot) Turn() engine.Turn {
	return engine.Turn{Seats: p.Waiting, Phase: strings.Repeat("i", len(p.Waiting))}
}

func TestANewPhaseIsANewTurn(t *testing.T) {
	assert.True(t, together(t, define[phasedPot](), 3).Play(1, add{1}).NewTurn)
}

func TestAPauseEndsWithItsTime(t *testing.T) {
	table := together(t, define[pausingPot](), 2)
	table.Play(0, add{1})
	assert.True(t, table.Play(1, add{1}).NewTurn)
	assert.Equal(t, engine.Turn{Phase: "rest", Time: time.Minute}, table.Status().Turn)
	assert.Equal(t, engine.CodeNotPlayerTurn, table.Refuse(0, add{1}).Code)

	outcome := table.Timeout()
	assert.True(t, outcome.NewTurn)
	assert.JSONEq(t, `{"at":"2026-01-01T00:00:04Z"}`, string(outcome.Events[0].Notice.Public))
	assert.Equal(t, []int{0, 1}, table.Status().Turn.Seats)
}

func TestARejectionLeavesNoTrace(t *testing.T) {
	table, twin := inTurn(t, define[pot](), 2), inTurn(t, define[pot](), 2)
	assert.Equal(t, &engine.Rejection{Code: "TOO_LOW", Message: "-1 is too low"}, table.Refuse(0, add{refusedLate}))
	assert.Equal(t, &engine.Rejection{Code: engine.CodeIllegal, Message: "no"}, table.Refuse(0, add{plainError}))
	assert.Equal(t, dumpOf(t, twin), dumpOf(t, table))
	assert.Equal(t, twin.Play(0, add{1}), table.Play(0, add{1}))
	assert.Equal(t, twin.See(0), table.See(0), "the same roll")
}

func TestAnAcceptedActionAdvancesTheRandomSource(t *testing.T) {
	table, rolls := inTurn(t, define[pot](), 2), map[uint64]bool{}
	for i := range 4 {
		table.Play(i%2, add{1})
		var view pot
		require.NoError(t, json.Unmarshal([]byte(table.See(0)), &view))
		rolls[view.Roll] = true
	}
	assert.Len(t, rolls, 4)
}

// secretPot is a game with secrets. For the amount 2 it passes typed and untyped
// nils to the methods of its Step.
type secretPot struct{ pot }

func (*secretPot) SeatView(seat int) any      { return map[string]int{"own": seat} }
func (*secretPot) Disguise(*engine.Step, int) {}
func (*secretPot) View() any                  { return (*pot)(nil) }

func (p *secretPot) Apply(step *engine.Step, seat int, a add) error {
	if a.Amount == 2 {
		step.Show(nil)
		step.Attach(map[string]int(nil))
		step.Announce("told", (*add)(nil), nil, a)
	}
	return p.pot.Apply(step, seat, a)
}

func TestActionsAreShownOnlyWithoutSecrets(t *testing.T) {
	canonical := json.RawMessage(`{"amount":1}`)
	open := inTurn(t, define[pot](), 2).Play(0, ` {"amount": 1, "note": "<b>"}`)
	assert.Equal(t, &engine.Move{Action: canonical, Shown: canonical}, open.Events[0].Move)

	assert.True(t, define[secretPot]().Info().Secrets)
	table := inTurn(t, define[secretPot](), 2)
	assert.Equal(t, &engine.Move{Action: canonical, Shown: []byte(`{}`)}, table.Play(0, add{1}).Events[0].Move)
	assert.Equal(t, `{"own":1}`, table.See(1))
}

func TestNilIsNothingWhateverItsType(t *testing.T) {
	table := inTurn(t, define[secretPot](), 2)
	assert.Equal(t, `{}`, table.See(engine.Spectator))
	assert.Equal(t, []engine.Event{
		{Move: &engine.Move{Action: []byte(`{"amount":2}`), Shown: []byte(`{}`)}},
		{Notice: &engine.Notice{Name: "told", Private: []json.RawMessage{nil, []byte(`{"amount":2}`)}}},
	}, table.Play(0, add{2}).Events)
}

// opinionatedPot implements Sided, OutOfTurner and Validator.
type opinionatedPot struct{ pot }

func (p *opinionatedPot) Side(seat int) engine.Side {
	return engine.Side{Role: strconv.Itoa(p.Totals[seat])}
}

func (*opinionatedPot) OutOfTurn(_ int, a add) error {
	if a.Amount == 2 {
		return engine.Reject("WAIT", "wait")
	}
	return nil
}

func (p *opinionatedPot) Validate() error {
	if p.Round < 1 {
		return errors.New("no round")
	}
	return nil
}

func TestSidesAndAnswersOutOfTurn(t *testing.T) {
	table := inTurn(t, define[opinionatedPot](), 2)
	table.Play(0, add{2})
	assert.Equal(t, []engine.Side{{Role: "2"}, {Role: "0"}}, table.Status().Sides)
	assert.Equal(t, "WAIT", table.Refuse(0, add{2}).Code)
	assert.Equal(t, engine.CodeNotPlayerTurn, table.Refuse(0, add{1}).Code)
	assert.Equal(t, engine.CodeNotPlayerTurn, table.Refuse(0, `[]`).Code)
}

// brokenPot panics in each of the methods below.
type brokenPot struct{ secretPot }

func (*brokenPot) View() any                    { panic("boom") }
func (*brokenPot) Legal(int) []add              { panic("boom") }
func (*brokenPot) Disguise(*engine.Step, int)   { panic("boom") }
func (*brokenPot) Timeout(*engine.Step, []int)  { panic("boom") }
func (*brokenPot) MarshalJSON() ([]byte, error) { panic("boom") }
func (*brokenPot) UnmarshalJSON([]byte) error   { panic("boom") }

func TestPanicsAreContained(t *testing.T) {
	second := func(_ any, err error) error { return err }
	broken := inTurn(t, define[brokenPot](), 2)
	_, _, startErr := engine.Define(potInfo, func(*engine.Step, engine.Setup) *pot { panic("boom") }).
		Start(engine.Setup{Players: []string{"a", "b"}}, engine.Seed{}, time.Time{})
	for name, err := range map[string]error{
		"start":    startErr,
		"action":   second(broken.Apply(engine.Input{Kind: engine.InputAction, Action: []byte(`{"amount":-3}`)})),
		"timeout":  second(broken.Apply(engine.Input{Kind: engine.InputTimeout, Late: []int{0}})),
		"view":     second(broken.View(engine.Spectator)),
		"legal":    second(broken.Legal(0)),
		"dump":     second(broken.Dump()),
		"load":     second(define[brokenPot]().Load([]byte(dumpOf(t, inTurn(t, define[pot](), 2))))),
		"disguise": broken.Disguise(0, engine.Seed{}),
	} {
		assert.ErrorContains(t, err, "game panicked: boom", name)
		assert.NotErrorAs(t, err, new(*engine.Rejection), name)
	}
}

type halfSecretPot struct{ pot }

func (*halfSecretPot) SeatView(int) any { return nil }

type idlePot struct{ pot }

func (*idlePot) Turn() engine.Turn { return engine.TurnOf() }

func TestAnAuthorsSlipIsNamed(t *testing.T) {
	assert.PanicsWithValue(t, `game "pot": a state with secrets needs both SeatView(seat int) any and Disguise(step *engine.Step, viewer int)`,
		func() { define[halfSecretPot]() })

	_, err := inTurn(t, define[idlePot](), 2).Apply(engine.Input{Kind: engine.InputTimeout})
	assert.ErrorContains(t, err, "no method Resume")

	attachesEarly := engine.Define(potInfo, func(step *engine.Step, _ engine.Setup) *pot {
		step.Attach(add{1})
		return new(pot)
	})
	_, _, err = attachesEarly.Start(engine.Setup{Players: []string{"a", "b"}}, engine.Seed{}, time.Time{})
	assert.ErrorContains(t, err, "Step.Attach is for an action in Apply")
}

func TestFaultsAreNotRejections(t *testing.T) {
	for want, input := range map[string]engine.Input{
		"a []int does not encode as a JSON object":      {Kind: engine.InputAction, Action: []byte(`{"amount":-4}`)},
		`unknown kind of input "nap"`:                   {Kind: "nap"},
		"there is no seat 2":                            {Kind: engine.InputForfeit, Seat: 2},
		"the late seats [] are not of those on turn":    {Kind: engine.InputTimeout},
		"the late seats [0 1] are not of those on turn": {Kind: engine.InputTimeout, Late: []int{0, 1}},
	} {
		_, err := inTurn(t, define[pot](), 2).Apply(input)
		assert.ErrorContains(t, err, want)
		assert.NotErrorAs(t, err, new(*engine.Rejection))
	}

	over := inTurn(t, define[pot](), 2)
	playOut(over, 1, 2)
	_, err := over.Apply(engine.Input{Kind: engine.InputForfeit})
	assert.EqualError(t, err, "the match is over")
}

func TestDumpAndLoadLoseNothing(t *testing.T) {
	for _, game := range []engine.Game{define[pot](), define[fallbackPot](), define[pausingPot](), define[opinionatedPot]()} {
		enginetest.Run(t, game, enginetest.Config{Matches: 1})
	}
}

func TestADamagedDumpDoesNotLoad(t *testing.T) {
	game := define[opinionatedPot]()
	dump := dumpOf(t, inTurn(t, game, 2))
	for _, damage := range []struct{ old, new, want string }{
		{`"state":`, `"other":`, "lacks its state"},
		{`"state":`, `"state":null,"other":`, "lacks its state"},
		{`"missed":[0,0]`, `"missed":[0]`, "its seats"},
		{`"random":`, `"other":`, "ChaCha8"},
		{`"Round":1`, `"Round":0`, "no round"},
		{`}`, ``, "unexpected end"},
	} {
		_, err := game.Load([]byte(strings.Replace(dump, damage.old, damage.new, 1)))
		assert.ErrorContains(t, err, damage.want, damage.new)
	}
}
