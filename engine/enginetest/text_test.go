package enginetest_test

import (
	"encoding/json"
	"fmt"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

// worded is a game with another description. It keeps the state that was last viewed,
// as a game might keep its state in a global variable.
type worded struct {
	engine.Game
	info   engine.Info
	loaded []byte
}

func (w *worded) Info() engine.Info { return w.info }

func (w *worded) Load(dump []byte) (engine.Match, error) {
	match, err := w.Game.Load(dump)
	return spied{match, w}, err
}

type spied struct {
	engine.Match
	game *worded
}

func (s spied) View(viewer int) (json.RawMessage, error) {
	s.game.loaded, _ = s.Dump()
	return s.Match.View(viewer)
}

func TestEachFlawOfATextIsFound(t *testing.T) {
	type anyView = map[string]any
	write := func(_ anyView, _ []guess, g guess) string { return strconv.Itoa(g.Number) }
	read := func(_ anyView, _ []guess, text string) (guess, error) {
		number, err := strconv.Atoi(text)
		return guess{number}, err
	}
	for name, test := range map[string]struct {
		change func(*worded)
		kind   error
		detail string
	}{
		"none": {func(w *worded) { w.info.Notation = engine.NewNotation(write, read) }, nil, ""},
		"two moves are written alike": {func(w *worded) {
			w.info.Notation = engine.NewNotation(func(anyView, []guess, guess) string { return "guess" }, nil)
		}, enginetest.ErrNotation, `are written "guess"`},
		"a move is read as another": {func(w *worded) {
			w.info.Notation = engine.NewNotation(write, func(anyView, []guess, string) (guess, error) { return guess{1}, nil })
		}, enginetest.ErrNotation, `the action written "2"`},
		"a move is not read": {func(w *worded) {
			w.info.Notation = engine.NewNotation(func(_ anyView, _ []guess, g guess) string { return fmt.Sprint("#", g.Number) }, read)
		}, enginetest.ErrNotation, "is not read"},
		"nonsense causes a panic": {func(w *worded) {
			w.info.Notation = engine.NewNotation(write, func(_ anyView, legal []guess, text string) (guess, error) { return legal[text[0]-'1'], nil })
		}, enginetest.ErrBroken, "game panicked"},
		"the history needs the position": {func(w *worded) {
			w.info.Notation = engine.NewNotation(func(_ anyView, legal []guess, g guess) string { return fmt.Sprint(g.Number, " of ", len(legal)) }, nil)
		}, enginetest.ErrNotation, "a Narrator must tell"},
		"a line of the history is two": {func(w *worded) {
			w.info.Narrator = engine.NewNarrator(func(string, anyView, engine.Viewer) string { return "one\ntwo" })
		}, enginetest.ErrBroken, "control character"},
		"the text view varies": {func(w *worded) {
			calls := 0
			w.info.TextView = engine.NewTextView(func(anyView, engine.Viewer) string { calls++; return strconv.Itoa(calls) })
		}, enginetest.ErrNotRepeatable, "the text view"},
		"the text view reaches the state": {func(w *worded) {
			w.info.TextView = engine.NewTextView(func(anyView, engine.Viewer) string { return string(w.loaded) })
		}, enginetest.ErrLeak, "the text view of"},
	} {
		t.Run(name, func(t *testing.T) {
			game := &worded{Game: flawed(""), info: flawed("").Info()}
			test.change(game)
			err := enginetest.Check(game, config)
			require.ErrorIs(t, err, test.kind)
			if test.kind != nil {
				assert.ErrorContains(t, err, test.detail)
			}
		})
	}
}
