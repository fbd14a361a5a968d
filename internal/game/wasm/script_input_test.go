package wasm

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
)

// A restart, parlor verify and the search all apply the logged action again.
func TestWhatAcceptLetsInCanBeReplayed(t *testing.T) {
	for name, accept := range map[string]string{
		"renames a field":   `return {count: 1, text: a.say.trim()}`,
		"adds to a field":   `return {count: 1, say: a.say + "!"}`,
		"changes the state": `s.left += 10; return {count: 1}`,
	} {
		game := mustLoadScript(t, countdown(`accept(s, seat, a) { `+accept+` }`))
		played, replayed := startMatch(t, game, 2), startMatch(t, game, 2)
		first, err := act(played, 0, `{"say":"hi"}`)
		require.NoError(t, err, name)
		again, err := act(replayed, 0, string(first.Events[0].Move.Action))
		assert.NoError(t, err, name)
		assert.Equal(t, first, again, name)
		assert.Equal(t, viewOf(t, played), viewOf(t, replayed), name)
	}
}

func TestNoActionThatIsJSONAbortsAMatch(t *testing.T) {
	game := mustLoadScript(t, countdown(`accept() {}, outOfTurn() {}`))
	for name, sent := range map[string]string{
		"a huge number":    `{"count":1e999}`,
		"half a character": `{"say":"\ud800"}`,
		"deep nesting":     `{"a":` + strings.Repeat("[", 9999) + strings.Repeat("]", 9999) + `}`,
	} {
		for seat := range 2 {
			_, err := act(startMatch(t, game, 2), seat, sent)
			_, rejected := errors.AsType[*engine.Rejection](err)
			assert.True(t, rejected, "%s from seat %d: %.200v", name, seat, err)
		}
	}
}

func TestMinusZeroIsTheFirstSeat(t *testing.T) {
	match := startMatch(t, mustLoadScript(t, countdown(`turn: (s) => -s.seats % s.seats`)), 2)
	assert.Equal(t, []int{0}, match.Status().Turn.Seats)
}

func TestAnAuthorGetsWhatAScriptPrintsAndWarnings(t *testing.T) {
	notesOn := func(source []byte) (notes []string) {
		file := writeFile(t, t.TempDir(), "count.js", source)
		loaded, err := Load(t.Context(), file, Limits{}, func(note string) { notes = append(notes, note) })
		require.NoError(t, err)
		defer loaded.(*game).close()
		startMatch(t, loaded, 2)
		return notes
	}
	source := countdown(`start() { console.log("dealt", [1]); console.log(2); return {seat: 0, seen: [new Set()], best: -Infinity} },
		render({view: {size}}, {html}) { for (const row of size.rows) html(row, {colour}, label(row.base)) }`)
	source = append(source, `const size = 3, row = 1, rows = 2, colour = "red"; function label(html) {}`...)
	assert.Equal(t, []string{
		"warning: render uses colour, which is not sent to the browser; define it inside render",
		"warning: render uses label, which is not sent to the browser; define it inside render",
		"warning: state.seen.0 is not a plain object or an array, and will not survive, since the state is kept as JSON",
		"warning: state.best is -Infinity, which becomes null, since the state is kept as JSON",
		"printed: dealt [1]",
		"printed: 2",
	}, notesOn(source))

	for _, name := range []string{"noughts.js", "liars-dice.js"} {
		example, err := os.ReadFile(filepath.Join("../../../examples/scripts", name))
		require.NoError(t, err)
		assert.Empty(t, notesOn(example), name)
	}
}
