package book

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/chess"
	"github.com/parlor/parlor/internal/game/opening"
)

// fuzzBook checks that a book is refused by its line, or else that a room can start from
// each of its openings.
func fuzzBook(f *testing.F, fileName string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	path, rules := filepath.Join(f.TempDir(), fileName), rulesOf(chess.Game)
	f.Fuzz(func(t *testing.T, content string) {
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		openings, err := rules.Read(path)
		if err != nil {
			require.Regexp(t, `: line [1-9]\d*: |holds no opening|it is not text`, err.Error())
			return
		}
		for _, start := range openings {
			setup := rules.Setup
			if start.FEN != "" {
				setup.TextOptions = map[string]string{FENOption: start.FEN}
			}
			match, _, err := opening.Strict(chess.Game, start.Actions).Start(setup, engine.Seed{}, time.Unix(0, 0))
			require.NoError(t, err)
			require.Nil(t, match.Status().Result)
		}
	})
}

func FuzzBookOfLines(f *testing.F) {
	fuzzBook(f, "book.txt", "1. e4 e5 # open\r\nd4; d5", `[["e4"],[{"move":"d2d4"}]]`, `{"move":"e2e4"} {"move":"e7e5"}`,
		"k7/8/8/8/8/8/8/KQ6 w - - hmvc 3; id \"a\";\nk7/8/8/8/8/8/8/KR6 w - - 0 1 moves b1b2")
}

func FuzzPGN(f *testing.F) {
	fuzzBook(f, "book.pgn", "[Event \"a\"]\n\n1. e4! {best} (1. c4 (1. f4)) 1... e5 $1 1-0\n\n[Event \"b\"]\n1.d4 ; note\n*",
		"[FEN \"k7/4P3/8/8/8/8/8/4K2R w K - 0 1\"]\n1. O-O Kb7 2. e8=Q *")
}
