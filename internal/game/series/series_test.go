package series

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/evenodd"
	"github.com/parlor/parlor/engine/rps"
	"github.com/parlor/parlor/engine/tictactoe"
)

func TestConformance(t *testing.T) {
	for _, game := range []engine.Game{tictactoe.Game, rps.Game, evenodd.Game} {
		for _, format := range []Format{{Games: 3}, {LeadBy: 2, MaxGames: 4}} {
			t.Run(fmt.Sprint(game.Info().ID, format), func(t *testing.T) {
				enginetest.Run(t, Wrap(game, format), enginetest.Config{Options: engine.Options{"maxRounds": 2}})
			})
		}
	}
}

func BenchmarkMove(b *testing.B) {
	enginetest.Benchmark(b, Wrap(tictactoe.Game, Format{Games: 4}), enginetest.Config{})
}

func start(t *testing.T, game engine.Game, format Format) *enginetest.Table {
	return enginetest.Start(t, Wrap(game, format), 2, enginetest.Config{})
}

// Games of tic-tac-toe.
var xWins, oWins, drawn = []int{0, 3, 1, 4, 2}, []int{0, 2, 1, 4, 8, 6}, []int{0, 1, 2, 4, 3, 5, 7, 6, 8}

func play(table *enginetest.Table, positions []int) (last engine.Outcome) {
	for _, position := range positions {
		last = table.Play(table.Status().Turn.Seats[0], map[string]int{"position": position})
	}
	return last
}

func withoutExtra(t *testing.T, table *enginetest.Table) engine.Result {
	require.NotNil(t, table.Status().Result)
	result := *table.Status().Result
	result.Extra = nil
	return result
}

func TestEndings(t *testing.T) {
	byTwo := Format{LeadBy: 2, MaxGames: 5}
	for name, test := range map[string]struct {
		format Format
		games  [][]int
		want   engine.Result
	}{
		"every game is played": {Format{Games: 3}, [][]int{xWins, oWins, oWins}, engine.Result{Winners: []int{0}, Scores: []int{2, 1}, Reason: "series_won"}},
		"level":                {Format{Games: 2}, [][]int{xWins, xWins}, engine.Result{Scores: []int{1, 1}, Reason: "draw"}},
		"a lead of two":        {byTwo, [][]int{xWins, xWins, oWins, xWins}, engine.Result{Winners: []int{1}, Scores: []int{1, 3}, Reason: "series_won"}},
		"ahead at the limit":   {byTwo, [][]int{drawn, drawn, drawn, drawn, oWins}, engine.Result{Winners: []int{1}, Scores: []int{0, 1}, Reason: "series_won"}},
		"level at the limit":   {byTwo, [][]int{xWins, xWins, xWins, xWins, drawn}, engine.Result{Scores: []int{2, 2}, Reason: "draw"}},
	} {
		t.Run(name, func(t *testing.T) {
			table := start(t, tictactoe.Game, test.format)
			for i, positions := range test.games {
				assert.Equal(t, i < len(test.games)-1, play(table, positions).NewGame)
			}
			assert.Equal(t, test.want, withoutExtra(t, table))
			_, err := table.Apply(engine.Input{Kind: engine.InputTimeout})
			assert.EqualError(t, err, "the series is over")
		})
	}
}

func TestBetweenTwoGames(t *testing.T) {
	const (
		first    = `"game":1,"seats":[0,1],"sides":[{"role":"X"},{"role":"O"}],"winnerSeat":0,"reason":"three_in_a_row","scores":[1,0]`
		second   = `"game":2,"seats":[1,0],"sides":[{"role":"O"},{"role":"X"}]`
		finished = `{` + first + `,"wins":[1,0],"draws":0,
			"finalState":{"board":[["X","X","X"],["O","O",null],[null,null,null]],"moveCount":5,"winningLine":[0,1,2]}}`
		standing = `"game":2,"wins":[1,0],"draws":0,"format":{"games":2},"seats":[1,0]`
	)
	table := start(t, tictactoe.Game, Format{Games: 2})
	events := play(table, xWins).Events
	require.Len(t, events, 3)
	assert.Equal(t, []string{"game_finished", "game_started"}, []string{events[1].Notice.Name, events[2].Notice.Name})
	assert.JSONEq(t, finished, string(events[1].Notice.Public))
	assert.JSONEq(t, `{`+second+`}`, string(events[2].Notice.Public))
	assert.JSONEq(t, `{"board":[[null,null,null],[null,null,null],[null,null,null]],"moveCount":0,
		"series":{`+standing+`,"previous":`+finished+`}}`, table.See(engine.Spectator))

	assert.Equal(t, []engine.Side{{Role: "O"}, {Role: "X"}}, table.Status().Sides)
	assert.Empty(t, table.Actions(0))
	assert.Equal(t, engine.CodeNotPlayerTurn, table.Refuse(0, `{"position":0}`).Code)
	assert.Equal(t, 1, table.Play(1, `{"position":0}`).Events[0].Move.Seat)
	assert.JSONEq(t, `{"board":[["X",null,null],[null,null,null],[null,null,null]],"moveCount":1,
		"series":{`+standing+`}}`, table.See(engine.Spectator))

	play(table, xWins[1:])
	assert.JSONEq(t, `{"wins":[1,1],"draws":0,"games":[{`+first+`},
		{`+second+`,"winnerSeat":1,"reason":"three_in_a_row","scores":[0,1]}]}`, string(table.Status().Result.Extra.(json.RawMessage)))
}

func TestOnlyResigningLosesTheSeries(t *testing.T) {
	table := start(t, tictactoe.Game, Format{Games: 9})
	assert.Contains(t, string(table.Forfeit(0, engine.ReasonIllegalMove).Events[0].Notice.Public), `"winnerSeat":1,"reason":"illegal_move"`)
	assert.Contains(t, string(table.Timeout().Events[0].Notice.Public), `"winnerSeat":0,"reason":"timeout"`)
	table.Forfeit(0, engine.ReasonTimeout)
	table.Forfeit(0, engine.ReasonIllegalMove)

	outcome := table.Forfeit(1, engine.ReasonResignation)
	require.Len(t, outcome.Events, 1)
	assert.Contains(t, string(outcome.Events[0].Notice.Public), `"winnerSeat":0,"reason":"resignation"`)
	assert.Equal(t, engine.Result{Winners: []int{0}, Forfeited: []int{1}, Scores: []int{2, 3}, Reason: "resignation"}, withoutExtra(t, table))
}

func TestSecretsFollowThePlayer(t *testing.T) {
	table := start(t, rps.Game, Format{Games: 2})
	table.Forfeit(0, engine.ReasonIllegalMove)
	assert.Equal(t, []int{0, 1}, table.Status().Turn.Seats)

	table.Play(0, `{"type":"throw","move":"ROCK","prediction":"PAPER"}`)
	assert.Equal(t, []int{1}, table.Status().Turn.Seats)
	assert.Contains(t, table.See(0), "ROCK")
	assert.NotContains(t, table.See(1)+table.See(engine.Spectator), "ROCK")

	private := table.Play(1, `{"type":"throw","move":"ROCK"}`).Events[1].Notice.Private
	assert.Equal(t, []json.RawMessage{[]byte(`{"prediction":"PAPER"}`), []byte(`{"prediction":null}`)}, private)
}

// instant is a game that is over as it starts: inner seat 0 wins.
type instant struct{}

func (*instant) Turn() engine.Turn                       { return engine.Turn{} }
func (*instant) Legal(int) []struct{}                    { return nil }
func (*instant) Apply(*engine.Step, int, struct{}) error { return nil }
func (*instant) View() any                               { return nil }

var instantGame = engine.Define(engine.Info{ID: "instant", Name: "Instant", Version: "1", MinSeats: 2, MaxSeats: 4},
	func(step *engine.Step, setup engine.Setup) *instant {
		step.Announce("dealt", nil, map[string]string{"to": setup.Players[0]})
		result := engine.Win(0, "luck")
		result.Extra = map[string]uint32{"roll": step.Rand().Uint32()}
		step.Finish(result)
		return new(instant)
	})

func TestGamesThatEndAtOnce(t *testing.T) {
	game := Wrap(instantGame, Format{Games: 3})
	enginetest.Run(t, game, enginetest.Config{})

	rolls := map[uint32]bool{}
	for _, seed := range []engine.Seed{{1}, {2}} {
		match, opening, err := game.Start(engine.Setup{Players: []string{"ada", "bo"}}, seed, time.Time{})
		require.NoError(t, err)
		require.Len(t, opening.Events, 9)
		assert.Equal(t, "game_started", opening.Events[0].Notice.Name)
		assert.Equal(t, []json.RawMessage{nil, []byte(`{"to":"bo"}`)}, opening.Events[4].Notice.Private)
		assert.Equal(t, []int{2, 1}, match.Status().Result.Scores)

		var extra struct {
			Games []struct{ Extra struct{ Roll uint32 } }
		}
		require.NoError(t, json.Unmarshal(match.Status().Result.Extra.(json.RawMessage), &extra))
		for _, game := range extra.Games {
			rolls[game.Extra.Roll] = true
		}
	}
	assert.Len(t, rolls, 6, "each game has a seed of its own")
}

func TestSeat(t *testing.T) {
	swapped := json.RawMessage(`{"board":[],"series":{"seats":[1,0]}}`)
	assert.Equal(t, []int{1, 0, engine.Spectator}, []int{Seat(swapped, 0), Seat(swapped, 1), Seat(swapped, engine.Spectator)})
	for _, view := range []string{`{"series":{"seats":[0,1]}}`, `{"board":[]}`, `{"series":7}`, ``} {
		assert.Equal(t, 1, Seat(json.RawMessage(view), 1), view)
	}
}

type withStrategy struct{ engine.Game }

func (g withStrategy) Info() engine.Info {
	info := g.Game.Info()
	info.Strategy = func(prompt engine.Prompt, _ *rand.Rand) (json.RawMessage, error) { return json.Marshal(prompt.Seat) }
	return info
}

func TestAStrategyIsToldItsInnerSeat(t *testing.T) {
	strategy := Wrap(withStrategy{tictactoe.Game}, Format{Games: 2}).Info().Strategy
	seat, err := strategy(engine.Prompt{Seat: 0, View: []byte(`{"series":{"seats":[1,0]}}`)}, nil)
	require.NoError(t, err)
	assert.Equal(t, "1", string(seat))
}

func TestWhatCannotStartOrLoad(t *testing.T) {
	for format, want := range map[Format]string{
		{}:                                 "series.games must be from 1 to 1000, not 0",
		{Games: 1001}:                      "series.games must be from 1 to 1000, not 1001",
		{Games: 2, LeadBy: 2, MaxGames: 4}: "a series takes either games, or leadBy with maxGames",
		{LeadBy: 2}:                        "series.maxGames must be from 1 to 1000, not 0",
		{LeadBy: 5, MaxGames: 4}:           "series.leadBy must be from 1 to maxGames (4), not 5",
		{Games: 2}:                         "a series is for two seats, not 3",
	} {
		_, _, err := Wrap(instantGame, format).Start(engine.Setup{Players: []string{"a", "b", "c"}}, engine.Seed{}, time.Time{})
		assert.EqualError(t, err, want)
	}

	plain, err := enginetest.Start(t, tictactoe.Game, 2, enginetest.Config{}).Dump()
	require.NoError(t, err)
	_, err = Wrap(tictactoe.Game, Format{Games: 2}).Load(plain)
	assert.EqualError(t, err, "the dump is not that of a series")
}
