package localmatch

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"go.uber.org/goleak"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/cli/roster"
	"github.com/parlor/parlor/internal/contest"
	"github.com/parlor/parlor/internal/game/builtin"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// setup is a run that a test may change before it plays it.
type setup struct {
	Config
	t               testing.TB
	matches, tables int
	seed            uint64
	test            *contest.SPRT
	played          []Played
}

func newSetup(t testing.TB, gameID string, matches int, bots ...string) *setup {
	config := Config{Games: registry(t), GameID: gameID, BotConfig: bot.Config{Stderr: io.Discard}, Options: map[string]json.RawMessage{}}
	for _, name := range bots {
		config.Bots = append(config.Bots, roster.FromArgument(name))
	}
	require.NoError(t, roster.Name(config.Bots))
	return &setup{Config: config, t: t, matches: matches, tables: 1, seed: 1}
}

func registry(t testing.TB, more ...engine.Game) *engine.Registry {
	games, err := builtin.Registry(more...)
	require.NoError(t, err)
	return games
}

func (s *setup) with(option, value string) *setup {
	s.Options[option] = json.RawMessage(value)
	return s
}

func (s *setup) try() (*matchreport.Report, error) {
	plan, err := NewPlan(s.Config)
	if err != nil {
		return nil, err
	}
	s.played = nil
	tally := matchreport.NewTally(plan.Terms(s.seed, s.test))
	err = plan.Play(s.t.Context(), Run{Tally: tally, Matches: s.matches, Tables: s.tables, Keep: func(played Played) error {
		s.played = append(s.played, played)
		return nil
	}})
	return tally.Report(), err
}

func (s *setup) play() *matchreport.Report {
	report, err := s.try()
	require.NoError(s.t, err)
	return report
}

// withStrategy is a game whose "strong" bot a test has chosen.
type withStrategy struct {
	engine.Game
	strategy engine.Strategy
}

func (g withStrategy) Info() engine.Info {
	info := g.Game.Info()
	info.Strategy = g.strategy
	return info
}

func (s *setup) withStrong(strategy engine.Strategy) *setup {
	game, _ := s.Games.Game(s.GameID)
	s.Games = new(engine.Registry)
	require.NoError(s.t, s.Games.Add(withStrategy{game, strategy}))
	return s
}

func firstLegal(prompt engine.Prompt, _ *rand.Rand) (json.RawMessage, error) {
	return json.RawMessage(gjson.GetBytes(prompt.Legal, "0").Raw), nil
}

func TestTwoBotsThatAlwaysAnswerAlikeShowOnlyTwoGames(t *testing.T) {
	s := newSetup(t, "tic_tac_toe", 200, "strong", "strong").withStrong(firstLegal)
	report := s.play()
	assert.Equal(t, 2, report.DistinctGames)
	assert.Less(t, report.Bots[0].EloLow, matchreport.Elo(-400))
	assert.Contains(t, report.String(), "Only 2 of the 200 games were distinct, and repeats add no confidence. Vary the games with --openings")

	s.test, s.matches = &contest.SPRT{Elo1: 50}, 100_000
	report = s.play()
	assert.Nil(t, report.SPRT.Verdict)
	assert.Equal(t, 102, report.Matches)

	s.test, s.matches, s.Openings = nil, 100, "random:4"
	assert.Greater(t, s.play().DistinctGames, 90)
}

func TestADealIsPlayedOnceInEveryOrderOfSeats(t *testing.T) {
	s := newSetup(t, "texas_holdem", 12, "strong", "strong", "random").with("hands", "2")
	orders := func() map[string]map[string]bool {
		s.play()
		byDeal := make(map[string]map[string]bool)
		for _, played := range s.played {
			deal := played.Feed.State().SeedHash
			if byDeal[deal] == nil {
				byDeal[deal] = make(map[string]bool)
			}
			byDeal[deal][fmt.Sprint(played.Bots)] = true
		}
		return byDeal
	}
	mirrored := orders()
	require.Len(t, mirrored, 2)
	for _, seatings := range mirrored {
		assert.Len(t, seatings, 6)
	}
	s.NoMirror = true
	assert.Len(t, orders(), 12)
}

func TestTwoCopiesOfABotDoAlikeWhoeverTheirNeighbourIs(t *testing.T) {
	const folder = `exec:sh -c 'while read -r turn; do echo {\"type\":\"fold\"}; done'`
	// It raises if nobody has, and otherwise folds.
	steal := func(prompt engine.Prompt, _ *rand.Rand) (json.RawMessage, error) {
		if gjson.GetBytes(prompt.View, "currentBet").Int() == 10 {
			return json.RawMessage(`{"type":"raise","amount":30}`), nil
		}
		return json.RawMessage(`{"type":"fold"}`), nil
	}
	report := newSetup(t, "texas_holdem", 12, "strong", "strong", folder).with("hands", "3").withStrong(steal).play()
	assert.Zero(t, report.FaultCount())
	assert.Equal(t, []int{6, 6, 0}, []int{report.Bots[0].Wins, report.Bots[1].Wins, report.Bots[2].Wins})
	assert.Equal(t, report.Bots[0].MeanScore, report.Bots[1].MeanScore)
}

func TestTwentyBotsPlayEquallyOften(t *testing.T) {
	s := newSetup(t, "even_odd", 100, slices.Repeat([]string{"random"}, 20)...)
	s.tables = 3
	for _, standing := range s.play().Bots {
		assert.Equal(t, 10, standing.Played())
	}
	s.Gauntlet, s.matches = true, 38
	for i, standing := range s.play().Bots[1:] {
		assert.Equal(t, []int{2, 2}, []int{standing.Played(), standing.Against[0].Matches}, i)
	}
}

func TestNoProcessSeesADealTwice(t *testing.T) {
	const tellsItsID = `exec:sh -c 'while read -r turn; do echo "# $$"; echo {\"type\":\"fold\"}; done'`
	s := newSetup(t, "texas_holdem", 18, tellsItsID, tellsItsID, tellsItsID).with("hands", "3")
	s.tables = 2
	require.Zero(t, s.play().FaultCount())
	roomOf := make(map[[2]string]string) // by process and deal
	for _, played := range s.played {
		record, err := played.Feed.Record()
		require.NoError(t, err)
		for _, event := range record.Events {
			if event.Note == "" {
				continue
			}
			key := [2]string{event.Note, record.Seed}
			require.Contains(t, []string{"", record.ID}, roomOf[key])
			roomOf[key] = record.ID
		}
	}
	assert.Len(t, roomOf, 18*3)
}

func TestRandomOpeningsSuitEveryGameAndAreMirrored(t *testing.T) {
	for _, game := range registry(t).Games() {
		info := game.Info()
		s := newSetup(t, info.ID, 2, slices.Repeat([]string{"random"}, info.MinSeats)...)
		s.Openings = "random:1"
		plan, err := NewPlan(s.Config)
		require.NoError(t, err, info.ID)
		var options []string
		for f := range plan.fixtures(1) {
			spec, _, err := plan.specFor(f)
			require.NoError(t, err)
			options = append(options, string(spec.Options))
			if len(options) == 2 {
				break
			}
		}
		assert.Len(t, gjson.Get(options[0], "opening").Array(), 1, info.ID)
		assert.Equal(t, options[0], options[1], info.ID)
	}
	s := newSetup(t, "texas_holdem", 20, "random", "random").with("hands", "3").with("series", `{"games":1}`)
	s.Openings = "random:3"
	assert.Equal(t, 20, s.play().Matches)
}

func TestEveryPairGetsEveryOpeningOfABookFromBothSeats(t *testing.T) {
	s := newSetup(t, "tic_tac_toe", 18, "random", "random", "random")
	s.Openings = filepath.Join(t.TempDir(), "book.txt")
	require.NoError(t, os.WriteFile(s.Openings, []byte(`[{"position":0}]`+"\n"+`[{"position":1}]`+"\n"+`[{"position":4}]`), 0o600))
	s.play()
	starts := make(map[string]bool)
	for _, played := range s.played {
		starts[fmt.Sprintf("%v %s", played.Bots, played.Feed.Header().Options.Opening)] = true
	}
	assert.Len(t, starts, 18)

	require.NoError(t, os.WriteFile(s.Openings, []byte("a1 b2"), 0o600))
	assert.Equal(t, 18, s.with("series", `{"games":2}`).play().Matches)
}

func TestSeedRepeatsARunHoweverManyTables(t *testing.T) {
	games := func(seed uint64, tables int) map[int]string {
		s := newSetup(t, "tic_tac_toe", 8, "random", "random")
		s.seed, s.tables, s.Openings = seed, tables, "random:2"
		s.play()
		byNumber := make(map[int]string)
		for _, played := range s.played {
			byNumber[played.Number] = played.Feed.State().SeedHash + played.Fingerprint
		}
		return byNumber
	}
	first := games(1, 1)
	assert.Equal(t, first, games(1, 3))
	assert.NotEqual(t, first, games(2, 1))
}

func TestStrongGetsItsOwnSideInASeries(t *testing.T) {
	s := newSetup(t, "tic_tac_toe", 2, "strong", "random").with("series", `{"games":4}`)
	assert.Equal(t, 2, s.play().Bots[0].Wins)
	for _, played := range s.played {
		assert.Zero(t, played.Scores[played.Number%2], "random wins no game")
	}
}

func TestAMatchHasTheFingerprintThatItsRecordGives(t *testing.T) {
	for _, gameID := range []string{"tic_tac_toe", "even_odd"} {
		s := newSetup(t, gameID, 2, "random", "strong")
		s.play()
		require.Len(t, s.played, 2)
		for _, played := range s.played {
			assert.Equal(t, matchreport.Describe(played.Feed, played.Bots, matchreport.PlaysOf(played.Feed)).Fingerprint, played.Fingerprint, gameID)
		}
	}
}

func TestRPSHasNoPauses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		newSetup(t, "rps", 2, "strong", "random").play()
		assert.Zero(t, time.Since(began))
	})
}

func TestFirstTrialOfABrokenBotEndsTheRun(t *testing.T) {
	s := newSetup(t, "tic_tac_toe", 5, "random", `exec:sh -c 'while read -r turn; do echo {\"position\":9}; done'`)
	report, err := s.try()
	assert.ErrorContains(t, err, "had 3 actions rejected in one turn, the last with ACTION_OUT_OF_RANGE")
	assert.Zero(t, report.Matches)

	assert.Equal(t, map[string]int{"illegal_move": 5}, s.with("illegalMove", `"forfeit"`).play().Reasons)
}

func TestATrialIsOverOnceAnyProcessOfTheBotHasMoved(t *testing.T) {
	const failsInSeatOne = `while read -r turn; do case $turn in *\"seat\":1,\"t*) exit 3;; esac; echo {\"choice\":\"even\"}; done`
	s := newSetup(t, "even_odd", 4, "exec:sh -c '"+failsInSeatOne+"'", "random")
	assert.Equal(t, 2, s.play().Bots[0].Faults)
}

func TestOneBrokenProgramAmongOthersOnlyLosesItsMatches(t *testing.T) {
	const even = `while read -r turn; do echo thinking...; echo {\"choice\":\"even\"}; done`
	s := newSetup(t, "even_odd", 6, "exec:sh -c '"+even+"'", "exec:sh -c 'read -r turn; exit 3'", "third=exec:sh -c 'exit 4'")
	report := s.play()
	assert.Equal(t, 4, report.Bots[0].Wins)
	assert.Zero(t, report.Bots[0].Faults)
	var faults strings.Builder
	report.PrintFaults(&faults)
	assert.Contains(t, faults.String(), "faults of third: 4\n  crash 4")

	s.BotConfig.FailFast = true
	_, err := s.try()
	assert.ErrorContains(t, err, "crashed (exit status")
}

func BenchmarkRandomTicTacToe(b *testing.B) {
	newSetup(b, "tic_tac_toe", b.N, "random", "random").play()
}
