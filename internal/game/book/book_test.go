package book

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/chess"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/engine/xianqi"
	"github.com/parlor/parlor/internal/game/opening"
)

func rulesOf(game engine.Game) Rules {
	return Rules{Game: game, Setup: engine.Setup{Players: []string{"a", "b"}, Options: game.Info().Defaults()}}
}

func read(t testing.TB, game engine.Game, content string) ([]Opening, error) {
	path := filepath.Join(t.TempDir(), "book")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return rulesOf(game).Read(path)
}

// summaries returns each opening of a chess book as its FEN and its moves.
func summaries(t *testing.T, content string) (all []string) {
	openings, err := read(t, chess.Game, content)
	require.NoError(t, err, content)
	for _, start := range openings {
		summary := start.FEN
		for _, action := range start.Actions {
			summary += " " + gjson.GetBytes(action, "move").Str
		}
		all = append(all, strings.TrimSpace(summary))
	}
	return all
}

func TestABookMayBeWrittenInManyWays(t *testing.T) {
	for _, content := range []string{
		"e4 e5\nd4",
		"\ufeff# two lines\r\n1. e4 e5 # open\r\n\r\n1.d4\r\n",
		"e2e4,e7e5\nd2d4,",
		"e4; e5\rd4",
		"```json\n// two\n[[\"e2–e4\", \"e5\"], [\"d4\"]]\n```",
		`[{"move":"e2e4"}, {"move":"e7e5"}]` + "\n" + `{"move":"d2d4"}`,
		`{"move":"e2e4"} {"move":"e7e5"}` + "\n" + `[“d4”]`,
		"[\n [\n  \"e4\",\n  \"e5\"\n ],\n [\"d4\"]\n]",
		"[Event \"R\xe9ti\"]\n\n1. e4! {best\nby test} (1. c4 (1. f4) e5) 1... e5 $1 +- 1-0\n\n[Event \"?\"]\n1.d4 ; the queen's pawn\n*",
		"[Event \"a \\\"b\\\" [c]\"] [Site \"?\"]\n1. e4 e5\n[Event \"?\"]\n1 d4",
	} {
		assert.Equal(t, []string{"e2e4 e7e5", "d2d4"}, summaries(t, content), content)
	}
}

func TestABookMayHoldPositions(t *testing.T) {
	const position = "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq -"
	assert.Equal(t,
		[]string{position + " 0 1", position + " 0 1", position + " 3 7", position + " 2 9", position + " 0 1 e7e5"},
		summaries(t, position+"\n"+position+` bm e5; id "x";`+"\n"+position+" 3 7\n"+position+" hmvc 2; fmvn 9;\n"+position+" 0 1 moves e7e5"))
	assert.Equal(t, []string{position + " 0 1 c7c5"}, summaries(t, "[SetUp \"1\"]\n[FEN \""+position+" 0 1\"]\n\n1... c5 *"))
}

func TestABadLineIsNamedByItsNumber(t *testing.T) {
	for content, message := range map[string]string{
		"e4\n\ne4 e4\nh9":                            "line 3: move 2, `e4`: no pawn of yours",
		"e4\nf3 e5 g4 Qh4":                           "line 2: move 4, `Qh4`: the game ends there",
		"e4\n[{\"move\":\"e2e4\"}":                   "line 2: the JSON is not valid",
		"e5\n[{":                                     "line 1: move 1",
		"[\n[\"e4\"],\n[\"e5\"]]":                    "line 3: move 1",
		"[\n[\"e4\"]\n[\"d4\"]]":                     "line 3: the JSON is not valid",
		"e4\n8/8/8/8/8/8/8 w - -":                    "line 2: option fen: a board has 8 ranks, not 7",
		"[Event \"?\"]\n\n1. e4 e5\n2. Ke3 *":        "line 4: move 3, `Ke3`",
		"[Event \"?\"]\n\n1. e4 { oops\n*":           "line 3: the comment",
		"[Event \"?\"]\n\n1. e4 (1. d4\n*":           "line 3: the variation",
		"[Event \"?\"]\n[Site ?]\n1. e4 *":           "line 2: a tag must be",
		"# nothing\n":                                "holds no opening",
		"PK\x03\x04\x14\x00\x00\x00\x08\x00\xff\xfe": "it is not text",
	} {
		_, err := read(t, chess.Game, content)
		assert.ErrorContains(t, err, message, content)
	}
	_, err := read(t, tictactoe.Game, "8/8/8/8/8/8/8/8 w - -")
	assert.ErrorContains(t, err, "line 1: tic_tac_toe cannot start from a position")
}

func TestARandomOpeningLeavesSomethingToPlay(t *testing.T) {
	rules, random := rulesOf(tictactoe.Game), rand.New(rand.NewPCG(1, 2))
	for range 50 {
		start, err := rules.Random(8, engine.Seed{}, random)
		require.NoError(t, err)
		_, _, err = opening.Strict(rules.Game, start.Actions).Start(rules.Setup, engine.Seed{}, time.Now())
		require.NoError(t, err)
		require.Len(t, start.Actions, 8)
	}
	_, err := rules.Random(9, engine.Seed{}, random)
	assert.ErrorContains(t, err, "tic_tac_toe ends within 9 random moves")
}

func TestADealThatDecidesTheMatchNeedsNoOpening(t *testing.T) {
	rules, decided := rulesOf(xianqi.Game), 0
	rules.Setup.Players = []string{"a", "b", "c"}
	for seed := range 256 {
		start, err := rules.Random(1, engine.Seed{byte(seed)}, rand.New(rand.NewPCG(1, 2)))
		require.NoError(t, err)
		decided += 1 - len(start.Actions)
	}
	assert.Positive(t, decided)
}

func BenchmarkReadAGameOfPGN(b *testing.B) {
	const game = "[Event \"?\"]\n\n1. e4 e5 2. Nf3 Nc6 3. Bb5 a6 4. Ba4 Nf6 5. O-O Be7 6. Re1 b5 7. Bb3 d6 8. c3 O-O *\n\n"
	for b.Loop() {
		_, err := read(b, chess.Game, game)
		require.NoError(b, err)
	}
}
