package wasm

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

// countdown is a script whose second line is the given parts, which replace those of the first.
func countdown(parts string) []byte {
	return []byte(`const base = {id: "countdown", start: (_, {seats}) => ({left: 5, seat: 0, seats}), turn: (s) => s.seat,` +
		` legal: () => [{count: 1}, {count: 2}], view: (s) => ({left: s.left}),` +
		` apply(s, step, seat, a) { s.left -= a.count; s.seat = (seat + 1) % s.seats; if (s.left <= 0) step.win(seat) }};` +
		"\ndefineGame({...base, " + parts + "});\n")
}

func loadScript(t *testing.T, source []byte, limits Limits) (engine.Game, error) {
	t.Helper()
	cache := NewCache("", limits)
	t.Cleanup(cache.Close)
	return cache.load(t.Context(), writeFile(t, t.TempDir(), "count.js", source))
}

func mustLoadScript(t *testing.T, source []byte) engine.Game {
	t.Helper()
	game, err := loadScript(t, source, Limits{})
	require.NoError(t, err)
	return game
}

func startMatch(t *testing.T, game engine.Game, seats int) engine.Match {
	t.Helper()
	setup := engine.Setup{Players: make([]string, seats), Options: game.Info().Defaults()}
	match, _, err := game.Start(setup, engine.Seed{1}, time.UnixMilli(1000))
	require.NoError(t, err)
	return match
}

func act(match engine.Match, seat int, action string) (engine.Outcome, error) {
	return match.Apply(engine.Input{Kind: engine.InputAction, At: time.UnixMilli(2000), Seat: seat, Action: json.RawMessage(action)})
}

func viewOf(t *testing.T, match engine.Match) string {
	t.Helper()
	view, err := match.View(engine.Spectator)
	require.NoError(t, err)
	return string(view)
}

func TestTheExampleScriptsPassTheKit(t *testing.T) {
	for name, options := range map[string]engine.Options{"noughts.js": nil, "liars-dice.js": {"dice": 1}} {
		source, err := os.ReadFile(filepath.Join("../../../examples/scripts", name))
		require.NoError(t, err)
		enginetest.Run(t, mustLoadScript(t, source), enginetest.Config{Matches: 1, Options: options, Budget: 3 * time.Second})
		if name == "noughts.js" {
			assert.Less(t, strings.Count(string(source), "\n"), 40)
		}
	}
}

func TestTheKitFindsALeakInAScript(t *testing.T) {
	game := mustLoadScript(t, countdown(`start: (step, setup) => ({...base.start(step, setup), card: step.random(99)}),
		view: (s) => s, seatView: () => ({}), disguise(s, step) { s.card = step.random(99) }`))
	assert.ErrorIs(t, enginetest.Check(game, enginetest.Config{}), enginetest.ErrLeak)
}

func TestAScriptThatCannotLoadIsToldWhere(t *testing.T) {
	for want, source := range map[string][]byte{
		"count.js:2:28: SyntaxError":            countdown(`name: ,`),
		"count.js:2:28: ReferenceError: nobody": countdown(`name: nobody`),
		"count.js:3:5: SyntaxError":             append(countdown(``), "let base;"...),
		"without import or export":              append([]byte("import x from 'y';\n"), countdown(``)...),
		`does not know "fallBack"`:              countdown(`fallBack() {}`),
		"view must be a function":               countdown(`view: {}`),
		"minSeats cannot be this string":        countdown(`minSeats: "2"`),
		"needs both seatView and disguise":      countdown(`seatView: () => ({})`),
		"needs a function start":                []byte(`defineGame({id: "x"})`),
		"never calls defineGame":                []byte(`// defineGame`),
		"does not call defineGame":              []byte(`export function render() {}`),
		"is not in UTF-8":                       []byte("\xff\xfe" + strings.Join(strings.Split("defineGame", ""), "\x00")),
		"count.js:2: the text is not in UTF-8":  countdown("name: 'caf\xe9'"),
		"randomness is only for":                countdown(`name: "" + Math.random()`),
		"the time is only for":                  countdown(`name: "" + Date.now()`),
		"without require or exports":            countdown(`name: module.exports`),
		"require is not defined":                countdown(`name: require("fs")`),
	} {
		_, err := loadScript(t, source, Limits{})
		assert.ErrorContains(t, err, want)
	}
}

func TestAFaultInAScriptEndsOnlyItsMatch(t *testing.T) {
	for want, fault := range map[string]string{
		`count.js:2:\d+: TypeError(?s:.*)it printed: \{"count":2\}\nthe request was: \{"op":"apply"`: `console.log(a); s.no.such`,
		`count.js:2:\d+: it ran for more than the limit of 300ms`:                                    `for (;;) try { for (;;); } catch {}`,
		`count.js: it ran for more than the limit of 300ms, in a built-in`:                           `Array.prototype.indexOf.call({length: 2 ** 50}, 1)`,
		`it used more than the limit of 16 MiB`:                                                      `s.all = new ArrayBuffer(2 ** 28)`,
		`count.js.*: it used more than the limit of 16 MiB`:                                          `for (const all = []; ; ) all.push("x".repeat(1e6) + all.length)`,
		`count.js:2:\d+: its calls are nested more than 2000 deep`:                                   `(function f() { f() })()`,
		`its reply has \d+ bytes, and the limit is 524288`:                                           `s.all = "x".repeat(6e5)`,
		`count.js:2:\d+: TypeError: there is no seat 7`:                                              `step.win(7)`,
		`the state is not JSON.*circular`:                                                            `s.self = s`,
		`must change the state in place`:                                                             `return {...s}`,
		`turn names seat 2, but the seats are 0 to 1`:                                                `s.seat = 2`,
		`a Map or a Set in it becomes`:                                                               `JSON.parse(JSON.stringify(new Set())).add(1)`,
		`turn must return a seat, .* not nobody`:                                                     `s.seat = "nobody"`,
	} {
		source := countdown(`apply(s, step, seat, a) { if (a.count === 1) return base.apply(s, step, seat, a); ` + fault + ` }`)
		limits := Limits{MemoryMiB: 16, CallTime: time.Minute}
		if strings.Contains(want, "300ms") {
			limits.CallTime = 300 * time.Millisecond
		}
		game, err := loadScript(t, source, limits)
		require.NoError(t, err)
		faulty, other := startMatch(t, game, 2), startMatch(t, game, 2)
		_, err = act(faulty, 0, `{"count":2}`)
		require.Error(t, err, fault)
		assert.Regexp(t, want, err.Error())
		assert.NotContains(t, err.Error(), "goroutine")
		_, err = act(other, 0, `{"count":1}`)
		assert.NoError(t, err, fault)
	}
}

func TestGarbageDoesNotCountTowardsAScriptsMemory(t *testing.T) {
	source := countdown(`apply(s) { const held = new ArrayBuffer(3 * 2 ** 20); for (let i = 0; i < 1000; i++) new ArrayBuffer(2 ** 18) }`)
	game, err := loadScript(t, source, Limits{MemoryMiB: 4, CallTime: time.Minute})
	require.NoError(t, err)
	_, err = act(startMatch(t, game, 2), 0, `{"count":1}`)
	assert.NoError(t, err)
}

func TestNothingSurvivesBetweenCallsAndRandomnessIsSeeded(t *testing.T) {
	game := mustLoadScript(t, countdown(`view: (s) => s, apply(s, step) {
		globalThis.calls = (globalThis.calls ?? 0) + 1; Array.prototype.calls = ([].calls ?? 0) + 1; base.calls = (base.calls ?? 0) + 1;
		s.calls = [calls, [].calls, base.calls]; s.at = [Date.now(), step.now]; s.drawn = [Math.random(), step.shuffle([1, 2, 3, 4])] }`))
	var views []string
	for range 2 {
		match := startMatch(t, game, 2)
		for range 2 {
			_, err := act(match, 0, `{"count":1}`)
			require.NoError(t, err)
			views = append(views, viewOf(t, match))
		}
	}
	assert.Contains(t, views[3], `"calls":[1,1,1],"at":[2000,2000]`)
	assert.Equal(t, views[:2], views[2:])
	assert.NotEqual(t, views[0], views[1])
}

func TestAPlayerCannotMakeAScriptThrow(t *testing.T) {
	listed := mustLoadScript(t, countdown(``))
	free := mustLoadScript(t, countdown(`accept(s, seat, a) {
		if (a.say.trim() === "") reject("EMPTY", "say something"); return {count: 1, say: a.say.trim()} }`))
	for _, c := range []struct {
		game       engine.Game
		sent, want string
	}{
		{listed, `{"why":[[]],"count":2.0}`, `{"count":2}`},
		{listed, `{"count":"constructor"}`, engine.CodeIllegal},
		{listed, `{"count":1e999}`, engine.CodeIllegal},
		{listed, `null`, engine.CodeInvalid},
		{free, `{"count":2}`, `{"count":2}`},
		{free, `{"say":" hi ","junk":1}`, `{"count":1,"say":"hi"}`},
		{free, `{"say":" "}`, "EMPTY"},
		{free, `{"say":7}`, engine.CodeInvalid},
	} {
		outcome, err := act(startMatch(t, c.game, 2), 0, c.sent)
		if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
			assert.Equal(t, c.want, rejection.Code, c.sent)
			continue
		}
		require.NoError(t, err, c.sent)
		assert.Equal(t, c.want, string(outcome.Events[0].Move.Action))
		assert.Equal(t, c.want, string(outcome.Events[0].Move.Shown))
	}
}

func TestAScriptsOptionalPartsMeanWhatTheyDoInGo(t *testing.T) {
	late := func(parts string) engine.Match {
		match := startMatch(t, mustLoadScript(t, countdown(parts)), 2)
		_, err := match.Apply(engine.Input{Kind: engine.InputTimeout, Late: []int{0}})
		require.NoError(t, err)
		return match
	}
	plain := late(``).Status()
	assert.Equal(t, []int{1}, plain.Result.Winners)
	assert.Empty(t, plain.Sides)
	assert.Equal(t, `{"left":3}`, viewOf(t, late(`fallback: () => ({count: 2})`)))
	assert.Equal(t, `{"left":9}`, viewOf(t, late(`fallback: () => ({count: 2}), timeout(s) { s.left = 9 }`)))
	amended := late(`forfeit: (s, r) => ({...r, scores: [0, s.left]}), side: (s, seat) => ({role: "r" + seat})`).Status()
	assert.Equal(t, []int{0, 5}, amended.Result.Scores)
	assert.Equal(t, []engine.Side{{Role: "r0"}, {Role: "r1"}}, amended.Sides)

	game := mustLoadScript(t, countdown(`outOfTurn() { reject("WAIT", "wait") },
		textOptions: [{name: "word", default: "a", normalize: (v) => v.length < 3 ? v.toLowerCase() : reject("too long")}],
		start: (step, setup) => ({...base.start(step, setup), left: setup.options.word}),
		strategy: (view, seat, legal, random) => legal[view.pick + random(1)],
		readAction: (text) => text === "two" && {count: 2}`))
	_, err := act(startMatch(t, game, 2), 1, `{"count":1}`)
	assert.EqualError(t, err, "WAIT: wait")
	setup := engine.Setup{Players: make([]string, 2), TextOptions: map[string]string{"word": "HI"}}
	match, _, err := game.Start(setup, engine.Seed{}, time.Time{})
	require.NoError(t, err)
	assert.Equal(t, `{"left":"hi"}`, viewOf(t, match))
	setup.TextOptions["word"] = "HELLO"
	_, _, err = game.Start(setup, engine.Seed{}, time.Time{})
	assert.EqualError(t, err, "OPTION_INVALID: option word: too long")

	prompt := engine.Prompt{SeatView: json.RawMessage(`{"pick":1}`), Legal: json.RawMessage(`[{"count":1},{"count":2}]`)}
	chosen, err := game.Info().Strategy(prompt, rand.New(rand.NewPCG(1, 2)))
	require.NoError(t, err)
	read, err := game.Info().Notation.Read(engine.Scene{}, "two")
	require.NoError(t, err)
	assert.Equal(t, []string{`{"count":2}`, `{"count":2}`}, []string{string(chosen), string(read)})
	_, err = game.Info().Notation.Read(engine.Scene{}, "three")
	assert.ErrorContains(t, err, engine.CodeInvalid)
}
