package sim

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/builtin"
)

// race is a game without secrets in which two seats alternate, and the first to reach
// ten wins. A late seat takes one step. With dice, a leap is of random length.
type race struct {
	Places [2]int `json:"places"`
	Moves  int    `json:"moves"`
	Dice   bool   `json:"dice"`
}

type stride struct {
	Kind string `json:"kind"`
}

var raceGame = engine.Define(engine.Info{
	ID: "race", Name: "Race", Version: "1", MinSeats: 2, MaxSeats: 2,
	Options: []engine.Option{{Name: "dice", Max: 1, Integer: true}},
}, func(_ *engine.Step, setup engine.Setup) *race { return &race{Dice: setup.Options.Int("dice") == 1} })

func (r *race) Turn() engine.Turn   { return engine.TurnOf(r.Moves % 2) }
func (r *race) Legal(int) []stride  { return []stride{{"step"}, {"leap"}} }
func (r *race) Fallback(int) stride { return stride{"step"} }
func (r *race) View() any           { return r }

func (r *race) Apply(step *engine.Step, seat int, s stride) error {
	switch {
	case s.Kind == "step":
		r.Places[seat]++
	case s.Kind == "leap" && r.Dice:
		r.Places[seat] += step.Rand().IntN(4)
	case s.Kind == "leap":
		r.Places[seat] += 2
	case s.Kind == "trip":
		panic("the runner fell")
	default:
		return engine.Reject(engine.CodeUnsupported, "there is no such stride")
	}
	r.Moves++
	if r.Places[seat] >= 10 {
		step.Finish(engine.Win(seat, "home"))
	}
	return nil
}

type caller struct {
	t *testing.T
	*Simulator
}

func newCaller(t *testing.T) caller {
	games, err := builtin.Registry(raceGame)
	require.NoError(t, err)
	return caller{t, New(games)}
}

// send returns the one line that answers a line.
func (c caller) send(format string, args ...any) gjson.Result {
	c.t.Helper()
	var output bytes.Buffer
	require.NoError(c.t, c.Serve(strings.NewReader(fmt.Sprintf(format, args...)), &output))
	require.Equal(c.t, 1, strings.Count(output.String(), "\n"), "%s", &output)
	require.True(c.t, json.Valid(output.Bytes()), "%s", &output)
	return gjson.Parse(output.String())
}

// must is send for a request that has to succeed.
func (c caller) must(format string, args ...any) gjson.Result {
	c.t.Helper()
	answer := c.send(format, args...)
	require.False(c.t, answer.Get("error").Exists(), answer.Raw)
	return answer
}

func (c caller) mark(env int, positions ...int) (answer gjson.Result) {
	c.t.Helper()
	for i, position := range positions {
		answer = c.must(`{"op":"step","env":%d,"seat":%d,"action":{"position":%d}}`, env, i%2, position)
	}
	return answer
}

func TestAGameIsPlayedToItsResult(t *testing.T) {
	c := newCaller(t)
	assert.JSONEq(t, `{"seats":[0],"phase":"move","result":null}`, c.must(`{"op":"start","env":1,"gameId":"tic_tac_toe"}`).Raw)
	assert.Len(t, c.must(`{"op":"legal","env":1,"seat":0}`).Get("actions").Array(), 9)
	assert.JSONEq(t, `{"actions":[]}`, c.must(`{"op":"legal","env":1,"seat":1}`).Raw)

	assert.JSONEq(t, `{"seats":[],"result":{"reason":"three_in_a_row","winnerSeats":[0],"scores":[1,0]}}`, c.mark(1, 0, 3, 1, 4, 2).Raw)
	assert.Equal(t, `["X","X","X"]`, c.must(`{"op":"view","env":1}`).Get("view.board.0").Raw)
	assert.Equal(t, "MATCH_ALREADY_FINISHED", c.send(`{"op":"step","env":1,"seat":1,"action":{"position":8}}`).Get("error.code").Str)
}

func TestABatchUsesItsOwnClonesAndGoesOnAfterARefusal(t *testing.T) {
	answers := newCaller(t).send(strings.ReplaceAll(`[
		{"op":"start","env":1,"gameId":"tic_tac_toe"},
		{"op":"clone","env":1,"as":2},
		{"op":"step","env":2,"seat":0,"action":{"position":4},"legal":true},
		{"op":"step","env":2,"seat":1,"action":{"position":4}},
		{"op":"view","env":1},
		{"op":"drop","env":1},
		{"op":"view","env":1},
		{"op":"view","env":2}]`, "\n", "")+"%s", "\r\n\r\n")
	assert.Equal(t, `[0]`, answers.Get("1.seats").Raw)
	assert.Len(t, answers.Get("2.legalActions.0").Array(), 8)
	assert.Equal(t, engine.CodeCellOccupied, answers.Get("3.error.code").Str)
	assert.Equal(t, "0", answers.Get("4.view.moveCount").Raw)
	assert.Equal(t, codeEnvNotFound, answers.Get("6.error.code").Str)
	assert.Equal(t, "1", answers.Get("7.view.moveCount").Raw)
}

func TestBadRequestsAreRefusedByNameAndChangeNothing(t *testing.T) {
	c := newCaller(t)
	c.must("\ufeff" + `{"op":"start","env":1,"gameId":"tic_tac_toe"}`)
	for line, want := range map[string]string{
		`start`:                        "MESSAGE_MALFORMED: .*not valid",
		`[{"op":"view"},`:              "MESSAGE_MALFORMED: the batch",
		`{"op":"undo","env":1}`:        "MESSAGE_UNSUPPORTED: .*undo.*start, clone",
		`{"op":"view","env":"one"}`:    "MESSAGE_MALFORMED: .*env",
		`{"op":"view","env":7}`:        "ENV_NOT_FOUND: .*7",
		`{"op":"clone","env":1}`:       `MESSAGE_MALFORMED: .*"as"`,
		`{"op":"legal","env":1}`:       `MESSAGE_MALFORMED: .*"seat"`,
		`{"op":"playout","env":1}`:     "MESSAGE_MALFORMED: n must be",
		`{"op":"start","gameId":"go"}`: "GAME_NOT_FOUND: .*tic_tac_toe",

		`{"op":"start","env":1,"gameId":"chess","options":{"opening":[{}]}}`: `OPTION_INVALID: opening\[0\]`,
		`{"op":"view","env":1,"seat":2}`:                                     "MESSAGE_MALFORMED: seat must be from 0 to 1",
		`{"op":"step","env":1,"seat":0}`:                                     `ACTION_INVALID: .*"action"`,
		`{"op":"step","env":1,"seat":1,"action":{"position":0}}`:             "ACTION_NOT_PLAYER_TURN",
		`{"op":"step","env":1,"seat":0,"action":"sideways"}`:                 "ACTION_INVALID",
		`{"op":"start","env":1,"gameId":"chess","options":{"colour":1}}`:     "OPTION_INVALID: .*colour",
		`{"op":"start","env":1,"gameId":"chess","players":["a","b","c"]}`:    "PLAYERS_INVALID",
		`{"op":"start","env":1,"gameId":"chess","seed":"the usual please"}`:  "MESSAGE_MALFORMED",
	} {
		refusal := c.send("%s", line).Get("error")
		assert.Regexp(t, "^"+want, refusal.Get("code").Str+": "+refusal.Get("message").Str, line)
	}
	assert.Len(t, c.must(`{"op":"legal","env":1,"seat":0}`).Get("actions").Array(), 9)
}

func TestEveryGamePlaysOutAndASeedRepeatsIt(t *testing.T) {
	c := newCaller(t)
	for _, game := range c.hub.Games() {
		playout := func(seed int) gjson.Result {
			c.must(`{"op":"start","gameId":%q,"seed":%d}`, game.Info().ID, seed)
			assert.NotEmpty(t, c.must(`{"op":"text","seat":0}`).Get("text").Str)
			return c.must(`{"op":"playout","n":1}`)
		}
		assert.Equal(t, playout(1).Raw, playout(1).Raw, game.Info().ID)
	}
}

func TestEachSeatSeesItsOwnDealWhichTheSeedDecides(t *testing.T) {
	c := newCaller(t)
	deal := func(seed string, seat int) string {
		c.must(`{"op":"start","gameId":"texas_holdem","options":{"seats":3},"seed":%s}`, seed)
		return c.must(`{"op":"view","seat":%d}`, seat).Raw + c.must(`{"op":"text","seat":%d}`, seat).Raw
	}
	assert.Equal(t, deal("1", 2), deal("1", 2))
	assert.NotEqual(t, deal("1", 2), deal("2", 2))
	assert.NotEqual(t, deal("1", 2), deal("1", 1))
	assert.NotEqual(t, deal("null", 0)+deal("null", 1), deal("null", 0)+deal("null", 1))
}

func TestPlayoutsMatchTheKnownOddsOfTicTacToe(t *testing.T) {
	c := newCaller(t)
	c.must(`{"op":"start","gameId":"tic_tac_toe","seed":1}`)
	sum := c.must(`{"op":"playout","n":1260}`)
	// Of 1,260 random games, X is expected to win 737 and O 363, and 160 are drawn.
	assert.InDelta(t, 737, sum.Get("wins.0").Num, 60)
	assert.InDelta(t, 363, sum.Get("wins.1").Num, 60)
	assert.Equal(t, 1260.0, sum.Get("wins.0").Num+sum.Get("wins.1").Num+sum.Get("draws").Num)
	assert.InDelta(t, sum.Get("wins.0").Num/1260, sum.Get("meanScores.0").Num, 1e-9)
	assert.Equal(t, "0", c.must(`{"op":"view"}`).Get("view.moveCount").Raw)
}

func TestPlayoutsDifferBetweenCallsAndClonesUnlessSeeded(t *testing.T) {
	c := newCaller(t)
	c.must(`{"op":"start","gameId":"reversi","seed":1}`)
	ofAClone := func(seed string) string {
		c.must(`{"op":"clone","as":1}`)
		return c.must(`{"op":"playout","env":1,"n":5,"seed":%s}`, seed).Raw
	}
	assert.NotEqual(t, ofAClone("null"), ofAClone("null"))
	assert.Equal(t, ofAClone("7"), ofAClone("7"))
	assert.NotEqual(t, c.must(`{"op":"playout","n":5}`).Raw, c.must(`{"op":"playout","n":5}`).Raw)
}

func TestPausesAreSkipped(t *testing.T) {
	c := newCaller(t)
	position := c.must(`{"op":"start","gameId":"rps","legal":true}`)
	require.Equal(t, "[0,1]", position.Get("seats").Raw)
	for position.Get("result").Type == gjson.Null {
		require.NotEmpty(t, position.Get("seats").Array())
		position = c.must(`{"op":"step","seat":%s,"action":%s,"legal":true}`, position.Get("seats.0").Raw, position.Get("legalActions.0.0").Raw)
	}
}

func TestAnActionMayBeWrittenInNotation(t *testing.T) {
	c := newCaller(t)
	c.must(`{"op":"start","gameId":"chess"}`)
	assert.Equal(t, "[1]", c.must(`{"op":"step","seat":0,"action":"Nf3"}`).Get("seats").Raw)
	assert.Contains(t, c.must(`{"op":"view"}`).Raw, "5N2")
}

func TestASeriesSwapsSides(t *testing.T) {
	c := newCaller(t)
	c.must(`{"op":"start","gameId":"tic_tac_toe","options":{"series":{"games":2}}}`)
	assert.JSONEq(t, `{"seats":[1],"phase":"move","result":null}`, c.mark(0, 0, 3, 1, 4, 2).Raw)
	c.must(`{"op":"clone","as":1}`)
	assert.Equal(t, "[1,0]", c.must(`{"op":"view","env":1}`).Get("view.series.wins").Raw)
}

func TestAGameThatFailsLosesOnlyItsOwnEnv(t *testing.T) {
	c := newCaller(t)
	c.must(`{"op":"start","env":1,"gameId":"race"}`)
	c.must(`{"op":"clone","env":1,"as":2}`)
	failure := c.send(`{"op":"step","env":1,"seat":0,"action":{"kind":"trip"}}`).Get("error")
	assert.Equal(t, codeGameFailed, failure.Get("code").Str)
	assert.Contains(t, failure.Get("message").Str, "the runner fell")
	assert.Equal(t, codeEnvNotFound, c.send(`{"op":"view","env":1}`).Get("error.code").Str)
	c.must(`{"op":"view","env":2}`)
}

func TestTheNumberOfEnvsIsLimited(t *testing.T) {
	c := newCaller(t)
	c.maxEnvs = 2
	c.must(`{"op":"start","env":1,"gameId":"race"}`)
	c.must(`{"op":"clone","env":1,"as":2}`)
	assert.Equal(t, codeEnvLimit, c.send(`{"op":"clone","env":1,"as":3}`).Get("error.code").Str)
	c.must(`{"op":"clone","env":1,"as":2}`)
	c.must(`{"op":"drop","env":2}`)
	c.must(`{"op":"clone","env":1,"as":3}`)
}
