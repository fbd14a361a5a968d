// Package boardtest helps to test two-seat games whose actions are {"move": …}, and
// checks them against the reference results in their testdata.
package boardtest

import (
	"encoding/json"
	"flag"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

var deep = flag.Bool("deep", false, "also count the largest move trees")

// shallowLeaves is the largest tree that is counted without -deep.
const shallowLeaves = 100_000

// Table is a match that is played by the names of its moves.
type Table struct {
	*enginetest.Table
	t *testing.T
}

// Start begins a match from the game's opening position.
func Start(t *testing.T, game engine.Game) Table {
	t.Helper()
	return Table{enginetest.Start(t, game, 2, enginetest.Config{}), t}
}

// StartFrom begins a match from the position that the game's option "fen" gives.
func StartFrom(t *testing.T, game engine.Game, fen string) Table {
	t.Helper()
	return Table{enginetest.Start(t, game, 2, enginetest.Config{TextOptions: map[string]string{"fen": fen}}), t}
}

// Resume begins a match from a value of the game's own state type.
func Resume(t *testing.T, game engine.Game, state any) Table {
	t.Helper()
	table := Start(t, game)
	dump, err := table.Dump()
	require.NoError(t, err)
	var fields map[string]any
	require.NoError(t, json.Unmarshal(dump, &fields))
	fields["state"] = state
	dump, err = json.Marshal(fields)
	require.NoError(t, err)
	table.Match, err = game.Load(dump)
	require.NoError(t, err)
	return table
}

// OnTurn returns the seat to move. The match must not be over.
func (tb Table) OnTurn() int {
	tb.t.Helper()
	require.Nil(tb.t, tb.Status().Result, "the match is over")
	return tb.Status().Turn.Seats[0]
}

// Moves plays moves that are separated by spaces, and returns the last event.
func (tb Table) Moves(moves string) (last *engine.Move) {
	tb.t.Helper()
	for move := range strings.FieldsSeq(moves) {
		last = tb.Play(tb.OnTurn(), map[string]string{"move": move}).Events[0].Move
	}
	return last
}

// RefuseMove sends a move that must be rejected.
func (tb Table) RefuseMove(move string) *engine.Rejection {
	tb.t.Helper()
	return tb.Refuse(tb.OnTurn(), map[string]string{"move": move})
}

// Field returns one field of the public view, as JSON.
func (tb Table) Field(name string) string {
	tb.t.Helper()
	var view map[string]json.RawMessage
	require.NoError(tb.t, json.Unmarshal([]byte(tb.See(engine.Spectator)), &view))
	return string(view[name])
}

// Ending describes the result, as in "checkmate, seat 0 wins" or "stalemate, drawn".
// It is empty while the match goes on.
func (tb Table) Ending() string {
	switch result := tb.Status().Result; {
	case result == nil:
		return ""
	case len(result.Winners) == 0:
		return result.Reason + ", drawn"
	default:
		return result.Reason + ", seat " + strconv.Itoa(result.Winners[0]) + " wins"
	}
}

// Perft checks the leaf counts in testdata/perft.tsv. The successors function
// returns the position after each legal move.
func Perft[P any](t *testing.T, parse func(string) P, successors func(P) []P) {
	t.Helper()
	for _, line := range readLines(t, "testdata/perft.tsv") {
		position, counts, _ := strings.Cut(line, "\t")
		for i, count := range strings.Fields(counts) {
			want, err := strconv.Atoi(count)
			require.NoError(t, err)
			if want <= shallowLeaves || *deep {
				assert.Equal(t, want, leaves(parse(position), i+1, successors), "%s at depth %d", position, i+1)
			}
		}
	}
}

func leaves[P any](position P, depth int, successors func(P) []P) (count int) {
	if depth == 0 {
		return 1
	}
	for _, next := range successors(position) {
		count += leaves(next, depth-1, successors)
	}
	return count
}

// Replay plays the games in testdata/games.jsonl, and checks the number of legal
// moves at each ply and how each game ends, if it does.
func Replay(t *testing.T, game engine.Game) {
	t.Helper()
	for i, line := range readLines(t, "testdata/games.jsonl") {
		t.Run("line "+strconv.Itoa(i+1), func(t *testing.T) {
			var want struct {
				Moves       string
				LegalCounts []int
				Reason      string
				WinnerSeat  *int
			}
			require.NoError(t, json.Unmarshal([]byte(line), &want))
			table := Start(t, game)
			for ply, move := range strings.Fields(want.Moves) {
				require.Len(t, table.Actions(table.OnTurn()), want.LegalCounts[ply], "before ply %d", ply)
				table.Moves(move)
			}

			result := table.Status().Result
			if want.Reason == "" && want.WinnerSeat == nil {
				assert.Nil(t, result)
				return
			}
			require.NotNil(t, result)
			if want.Reason != "" {
				assert.Equal(t, want.Reason, result.Reason)
			}
			if want.WinnerSeat == nil {
				assert.Empty(t, result.Winners)
			} else {
				assert.Equal(t, []int{*want.WinnerSeat}, result.Winners)
			}
		})
	}
}

func readLines(t *testing.T, name string) []string {
	t.Helper()
	data, err := os.ReadFile(name)
	require.NoError(t, err)
	require.NotEmpty(t, data)
	return strings.Split(strings.TrimSpace(string(data)), "\n")
}
