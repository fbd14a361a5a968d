package tictactoe

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

func TestConformance(t *testing.T) { enginetest.Run(t, Game, enginetest.Config{Matches: 30}) }

func BenchmarkMove(b *testing.B) { enginetest.Benchmark(b, Game, enginetest.Config{}) }

// The published size of the game tree pins down every rule at once.
func TestEveryPossibleGame(t *testing.T) {
	var wins [2]int
	draws := 0
	var explore func(s state)
	explore = func(s state) {
		seat := s.Turn().Seats[0]
		for _, a := range s.Legal(seat) {
			next := s
			require.NoError(t, next.Apply(new(engine.Step), seat, a))
			switch {
			case next.WinningLine != nil:
				wins[seat]++
			case next.MoveCount == 9:
				draws++
			default:
				explore(next)
			}
		}
	}
	explore(state{})
	assert.Equal(t, [2]int{131_184, 77_904}, wins)
	assert.Equal(t, 46_080, draws)
}

func TestEndings(t *testing.T) {
	for name, test := range map[string]struct {
		positions []int
		want      engine.Result
	}{
		"second seat wins": {[]int{0, 2, 1, 4, 8, 6}, engine.Result{Winners: []int{1}, Scores: []int{0, 1}, Reason: "three_in_a_row"}},
		"full board":       {[]int{0, 1, 2, 4, 3, 5, 7, 6, 8}, engine.Result{Scores: []int{0, 0}, Reason: "draw"}},
	} {
		t.Run(name, func(t *testing.T) {
			table := enginetest.Start(t, Game, 2, enginetest.Config{})
			for i, position := range test.positions {
				table.Play(i%2, action{position})
			}
			assert.Equal(t, &test.want, table.Status().Result)
		})
	}
}

func TestRejections(t *testing.T) {
	table := enginetest.Start(t, Game, 2, enginetest.Config{})
	table.Play(0, `{"position":4}`)
	assert.Equal(t, engine.CodeNotPlayerTurn, table.Refuse(0, `{"position":0}`).Code)
	assert.Equal(t, engine.CodeCellOccupied, table.Refuse(1, `{"position":4}`).Code)
	assert.Equal(t, engine.CodeOutOfRange, table.Refuse(1, `{"position":9}`).Code)
	assert.Equal(t, "the action lacks position", table.Refuse(1, `{}`).Message)
	assert.Equal(t, "position must be a whole number, not string", table.Refuse(1, `{"position":"4"}`).Message)
	assert.JSONEq(t, `{"board":[[null,null,null],[null,"X",null],[null,null,null]],"moveCount":1}`, table.See(engine.Spectator))
}
