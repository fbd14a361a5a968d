package rps

import (
	"encoding/json"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

const (
	rock, paper, scissors move = "ROCK", "PAPER", "SCISSORS"

	salt = "A1b2C3d4E5f6G7h8"
)

func TestConformance(t *testing.T) {
	for name, config := range map[string]enginetest.Config{
		"throws":              {},
		"commits and reveals": {Matches: 8, Choose: everyKindOfAction},
		"no interval":         {Choose: everyKindOfAction, Options: engine.Options{"intervalSec": 0}},
	} {
		t.Run(name, func(t *testing.T) { enginetest.Run(t, Game, config) })
	}
}

var everyKindOfAction = engine.NewStrategy(func(own seatView, _ int, _ []action, random *rand.Rand) action {
	m, prediction := moves[random.IntN(3)], moves[random.IntN(3)]
	switch {
	case own.Play == nil && random.IntN(3) == 0:
		return throw(m, prediction)
	case own.Play == nil:
		return commit(m, prediction)
	}
	for _, committed := range moves {
		if hashOf(committed, salt) == own.Play.Hash && random.IntN(4) > 0 {
			m = committed
		}
	}
	return reveal(m)
})

func BenchmarkMove(b *testing.B) { enginetest.Benchmark(b, Game, enginetest.Config{}) }

func throw(m, prediction move) action {
	return action{Type: typeThrow, Move: m, Prediction: prediction.orNil()}
}

func commit(m, prediction move) action {
	return action{Type: typeCommit, Hash: hashOf(m, salt), Prediction: prediction.orNil()}
}

func reveal(m move) action { return action{Type: typeReveal, Move: m, Salt: salt} }

func newTable(t *testing.T, options engine.Options) *enginetest.Table {
	return enginetest.Start(t, Game, 2, enginetest.Config{Options: options})
}

func see[V any](t *testing.T, table *enginetest.Table, viewer int) (view V) {
	require.NoError(t, json.Unmarshal([]byte(table.See(viewer)), &view))
	return view
}

func TestHashVectors(t *testing.T) {
	assert.Equal(t, "5133c2127ce6275f98323c88be404abfc5e927039185502ab3c029c0aae9ba3d", hashOf(rock, "A1b2C3d4E5f6G7h8"))
	assert.Equal(t, "e501a2c1507c36b5a7b684516f9787ca5cadf0d0f59e7a9830fef460b6ad12f2", hashOf(paper, "Z9Y8X7W6V5U4T3S2"))
	assert.Equal(t, "e4b9ab7cf765ad37db3d10a1dad7b273be3a9f9abf6cd2a9d8c0718bd81a0640", hashOf(scissors, "!QAZ2wsx#EDC4rfv"))
}

func TestOneRoundOnTheWire(t *testing.T) {
	table := newTable(t, nil)
	assert.Equal(t, engine.Turn{Seats: []int{0, 1}, Phase: "commit", Time: 30 * time.Second}, table.Status().Turn)
	assert.False(t, table.Play(0, commit(rock, scissors)).NewTurn)
	assert.True(t, table.Play(1, commit(scissors, "")).NewTurn)

	assert.Equal(t, engine.Turn{Seats: []int{0, 1}, Phase: "reveal", Time: 15 * time.Second}, table.Status().Turn)
	assert.Empty(t, table.Actions(0))
	table.Play(1, reveal(scissors))
	assert.JSONEq(t, `{"phase":"reveal","round":1,"winScore":4,"maxRounds":12,"scores":[0,0],"wins":[0,0],"rounds":[],
		"committed":[true,true],"revealed":[false,true]}`, table.See(engine.Spectator))

	events := table.Play(0, reveal(rock)).Events
	require.Len(t, events, 2)
	assert.JSONEq(t, `{"type":"reveal"}`, string(events[0].Move.Shown))
	assert.JSONEq(t, `{"round":1}`, string(events[0].Move.Fields))
	notice := events[1].Notice
	assert.Equal(t, "round_result", notice.Name)
	assert.JSONEq(t, `{"round":1,"winnerSeat":0,"scores":[2,0],"wins":[1,0],"nextRoundIn":5,
		"resolvedAt":"2026-01-01T00:00:04.000Z","plays":[
		{"move":"ROCK","hash":"`+hashOf(rock, salt)+`","salt":"`+salt+`","points":2,"predictionHit":true,
		 "committedAt":"2026-01-01T00:00:01.000Z","revealedAt":"2026-01-01T00:00:04.000Z",
		 "commitTimeout":false,"revealTimeout":false,"mismatch":false},
		{"move":"SCISSORS","hash":"`+hashOf(scissors, salt)+`","salt":"`+salt+`","points":0,"predictionHit":false,
		 "committedAt":"2026-01-01T00:00:02.000Z","revealedAt":"2026-01-01T00:00:03.000Z",
		 "commitTimeout":false,"revealTimeout":false,"mismatch":false}]}`, string(notice.Public))
	assert.Equal(t, []json.RawMessage{[]byte(`{"prediction":"SCISSORS"}`), []byte(`{"prediction":null}`)}, notice.Private)
	assert.JSONEq(t, `{"round":1,"play":null,"predictions":["SCISSORS"]}`, table.See(0))
	assert.JSONEq(t, `{"round":1,"play":null,"predictions":[null]}`, table.See(1))

	assert.Equal(t, engine.Turn{Phase: "interval", Time: 5 * time.Second}, table.Status().Turn)
	table.Timeout()
	assert.Equal(t, 2, see[view](t, table, engine.Spectator).Round)
}

func TestRoundScoring(t *testing.T) {
	type pair = [2]action
	var none action
	for name, test := range map[string]struct {
		commits, reveals pair
		points, wins     [2]int
		faults           [2]string
	}{
		"paper covers rock":      {commits: pair{throw(rock, ""), throw(paper, "")}, points: [2]int{0, 1}, wins: [2]int{0, 1}},
		"scissors cut paper":     {commits: pair{throw(scissors, ""), throw(paper, "")}, points: [2]int{1, 0}, wins: [2]int{1, 0}},
		"a hit in a drawn round": {commits: pair{throw(rock, rock), throw(rock, paper)}, points: [2]int{1, 0}},
		"a hit in a lost round":  {commits: pair{throw(rock, paper), throw(paper, "")}, points: [2]int{1, 1}, wins: [2]int{0, 1}},
		"a throw meets a commit": {pair{throw(rock, ""), commit(paper, rock)}, pair{none, reveal(paper)}, [2]int{0, 2}, [2]int{0, 1}, [2]string{}},
		"one misses the commit":  {pair{none, commit(rock, "")}, pair{}, [2]int{0, 1}, [2]int{0, 1}, [2]string{"commit", ""}},
		"both miss the commit":   {faults: [2]string{"commit", "commit"}},
		"one misses the reveal":  {pair{throw(rock, paper), commit(paper, rock)}, pair{}, [2]int{1, 0}, [2]int{1, 0}, [2]string{"", "reveal"}},
		"both miss the reveal":   {commits: pair{commit(rock, ""), commit(paper, "")}, faults: [2]string{"reveal", "reveal"}},
		"one mismatches":         {pair{commit(rock, paper), commit(paper, paper)}, pair{reveal(paper), reveal(paper)}, [2]int{0, 1}, [2]int{0, 1}, [2]string{"hash", ""}},
		"both mismatch":          {commits: pair{commit(rock, ""), commit(rock, "")}, reveals: pair{reveal(paper), reveal(scissors)}, faults: [2]string{"hash", "hash"}},
		"a mismatch and a miss":  {commits: pair{commit(rock, ""), commit(rock, "")}, reveals: pair{reveal(paper), none}, faults: [2]string{"hash", "reveal"}},
	} {
		t.Run(name, func(t *testing.T) {
			table := newTable(t, nil)
			for seat, a := range append(test.commits[:], test.reveals[:]...) {
				if a != none {
					table.Play(seat%2, a)
				}
			}
			if test.faults != [2]string{} && table.Status().Turn.Phase != phaseInterval {
				table.Timeout()
			}
			v := see[view](t, table, engine.Spectator)
			require.Len(t, v.Rounds, 1)
			assert.Equal(t, test.points, v.Scores)
			assert.Equal(t, test.wins, v.Wins)
			assert.Equal(t, test.wins == [2]int{}, v.Rounds[0].WinnerSeat == nil)
			for seat, p := range v.Rounds[0].Plays {
				fault := test.faults[seat]
				assert.Equal(t, []bool{fault == "commit", fault == "reveal", fault == "hash"},
					[]bool{p.CommitTimeout, p.RevealTimeout, p.Mismatch})
				if p.Move != "" {
					assert.Equal(t, hashOf(p.Move, p.Salt), p.Hash)
					assert.Regexp(t, validSalt, p.Salt)
				}
			}
		})
	}
}

func TestOnlyItsSeatLearnsOfAMismatchAtOnce(t *testing.T) {
	honest, cheating := newTable(t, nil), newTable(t, nil)
	for table, m := range map[*enginetest.Table]move{honest: rock, cheating: paper} {
		table.Play(0, commit(rock, ""))
		table.Play(1, commit(rock, ""))
		table.Play(0, reveal(m))
	}
	assert.False(t, see[seatView](t, honest, 0).Play.Mismatch)
	assert.True(t, see[seatView](t, cheating, 0).Play.Mismatch)
	assert.Equal(t, honest.See(engine.Spectator)+honest.See(1), cheating.See(engine.Spectator)+cheating.See(1))
	assert.Equal(t, engine.CodeNotPlayerTurn, cheating.Refuse(0, reveal(rock)).Code)
}

func TestAThrowLooksLikeACommit(t *testing.T) {
	thrown, committed := newTable(t, nil), newTable(t, nil)
	shown := thrown.Play(0, throw(rock, paper)).Events[0].Move.Shown
	assert.JSONEq(t, `{"type":"commit"}`, string(shown))
	assert.Equal(t, shown, committed.Play(0, commit(paper, "")).Events[0].Move.Shown)
	assert.Equal(t, thrown.See(engine.Spectator), committed.See(engine.Spectator))
}

func TestEndings(t *testing.T) {
	win, tie := [2]action{throw(paper, ""), throw(rock, "")}, [2]action{throw(rock, ""), throw(rock, "")}
	for name, test := range map[string]struct {
		rounds  [][2]action
		winners []int
		scores  []int
		reason  string
	}{
		"the winning score":     {[][2]action{win, win}, []int{0}, []int{2, 0}, "win_score"},
		"a bonus overshoots it": {[][2]action{win, {throw(paper, rock), throw(rock, "")}}, []int{0}, []int{3, 0}, "win_score"},
		"both reach it":         {[][2]action{{throw(rock, rock), throw(rock, rock)}, {throw(rock, paper), throw(paper, "")}}, nil, []int{2, 2}, "draw"},
		"ahead at the last":     {[][2]action{tie, {win[1], win[0]}, tie}, []int{1}, []int{0, 1}, "max_rounds"},
		"level at the last":     {[][2]action{tie, tie, tie}, nil, []int{0, 0}, "draw"},
	} {
		t.Run(name, func(t *testing.T) {
			table := newTable(t, engine.Options{"winScore": 2, "maxRounds": 3, "intervalSec": 0})
			var last engine.Outcome
			for _, round := range test.rounds {
				table.Play(0, round[0])
				last = table.Play(1, round[1])
			}
			result := table.Status().Result
			require.NotNil(t, result)
			assert.Equal(t, []any{test.winners, test.scores, test.reason}, []any{result.Winners, result.Scores, result.Reason})
			assert.Contains(t, string(last.Events[1].Notice.Public), `"nextRoundIn":null`)
		})
	}
}

func TestResigningKeepsTheScoresAndTheSecrets(t *testing.T) {
	table := newTable(t, engine.Options{"intervalSec": 0})
	table.Play(0, throw(paper, rock))
	table.Play(1, throw(rock, ""))
	table.Play(1, throw(scissors, ""))
	table.Forfeit(0, engine.ReasonResignation)
	assert.Equal(t, &engine.Result{
		Winners: []int{1}, Forfeited: []int{0}, Scores: []int{2, 0}, Reason: "resignation",
		Extra: json.RawMessage(`{"roundsPlayed":1,"wins":[1,0]}`),
	}, table.Status().Result)
	assert.NotContains(t, table.See(engine.Spectator), scissors)
}

func TestRejections(t *testing.T) {
	table := newTable(t, nil)
	refuse := func(seat int, codes map[any]string) {
		t.Helper()
		for a, code := range codes {
			assert.Equal(t, code, table.Refuse(seat, a).Code, "%+v", a)
		}
	}
	hash := hashOf(rock, salt)
	refuse(0, map[any]string{
		`{"type":"shoot"}`:  engine.CodeUnsupported,
		`{"type":"commit"}`: engine.CodeInvalid,
		`{"type":"throw"}`:  engine.CodeInvalid,
		action{Type: typeCommit, Hash: strings.ToUpper(hash)}: "INVALID_HASH_FORMAT",
		action{Type: typeCommit, Hash: hash[1:]}:              "INVALID_HASH_FORMAT",
		action{Type: typeCommit, Hash: hash + "\n"}:           "INVALID_HASH_FORMAT",
		commit(rock, "rock"):                                  "INVALID_PREDICTION",
		throw(rock, "LIZARD"):                                 "INVALID_PREDICTION",
		throw("rock", ""):                                     "INVALID_MOVE",
		reveal(rock):                                          "ROUND_NOT_ACTIVE",
	})
	table.Play(0, commit(rock, ""))
	refuse(0, map[any]string{commit(paper, ""): engine.CodeNotPlayerTurn, reveal(rock): "ROUND_NOT_ACTIVE"})

	table.Play(1, throw(rock, ""))
	salted := func(salt string) action { return action{Type: typeReveal, Move: rock, Salt: salt} }
	refuse(0, map[any]string{
		throw(rock, ""):                 "ROUND_NOT_ACTIVE",
		reveal(" ROCK"):                 "INVALID_MOVE",
		salted(""):                      engine.CodeInvalid,
		salted(salt[1:]):                "INVALID_SALT",
		salted(strings.Repeat("a", 65)): "INVALID_SALT",
		salted(salt + " "):              "INVALID_SALT",
		salted(salt + "é"):              "INVALID_SALT",
		salted(salt + "\x7f"):           "INVALID_SALT",
	})
	table.Play(0, reveal(rock))
	refuse(1, map[any]string{throw(rock, ""): "ROUND_NOT_ACTIVE", reveal(rock): "ROUND_NOT_ACTIVE"})
}

func TestTheLongestMatchFitsInAView(t *testing.T) {
	table := newTable(t, engine.Options{"maxRounds": roundLimit, "intervalSec": 0})
	escaped := strings.Repeat("<", 64) // six bytes each in JSON
	for table.Status().Result == nil {
		for _, a := range []action{{Type: typeCommit, Hash: hashOf(scissors, escaped)}, {Type: typeReveal, Move: scissors, Salt: escaped}} {
			table.Play(0, a)
			table.Play(1, a)
		}
	}
	assert.Len(t, see[view](t, table, engine.Spectator).Rounds, roundLimit)
	assert.Less(t, len(table.See(engine.Spectator)), 60<<10)
}
