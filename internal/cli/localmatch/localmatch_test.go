package localmatch

import (
	"encoding/json"
	"io"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/room"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func configFor(t testing.TB, gameID string, matches int, bots ...string) Config {
	registry, err := builtin.Registry()
	require.NoError(t, err)
	return Config{Games: registry, GameID: gameID, Bots: Entrants(bots...), BotConfig: bot.Config{Stderr: io.Discard}, Matches: matches, Tables: 1, Seed: 1}
}

func run(t testing.TB, config Config) *Tally {
	tally, err := Run(t.Context(), config)
	require.NoError(t, err)
	require.Equal(t, config.Matches, tally.Matches)
	return tally
}

func TestEveryBotGetsEverySeatAgainstEveryOther(t *testing.T) {
	config := configFor(t, "even_odd", 12, "random", "strong", "random")
	seatings := make(map[string]int)
	config.Finished = func(_ int, feed *room.Feed, _ *Tally) error {
		seatings[feed.Players()[0].Name+" v "+feed.Players()[1].Name]++
		return nil
	}
	run(t, config)
	assert.Equal(t, map[string]int{
		"random #1 v strong": 2, "strong v random #1": 2, "random #1 v random #3": 2,
		"random #3 v random #1": 2, "strong v random #3": 2, "random #3 v strong": 2,
	}, seatings)
}

func TestSeedRepeatsARunHoweverManyTables(t *testing.T) {
	boards := func(seed uint64, tables int) map[int]string {
		config, final := configFor(t, "tic_tac_toe", 8, "random", "random"), make(map[int]string)
		config.Seed, config.Tables = seed, tables
		config.Finished = func(number int, feed *room.Feed, _ *Tally) error {
			final[number] = feed.State().SeedHash + string(feed.State().Board)
			return nil
		}
		run(t, config)
		return final
	}
	first := boards(1, 1)
	assert.Equal(t, first, boards(1, 3))
	assert.NotEqual(t, first, boards(2, 1))
}

func TestStrongGetsItsOwnSideInASeries(t *testing.T) {
	config := configFor(t, "tic_tac_toe", 2, "strong", "random")
	config.Options = json.RawMessage(`{"series":{"games":4}}`)
	config.Finished = func(number int, feed *room.Feed, _ *Tally) error {
		assert.Zero(t, feed.State().Result.Scores[number%2], "random wins no game")
		return nil
	}
	assert.Equal(t, 2, run(t, config).Bots[0].Wins)
}

func TestRPSHasNoPauses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		run(t, configFor(t, "rps", 2, "strong", "random"))
		assert.Zero(t, time.Since(began))
	})
}

func TestFirstTrialOfABrokenBotEndsTheRun(t *testing.T) {
	config := configFor(t, "tic_tac_toe", 5, "random", `exec:sh -c 'while read -r turn; do echo {\"position\":9}; done'`)
	tally, err := Run(t.Context(), config)
	assert.ErrorContains(t, err, "had 3 actions rejected in one turn, the last with ACTION_OUT_OF_RANGE")
	assert.Zero(t, tally.Matches)

	config.Options = json.RawMessage(`{"illegalMove":"forfeit"}`)
	assert.Equal(t, map[string]int{"illegal_move": 5}, run(t, config).Reasons)
}

func TestOneBrokenProgramAmongOthersOnlyLosesItsMatches(t *testing.T) {
	const even = `while read -r turn; do echo thinking...; echo {\"choice\":\"even\"}; done`
	config := configFor(t, "even_odd", 6, "exec:sh -c '"+even+"'", "exec:sh -c 'read -r turn; exit 3'", "exec:sh -c 'exit 4'")
	tally := run(t, config)
	assert.Equal(t, 4, tally.Bots[0].Wins)
	assert.Zero(t, tally.Bots[0].Faults)
	assert.Equal(t, map[bot.FaultKind]int{bot.Crash: 4}, tally.Bots[2].FaultsByKind.ByKind)

	config.BotConfig.FailFast = true
	_, err := Run(t.Context(), config)
	assert.ErrorContains(t, err, "crashed (exit status 3)")
}

func standingOf(wins, draws, losses int) (s Standing) {
	for i := range wins + draws + losses {
		switch {
		case i < wins:
			s.add(history.Win, 1)
		case i < wins+draws:
			s.add(history.Draw, 0.5)
		default:
			s.add(history.Loss, 0)
		}
	}
	return s
}

func TestElo(t *testing.T) {
	// Wilson's interval for 75 in 100 is 0.6570 to 0.8245.
	s := standingOf(75, 0, 25)
	assert.InDeltaSlice(t, []float64{190.8, 112.9, 268.8}, []float64{float64(s.Elo), float64(s.EloLow), float64(s.EloHigh)}, 0.1)
	assert.Greater(t, standingOf(50, 50, 0).EloLow, s.EloLow, "draws narrow it")

	perfect, err := json.Marshal(standingOf(10, 0, 0))
	require.NoError(t, err)
	assert.JSONEq(t, `{"name":"","wins":10,"draws":0,"losses":0,"score":1,"elo":null,"eloLow":166.2,"eloHigh":null,"faults":0}`, string(perfect))
	level := standingOf(0, 10, 0)
	assert.Equal(t, "0 -204 +204", level.Elo.String()+" "+level.EloLow.String()+" "+level.EloHigh.String())
}

func TestIntervalHoldsTheTruthNineteenTimesInTwenty(t *testing.T) {
	const runs, matches, wins, draws = 2000, 100, 0.5, 0.3
	random, held := rand.New(rand.NewPCG(1, 2)), 0
	for range runs {
		var sum, squares float64
		for range matches {
			if luck := random.Float64(); luck < wins {
				sum, squares = sum+1, squares+1
			} else if luck < wins+draws {
				sum, squares = sum+0.5, squares+0.25
			}
		}
		mean := sum / matches
		if low, high := interval(matches, mean, squares/matches-mean*mean); low <= wins+draws/2 && wins+draws/2 <= high {
			held++
		}
	}
	assert.InDelta(t, 0.95, float64(held)/runs, 0.015)
}

func BenchmarkRandomTicTacToe(b *testing.B) {
	run(b, configFor(b, "tic_tac_toe", b.N, "random", "random"))
}
