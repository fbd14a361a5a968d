package wasm

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/chess"
	"github.com/parlor/parlor/engine/doudizhu"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/evenodd"
	"github.com/parlor/parlor/engine/gomoku"
	"github.com/parlor/parlor/engine/holdem"
	"github.com/parlor/parlor/engine/reversi"
	"github.com/parlor/parlor/engine/rps"
	"github.com/parlor/parlor/engine/xianqi"
	"github.com/parlor/parlor/internal/game/wasm/abi"
)

// answeredBy returns a plugin whose guest is a function.
func answeredBy(t *testing.T, answer func(request []byte) []byte) *game {
	t.Helper()
	g := &game{file: "test.wasm", limits: Limits{ReplyBytes: 64 << 10}}
	g.call = func(request []byte, accept func([]byte) error) error { return accept(answer(request)) }
	require.NoError(t, g.describe("0123456789abcdef"))
	return g
}

// transcript plays one seeded match, with timeouts, rubbish and a late forfeit,
// and returns all that the game said.
func transcript(t *testing.T, game engine.Game, seed uint64) (said []string) {
	t.Helper()
	say := func(values ...any) {
		line, err := json.Marshal(values)
		require.NoError(t, err)
		said = append(said, string(line))
	}
	seats, random := game.Info().MaxSeats, rand.New(rand.NewPCG(seed, 0))
	table := enginetest.Start(t, game, seats, enginetest.Config{Seed: seed})
	for step := 0; ; step++ {
		require.Less(t, step, 1000)
		status := table.Status()
		say(fmt.Sprint(status.Turn), status.Sides, status.Result, table.See(engine.Spectator))
		for seat := range seats {
			say(table.See(seat), table.Actions(seat), table.Text(seat))
		}
		switch {
		case status.Result != nil:
			return said
		case step >= 40 && len(status.Turn.Seats) > 0:
			say(table.Forfeit(status.Turn.Seats[0], engine.ReasonResignation))
		case len(status.Turn.Seats) == 0 || random.IntN(25) == 0:
			say(table.Timeout())
		default:
			seat := status.Turn.Seats[random.IntN(len(status.Turn.Seats))]
			legal := table.Actions(seat)
			say(table.Refuse(seat, "{\"type\":\"<\xff\xfe>\"}"), table.Play(seat, legal[random.IntN(len(legal))]))
		}
	}
}

func playAlike(t *testing.T, compiledIn, droppedIn engine.Game) {
	t.Helper()
	for seed := range uint64(3) {
		require.Equal(t, transcript(t, compiledIn, seed), transcript(t, droppedIn, seed))
	}
}

// Between them these games have secrets, pauses, simultaneous turns, fallbacks,
// private notices and results with more to say.
func TestTheABILosesNothing(t *testing.T) {
	for _, game := range []engine.Game{gomoku.Game, rps.Game, evenodd.Game, reversi.Game, chess.Game, doudizhu.Game, holdem.Game, xianqi.Game} {
		t.Run(game.Info().ID, func(t *testing.T) {
			playAlike(t, game, answeredBy(t, func(request []byte) []byte { return abi.Answer(game, request) }))
		})
	}
}

func TestTheKitFindsNoLeakThroughTheABI(t *testing.T) {
	plugin := answeredBy(t, func(request []byte) []byte { return abi.Answer(evenodd.Game, request) })
	enginetest.Run(t, plugin, enginetest.Config{Matches: 1})
}

const (
	soundInfo  = `{"info":{"id":"test","name":"Test","version":"1","minSeats":2,"maxSeats":2,"secrets":true}}`
	soundStart = `{"state":0,"turn":{"seats":[0]},"view":{},"seatViews":[{},{}],"legal":[[{}]]}`
	soundMove  = `{"move":{"seat":0,"action":{},"shown":{}}}`
)

// soundApplyWith returns a sound answer to seat 0's action, with fields replaced.
func soundApplyWith(fields string) string {
	reply := make(map[string]json.RawMessage)
	for _, part := range []string{soundStart, `{"newTurn":true,"events":[` + soundMove + `]}`, "{" + fields + "}"} {
		if err := json.Unmarshal([]byte(part), &reply); err != nil {
			panic(err)
		}
	}
	data, _ := json.Marshal(reply)
	return string(data)
}

// scripted starts a match whose plugin gives one answer to every input.
func scripted(t *testing.T, answer string) *enginetest.Table {
	t.Helper()
	replies := map[string]string{abi.OpInfo: soundInfo, abi.OpStart: soundStart, abi.OpApply: answer}
	return enginetest.Start(t, answeredBy(t, func(data []byte) []byte {
		var request abi.Request
		require.NoError(t, json.Unmarshal(data, &request))
		return []byte(replies[request.Op])
	}), 2, enginetest.Config{})
}

var action = engine.Input{Kind: engine.InputAction, Action: json.RawMessage("{}")}

func TestAnInvalidReplyBreaksTheMatch(t *testing.T) {
	with := soundApplyWith
	event := func(event string) string { return with(`"events":[` + soundMove + "," + event + "]") }
	result := func(fields string) string {
		return with(`"turn":{},"legal":[],"result":{"winners":[0],"scores":[1,0],"reason":"won",` + fields + "}")
	}
	scripted(t, result(`"extra":null`)).Play(0, "{}")

	for _, c := range [][2]string{
		{"", "cannot be read"},
		{"[]", "cannot be read"},
		{"{}{}", "cannot be read"},
		{"null", "has no state"},
		{with("\"view\":{\"a\":\"\xff\"}"), "not UTF-8"},
		{`{"error":"out of cheese"}`, "out of cheese"},
		{`{"rejection":{"code":"NO\nWAY"}}`, "the code of a rejection"},
		{with(`"turn":{"seats":[2]}`), "[2] is not a set of seats"},
		{with(`"turn":{"seats":[-1]}`), "[-1] is not a set of seats"},
		{with(`"turn":{"seats":[1,1]}`), "[1 1] is not a set of seats"},
		{with(`"turn":{"seats":[1],"phase":"<b>"}`), "a phase must be"},
		{with(`"turn":{"time":-1},"legal":[]`), "may last from 0"},
		{with(`"turn":{"time":9000000000000000000},"legal":[]`), "may last from 0"},
		{with(`"newTurn":false`), "seat 0 is to act again"},
		{with(`"newTurn":false,"turn":{"seats":[1]}`), "seat 1 is to act again"},
		{with(`"newTurn":false,"turn":{},"legal":[]`), "nobody to act"},
		{with(`"sides":[{}]`), "1 sides do not fit 2 seats"},
		{with(`"sides":[{},{"role":"` + strings.Repeat("x", 65) + `"}]`), "the name of a side"},
		{with(`"view":[]`), "a view must be a JSON object"},
		{with(`"view":null`), "a view must be a JSON object"},
		{with(`"view":{"a":"` + strings.Repeat("x", 64<<10) + `"}`), "a view has grown"},
		{with(`"view":{"a":` + strings.Repeat("[", 32) + strings.Repeat("]", 32) + `}`), "nested more than 32"},
		{with(`"seatViews":[{}]`), "1 seat views and needs 2"},
		{with(`"seatViews":[{},7]`), "a seat's view must be"},
		{with(`"legal":[]`), "0 lists of legal actions"},
		{with(`"legal":[null]`), "must be a JSON array"},
		{with(`"legal":[[1]]`), "a legal action must be"},
		{with(`"events":[]`), "does not begin with its move"},
		{with(`"events":[{"notice":{"name":"hi"}},` + soundMove + `]`), "does not begin with its move"},
		{with(`"events":[{"move":{"seat":1,"action":{},"shown":{}}}]`), "does not begin with its move"},
		{event(`{}`), "either a move or a notice"},
		{event(`{"move":{"seat":9,"action":{},"shown":{}}}`), "[9] is not a set of seats"},
		{event(`{"move":{"action":1,"shown":{}}}`), "a move's action must be"},
		{event(`{"move":{"action":{}}}`), "what is shown of a move must be"},
		{event(`{"move":{"action":{},"shown":{},"fields":{"Auto":true}}}`), `field "Auto"`},
		{event(`{"notice":{"name":""}}`), "the name of a notice"},
		{event(`{"notice":{"name":"hi","public":"text"}}`), "a notice must be"},
		{event(`{"notice":{"name":"hi","private":[{},{},{}]}}`), "3 private parts for 2 seats"},
		{event(`{"notice":{"name":"hi","private":[null,{"legalActions":[]}]}}`), `field "legalActions"`},
		{with(`"result":{"scores":[0,0],"reason":"draw"}`), "on turn in a match that has a result"},
		{result(`"winners":[5]`), "[5] is not a set of seats"},
		{result(`"forfeited":[0]`), "[0 0] is not a set of seats"},
		{result(`"scores":[1]`), "a score for each seat"},
		{result(`"scores":[0,4000000000]`), "do not fit 32 bits"},
		{result(`"reason":"I won"`), "a reason must be"},
		{result(`"extra":[1]`), "extra must be a JSON object"},
		{result(`"fields":{"ratings":[]}`), `field "ratings"`},
	} {
		_, err := scripted(t, c[0]).Apply(action)
		if assert.ErrorContains(t, err, c[1], "%.200s", c[0]) {
			assert.ErrorContains(t, err, "plugin test.wasm")
			assert.NotErrorAs(t, err, new(*engine.Rejection))
		}
	}
}

func TestAnAnswerMustFitItsInput(t *testing.T) {
	timeout := engine.Input{Kind: engine.InputTimeout, Late: []int{0}}
	_, err := scripted(t, `{"rejection":{"code":"NO"}}`).Apply(timeout)
	assert.ErrorContains(t, err, "rejected what was no action")
	_, err = scripted(t, soundStart).Apply(timeout)
	assert.ErrorContains(t, err, "seat 0 is to act again")
	_, err = scripted(t, soundApplyWith(`"events":[{"move":{"seat":1,"action":{},"shown":{}}}]`)).
		Apply(engine.Input{Kind: engine.InputAction, Seat: 1, Action: action.Action})
	assert.ErrorContains(t, err, "seat 1 played out of turn")
}

func TestAnInputWithoutEventsChangesNothing(t *testing.T) {
	table := scripted(t, soundApplyWith(`"events":[],"newTurn":false,"view":{"changed":true}`))
	table.Forfeit(1, engine.ReasonResignation)
	assert.Equal(t, "{}", table.See(engine.Spectator))
}

func TestRepliesAreCompacted(t *testing.T) {
	table := scripted(t, strings.Replace(soundApplyWith(""), `"view":{}`, "\"view\" : {\n\"z\": \"a [\\\" b\",\t\"a\": [ 1 ]\n}", 1))
	table.Play(0, "{}")
	assert.Equal(t, `{"z":"a [\" b","a":[1]}`, table.See(engine.Spectator))
}

func TestAMatchCannotPublishWithoutEnd(t *testing.T) {
	table := scripted(t, soundApplyWith(`"view":{"a":"`+strings.Repeat("x", 1000)+`"}`))
	table.Match.(*match).game.limits.ReplyBytes = 100
	for range 25 {
		table.Play(0, "{}")
	}
	_, err := table.Apply(action)
	assert.ErrorContains(t, err, "published more than the limit of 25600 bytes")
}
