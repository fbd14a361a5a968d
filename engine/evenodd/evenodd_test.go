package evenodd

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

func TestConformance(t *testing.T) {
	enginetest.Run(t, Game, enginetest.Config{Matches: 30})
	enginetest.Run(t, Game, enginetest.Config{Options: engine.Options{"retryDelaySec": 0}})
}

func BenchmarkMove(b *testing.B) { enginetest.Benchmark(b, Game, enginetest.Config{}) }

func extraOf(t *testing.T, table *enginetest.Table) string {
	require.NotNil(t, table.Status().Result)
	return string(table.Status().Result.Extra.(json.RawMessage))
}

// play returns a finished match and its number.
func play(t *testing.T, seed int, first, second string) (*enginetest.Table, int) {
	table := enginetest.Start(t, Game, 2, enginetest.Config{Seed: uint64(seed)})
	table.Play(0, action{first})
	table.Play(1, action{second})
	var v view
	require.NoError(t, json.Unmarshal([]byte(table.See(engine.Spectator)), &v))
	require.Equal(t, [2]*string{&first, &second}, v.Choices)
	return table, *v.DrawnNumber
}

func TestEveryOutcome(t *testing.T) {
	seen := map[string]bool{}
	for seed := range 400 {
		first, second := parities[seed%2], parities[seed/2%2]
		table, number := play(t, seed, first, second)
		seen[fmt.Sprint(first, second, number)] = true

		parity := map[bool]string{true: "even", false: "odd"}[number%2 == 0]
		want, resultType := engine.Result{Winners: []int{1}, Scores: []int{0, 3}, Reason: "parity_matched"}, "WIN"
		switch first {
		case second:
			want, resultType = engine.Result{Scores: []int{1, 1}, Reason: "draw"}, "DRAW"
		case parity:
			want.Winners, want.Scores = []int{0}, []int{3, 0}
		}
		want.Extra = json.RawMessage(fmt.Sprintf(`{"result_type":%q,"drawn_number":%d,"number_parity":%q,`+
			`"choices":{"player-0":%q,"player-1":%q},"points_awarded":{"player-0":%d,"player-1":%d}}`,
			resultType, number, parity, first, second, want.Scores[0], want.Scores[1]))
		require.Equal(t, &want, table.Status().Result)
	}
	assert.Len(t, seen, 2*2*10)
}

func TestTheDrawIsUniformAndIndependent(t *testing.T) {
	const draws, mean, variance = 10_000, 5.5, 8.25
	var counts [10]float64
	var evens, covariance, previous float64
	for seed := range draws {
		_, number := play(t, seed, "even", "odd")
		counts[number-1]++
		evens += float64(1 - number%2)
		covariance += previous * (float64(number) - mean) / draws
		previous = float64(number) - mean
	}
	chiSquared := 0.0
	for _, count := range counts {
		assert.InDelta(t, 1000, count, 100)
		chiSquared += (count - 1000) * (count - 1000) / 1000
	}
	assert.InDelta(t, 5000, evens, 100)
	assert.Less(t, chiSquared, 16.919, "p > 0.05 at 9 degrees of freedom")
	assert.Less(t, math.Abs(covariance/variance), 0.05)
}

func TestAWrongChoiceMayBeCorrected(t *testing.T) {
	table := enginetest.Start(t, Game, 2, enginetest.Config{})
	for _, choice := range []string{`"Even"`, `"EVEN"`, `"e"`, `"maybe"`, `""`, `0`, `true`, `null`} {
		assert.Equal(t, engine.CodeInvalid, table.Refuse(0, `{"choice":`+choice+`}`).Code, choice)
	}
	assert.False(t, table.Play(0, action{"even"}).NewTurn)
	assert.Equal(t, engine.CodeNotPlayerTurn, table.Refuse(0, action{"odd"}).Code)
	assert.JSONEq(t, `{"choice":"even"}`, table.See(0))
	assert.JSONEq(t, `{"phase":"choose","chosen":[true,false],"misses":[0,0],"maxRetries":3,
		"choices":[null,null],"drawnNumber":null,"numberParity":null}`, table.See(engine.Spectator))
}

func TestAMissedChoiceIsCalledAgainThenLoses(t *testing.T) {
	const missed = `{"missedSeat":1,"missedPlayerId":"player-1","retryCount":%d,"maxRetries":3,"willRetry":%t}`
	announcement := func(retry int, willRetry bool) []engine.Event {
		return []engine.Event{{Notice: &engine.Notice{Name: "choice_missed", Public: fmt.Appendf(nil, missed, retry, willRetry)}}}
	}
	table := enginetest.Start(t, Game, 2, enginetest.Config{})
	table.Play(0, action{"odd"})
	for retry := 1; retry <= 3; retry++ {
		assert.Equal(t, announcement(retry, true), table.Timeout().Events)
		assert.Equal(t, engine.Turn{Phase: "retry", Time: 2 * time.Second}, table.Status().Turn)
		assert.True(t, table.Timeout().NewTurn)
		assert.Equal(t, engine.Turn{Seats: []int{1}, Phase: "choose"}, table.Status().Turn)
	}
	assert.Equal(t, announcement(3, false), table.Timeout().Events)
	assert.JSONEq(t, `{"result_type":"TECHNICAL_LOSS","drawn_number":null,"number_parity":null,
		"choices":{"player-0":"odd","player-1":null},"points_awarded":{"player-0":3,"player-1":0}}`, extraOf(t, table))
	assert.Equal(t, engine.ReasonTimeout, table.Status().Result.Reason)
}

func TestAChoiceOnARetryCounts(t *testing.T) {
	table := enginetest.Start(t, Game, 2, enginetest.Config{Options: engine.Options{"retryDelaySec": 0}})
	assert.Len(t, table.Timeout().Events, 2)
	table.Play(0, action{"odd"})
	table.Play(1, action{"odd"})
	assert.Equal(t, []int{1, 1}, table.Status().Result.Scores)
}

func TestForfeits(t *testing.T) {
	for name, test := range map[string]struct {
		happen func(*enginetest.Table)
		want   engine.Result
	}{
		"both miss": {
			func(table *enginetest.Table) { table.Timeout() },
			engine.Result{Forfeited: []int{0, 1}, Scores: []int{0, 0}, Reason: "double_forfeit"},
		},
		"one resigns": {
			func(table *enginetest.Table) { table.Forfeit(0, engine.ReasonResignation) },
			engine.Result{Winners: []int{1}, Forfeited: []int{0}, Scores: []int{0, 3}, Reason: "resignation"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			table := enginetest.Start(t, Game, 2, enginetest.Config{Options: engine.Options{"retries": 0}})
			test.happen(table)
			assert.Contains(t, extraOf(t, table), `"result_type":"TECHNICAL_LOSS"`)
			got := *table.Status().Result
			got.Extra = nil
			assert.Equal(t, test.want, got)
		})
	}
}
