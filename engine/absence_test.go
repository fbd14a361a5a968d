package engine_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
)

// autoSeats lists the seats that the game played for.
func autoSeats(outcome engine.Outcome) (seats []int) {
	for _, event := range outcome.Events {
		if event.Move != nil && event.Move.Auto {
			seats = append(seats, event.Move.Seat)
		}
	}
	return seats
}

func TestByDefaultTheLateSeatsLose(t *testing.T) {
	table := together(t, define[pot](), 3)
	table.Play(1, add{1})
	assert.True(t, table.Timeout().NewTurn)
	assert.Equal(t, engine.Status{Result: &engine.Result{
		Winners: []int{1}, Forfeited: []int{0, 2}, Scores: []int{0, 1, 0}, Reason: "timeout",
	}}, table.Status())
}

func TestWithTwoSeatsAFallbackPlaysEveryTimeoutButNoForfeit(t *testing.T) {
	table := together(t, define[fallbackPot](), 2)
	for range 4 {
		outcome := table.Timeout()
		assert.True(t, outcome.NewTurn)
		assert.Equal(t, []int{0, 1}, autoSeats(outcome))
	}
	assert.Equal(t, engine.Result{Winners: []int{0}, Scores: []int{20, 20}, Reason: "highest"}, playOut(table))

	table = together(t, define[fallbackPot](), 2)
	table.Forfeit(0, engine.ReasonResignation)
	assert.Equal(t, engine.Result{Winners: []int{1}, Forfeited: []int{0}, Scores: []int{0, 1}, Reason: "resignation"}, playOut(table))
}

func TestATimeoutOfOneSeatLeavesTheTurnOpenForTheRest(t *testing.T) {
	table := together(t, define[fallbackPot](), 3)
	outcome, err := table.Apply(engine.Input{Kind: engine.InputTimeout, Late: []int{1}})
	require.NoError(t, err)
	assert.False(t, outcome.NewTurn)
	assert.Equal(t, []int{0, 2}, table.Status().Turn.Seats)
}

func TestThreeTimeoutsRunningForfeitOneOfThreeSeats(t *testing.T) {
	table := inTurn(t, define[fallbackPot](), 3)
	for range 2 {
		assert.Len(t, table.Timeout().Events, 1)
		table.Play(1, add{1})
		table.Play(2, add{2})
	}
	notice := table.Timeout().Events[0].Notice
	require.NotNil(t, notice)
	assert.Equal(t, "seat_forfeited", notice.Name)
	assert.JSONEq(t, `{"seat":0,"reason":"timeout"}`, string(notice.Public))

	table.Play(1, add{1})
	assert.Equal(t, []int{0}, autoSeats(table.Play(2, add{2})), "played at once from now on")
	assert.Equal(t, engine.Result{Winners: []int{2}, Forfeited: []int{0}, Scores: []int{20, 4, 8}, Reason: "highest"}, playOut(table, 0, 1, 2))
}

func TestAnActionClearsTheCountOfTimeouts(t *testing.T) {
	table := inTurn(t, define[fallbackPot](), 3)
	for _, late := range []bool{true, true, false, true} {
		if late {
			table.Timeout()
		} else {
			table.Play(0, add{1})
		}
		table.Play(1, add{1})
		table.Play(2, add{1})
	}
	assert.Equal(t, engine.Result{Winners: []int{0}, Scores: []int{16, 4, 4}, Reason: "highest"}, playOut(table))
}

func TestASeatThatForfeitsIsPlayedOnAndFinishesLast(t *testing.T) {
	for name, test := range map[string]struct {
		quitters, amounts, winners []int
	}{
		"its win passes to the best of the rest": {[]int{1}, []int{1, 0, 2}, []int{2}},
		"who may share it":                       {[]int{1}, []int{2, 0, 2}, []int{0, 2}},
		"a win by another stands":                {[]int{1}, []int{9, 0, 9}, []int{0}},
		"one seat is left":                       {[]int{0, 1}, []int{0, 0, 1}, []int{2}},
		"none is left":                           {[]int{0, 1, 2}, nil, nil},
	} {
		t.Run(name, func(t *testing.T) {
			table := inTurn(t, define[fallbackPot](), 3)
			for _, seat := range test.quitters {
				table.Forfeit(seat, engine.ReasonResignation)
			}
			result := playOut(table, test.amounts...)
			assert.ElementsMatch(t, test.winners, result.Winners)
			assert.Equal(t, test.quitters, result.Forfeited)
		})
	}
}

func TestAForfeitOutOfTurnKeepsTheDeadlineAndCountsOnce(t *testing.T) {
	table := inTurn(t, define[fallbackPot](), 3)
	outcome := table.Forfeit(2, engine.ReasonResignation)
	assert.False(t, outcome.NewTurn)
	assert.Len(t, outcome.Events, 1)
	assert.Equal(t, engine.Outcome{}, table.Forfeit(2, engine.ReasonResignation))
}

// lenientPot never punishes a timeout, and after a forfeit it reports the seats'
// totals as the scores.
type lenientPot struct{ fallbackPot }

func (*lenientPot) Timeout(step *engine.Step, late []int) {
	step.Announce("waiting", map[string][]int{"late": late})
}

func (p *lenientPot) Forfeit(result engine.Result) engine.Result {
	result.Scores = p.Totals
	return result
}

func TestAGameMayRuleOnTimeoutsAndForfeits(t *testing.T) {
	table := inTurn(t, define[lenientPot](), 2)
	table.Play(0, add{2})
	assert.Equal(t, engine.Outcome{
		Events: []engine.Event{{Notice: &engine.Notice{Name: "waiting", Public: []byte(`{"late":[1]}`)}}}, NewTurn: true,
	}, table.Timeout())
	table.Forfeit(0, engine.ReasonIllegalMove)
	assert.Equal(t, engine.Result{Winners: []int{1}, Forfeited: []int{0}, Scores: []int{2, 0}, Reason: "illegal_move"}, playOut(table))
}

type badFallbackPot struct{ pot }

func (*badFallbackPot) Fallback(int) add { return add{plainError} }

type endlessPot struct{ fallbackPot }

func (*endlessPot) Apply(*engine.Step, int, add) error { return nil }

func TestABadFallbackBreaksTheMatch(t *testing.T) {
	for want, game := range map[string]engine.Game{
		"the fallback move of seat 0 was rejected": define[badFallbackPot](),
		"fallback moves do not end the match":      define[endlessPot](),
	} {
		_, err := inTurn(t, game, 3).Apply(engine.Input{Kind: engine.InputForfeit, Reason: engine.ReasonResignation})
		assert.ErrorContains(t, err, want)
		assert.NotErrorAs(t, err, new(*engine.Rejection))
	}
}
