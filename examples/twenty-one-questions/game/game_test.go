package game

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

func TestConformance(t *testing.T) { enginetest.Run(t, Game, enginetest.Config{Matches: 10}) }

func thinkingOf(t *testing.T, secret string, limit float64) *enginetest.Table {
	t.Helper()
	table := enginetest.Start(t, Game, 2, enginetest.Config{Options: engine.Options{"questions": limit}})
	assert.JSONEq(t, `{"type":"think"}`, string(table.Play(answerer, action{think, secret}).Events[0].Move.Shown))
	return table
}

func TestTheSecretIsShownOnlyAtTheEnd(t *testing.T) {
	table := thinkingOf(t, "Crème brûlée", 21)
	table.Play(guesser, action{ask, "Can one eat it?"})
	table.Play(answerer, action{answer, " Yes "})
	table.Play(guesser, action{guess, "custard"})
	const history = `{"type":"ask","text":"Can one eat it?","answer":"yes"},{"type":"guess","text":"custard","answer":"no"}`
	assert.JSONEq(t, `{"limit":21,"history":[`+history+`]}`, table.See(guesser))
	assert.Equal(t, table.See(guesser), table.See(engine.Spectator))
	assert.Contains(t, table.See(answerer), "Crème brûlée")

	table.Play(guesser, action{guess, "A CRÈME-BRÛLÉE!"})
	assert.Equal(t, []int{guesser}, table.Status().Result.Winners)
	assert.Contains(t, table.See(engine.Spectator), "Crème brûlée")
}

func TestTheLastTurnDecides(t *testing.T) {
	for text, winner := range map[string]int{"the moon": guesser, "the sun": answerer} {
		table := thinkingOf(t, "moon", 1)
		table.Play(guesser, action{guess, text})
		assert.Equal(t, []int{winner}, table.Status().Result.Winners)
	}
}

func TestTheAnswererWinsByOutlastingEvenTheLongestQuestions(t *testing.T) {
	longest := strings.Repeat("<", maxCharacters) // six bytes each in JSON
	table := thinkingOf(t, longest[1:]+"x", 40)
	for range 40 {
		require.Nil(t, table.Status().Result)
		table.Play(guesser, action{ask, longest})
		table.Play(answerer, action{answer, "unsure"})
	}
	assert.Equal(t, "not_guessed", table.Status().Result.Reason)
	assert.Less(t, len(table.See(answerer)), 64<<10)
}

func TestGivingUpShowsTheSecret(t *testing.T) {
	table := thinkingOf(t, "moon", 21)
	table.Forfeit(guesser, engine.ReasonResignation)
	assert.Contains(t, table.See(engine.Spectator), "moon")
}

func TestTextIsBounded(t *testing.T) {
	table := thinkingOf(t, "moon", 21)
	for a, code := range map[action]string{
		{ask, " "}: engine.CodeOutOfRange,
		{ask, strings.Repeat("é", maxCharacters+1)}: engine.CodeOutOfRange,
		{ask, "two\nlines"}:                         engine.CodeInvalid,
		{guess, "?!"}:                               engine.CodeInvalid,
		{think, "sun"}:                              engine.CodeUnsupported,
		{answer, "yes"}:                             engine.CodeUnsupported,
	} {
		assert.Equal(t, code, table.Refuse(guesser, a).Code, a)
	}
	table.Play(guesser, action{ask, strings.Repeat("é", maxCharacters)})
	assert.Equal(t, engine.CodeInvalid, table.Refuse(answerer, action{answer, "it is the moon"}).Code)
	assert.Equal(t, engine.CodeUnsupported, table.Refuse(answerer, action{guess, "moon"}).Code)
}

func TestTextIsReadAsTheMoveThatIsDue(t *testing.T) {
	table := enginetest.Start(t, Game, 2, enginetest.Config{})
	for i, written := range []string{"Think of a teapot", "Is it \"alive\"?", "No.", "guess: the teapot"} {
		action, err := table.Read(i%2, written)
		require.NoError(t, err, written)
		if i > 0 {
			assert.NotContains(t, table.Text(guesser), "teapot")
		}
		table.Play(i%2, action)
	}
	assert.Equal(t, "guessed", table.Status().Result.Reason)
	assert.Contains(t, table.Text(guesser), `1. ask "Is it \"alive\"?" no`)
}

// The conformance kit tries only the moves that Legal lists, so free text needs a check of
// its own: a move that the match accepts is written as one line, which means the same move.
func FuzzNotation(f *testing.F) {
	f.Add(uint8(0), `think of "a\u00a0moon"`)
	f.Add(uint8(1), "guess `the \"sun\"`.")
	f.Add(uint8(2), `answer "\nYes"`)
	f.Fuzz(func(t *testing.T, played uint8, written string) {
		table := enginetest.Start(t, Game, 2, enginetest.Config{})
		earlier := []action{{think, "moon"}, {ask, "Is it far?"}}[:played%3]
		for i, a := range earlier {
			table.Play(i%2, a)
		}
		seat := len(earlier) % 2
		sent, err := table.Read(seat, written)
		if err != nil {
			require.ErrorAs(t, err, new(*engine.Rejection))
			return
		}
		before, err := table.Dump()
		require.NoError(t, err)
		trial, err := Game.Load(before)
		require.NoError(t, err)
		outcome, err := trial.Apply(engine.Input{Kind: engine.InputAction, Seat: seat, Action: sent})
		if err != nil {
			require.ErrorAs(t, err, new(*engine.Rejection))
			return
		}
		lines, err := Game.Info().Notation.Write(engine.Scene{}, []json.RawMessage{outcome.Events[0].Move.Action})
		require.NoError(t, err)
		require.False(t, strings.ContainsFunc(lines[0], unicode.IsControl), "%q", lines[0])
		again, err := table.Read(seat, lines[0])
		require.NoError(t, err)
		table.Play(seat, again)
		want, err := trial.View(answerer)
		require.NoError(t, err)
		assert.Equal(t, string(want), table.See(answerer))
	})
}
