package xiangqi

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/internal/boardtest"
)

// from begins a match from the piece placement of a FEN, with red to move.
func from(t *testing.T, placement string) boardtest.Table {
	s := newState(mustParse(placement))
	s.ForbidsChasing = true
	return boardtest.Resume(t, Game, s)
}

func TestConformance(t *testing.T) { enginetest.Run(t, Game, enginetest.Config{Matches: 1}) }

func BenchmarkMove(b *testing.B) { enginetest.Benchmark(b, Game, enginetest.Config{}) }

func TestReferenceGames(t *testing.T) { boardtest.Replay(t, Game) }

func TestPerft(t *testing.T) {
	type position struct {
		board board
		seat  int
	}
	parse := func(fen string) position {
		fields := strings.Fields(fen)
		return position{mustParse(fields[0]), strings.Index("wb", fields[1])}
	}
	boardtest.Perft(t, parse, func(p position) (next []position) {
		for m := range p.board.moves(p.seat) {
			next = append(next, position{p.board.after(m), 1 - p.seat})
		}
		return next
	})
}

func TestWhatAMoveShows(t *testing.T) {
	table := boardtest.Start(t, Game)
	const (
		both = `"from":{"x":1,"y":7},"to":{"x":1,"y":0},"move":"b3b10"`
		fen  = `"fen":"rCbakabnr/9/1c5c1/p1p1p1p1p/9/9/P1P1P1P1P/7C1/9/RNBAKABNR b - - 0 1"`
		gap  = `[null,null,null,null,null,null,null,null,null]`
	)
	assert.Contains(t, table.Actions(red), json.RawMessage(`{`+both+`}`))

	move := table.Play(red, `{"from":{"x":1,"y":7},"to":{"x":1,"y":0}}`).Events[0].Move
	assert.JSONEq(t, `{`+both+`}`, string(move.Shown))
	assert.JSONEq(t, `{"uci":"b3b10",`+fen+`}`, string(move.Fields))
	assert.JSONEq(t, `{
		"board": [["bR","rC","bE","bA","bK","bA","bE","bN","bR"], `+gap+`,
		          [null,"bC",null,null,null,null,null,"bC",null], ["bP",null,"bP",null,"bP",null,"bP",null,"bP"],
		          `+gap+`, `+gap+`,
		          ["rP",null,"rP",null,"rP",null,"rP",null,"rP"], [null,null,null,null,null,null,null,"rC",null],
		          `+gap+`, ["rR","rN","rE","rA","rK","rA","rE","rN","rR"]],
		`+fen+`, "toMove": "black", "check": false, "moveCount": 1,
		"lastMove": {`+both+`,"piece":"rC","captured":"bN"}
	}`, table.See(engine.Spectator))

	table.Moves("f10e9 h3e3 a7a6 e3e7")
	assert.Equal(t, "true", table.Field("check"))
	table.Moves("e9f10")
	assert.Contains(t, table.Field("fen"), " w - - 1 4")
}

func TestRejections(t *testing.T) {
	for name, test := range map[string]struct{ board, move, want string }{
		"empty point":             {opening, "e5e6", engine.CodeNoPiece},
		"own piece":               {opening, "a1b1", engine.CodeCaptureSelf},
		"opponent's piece":        {opening, "a7a6", "ACTION_ILLEGAL: the piece on a7 is your opponent's"},
		"off the board":           {opening, "a1a0", engine.CodeOutOfRange},
		"promotion":               {opening, "a4a5q", engine.CodeInvalid},
		"jumping chariot":         {opening, "a1a5", "ACTION_ILLEGAL: a1a5 is not possible: a chariot"},
		"blocked horse":           {opening, "b1d2", "a horse"},
		"cannon with no screen":   {opening, "b3b8", "a cannon"},
		"cannon jumping to a gap": {opening, "b3b9", "a cannon"},
		"cannon with two screens": {"3k5/9/r8/p8/9/9/P8/C8/9/4K4", "a3a8", "a cannon"},
		"early sidestep":          {"3k5/9/9/9/9/P8/9/9/9/4K4", "a5b5", "a soldier"},
		"retreating soldier":      {"3k5/9/9/9/P8/9/9/9/9/4K4", "a6a5", "a soldier"},
		"blocked elephant":        {"3k5/9/9/9/9/9/9/9/3p5/2B1K4", "c1e3", "an elephant"},
		"elephant over the river": {"3k5/9/9/9/9/2B6/9/9/9/4K4", "c5e7", "an elephant"},
		"advisor out of palace":   {opening, "d1c2", "an advisor"},
		"general out of palace":   {"3k5/9/9/9/9/9/9/4K4/9/9", "e3e4", "a general goes"},
		"generals face":           {"3k5/9/9/9/9/9/9/9/9/4K4", "e1d1", "ACTION_ILLEGAL: e1d1 leaves your general"},
		"last piece between them": {"4k4/9/9/9/9/4N4/9/9/9/4K4", "e5d7", "leaves your general"},
		"screen for a cannon":     {"3k5/9/4c4/9/9/R8/9/9/9/4K4", "a5e5", "leaves your general"},
		"freeing a horse":         {"3k5/9/9/9/9/9/9/3n5/3R5/4K4", "d2a2", "leaves your general"},
	} {
		t.Run(name, func(t *testing.T) {
			assert.ErrorContains(t, from(t, test.board).RefuseMove(test.move), test.want)
		})
	}
}

// Each case also shows that the match does not end before its last move.
func TestEndings(t *testing.T) {
	const (
		loneChariot = "3k5/R8/9/9/9/9/9/9/9/4K4"
		checks      = " a9a10 d10d9 a10a9 d9d10"
		shuffle     = " a1a2 a10a9 a2a1 a9a10"
		repetition  = "threefold_repetition, drawn"
	)
	for name, test := range map[string]struct{ board, moves, want string }{
		"checkmate":                 {"3k5/9/9/9/9/R8/9/9/9/4K4", "a5d5", "checkmate, seat 0 wins"},
		"no move loses":             {"3k5/9/R8/9/9/9/9/9/9/4K4", "a8a9", "stalemate, seat 0 wins"},
		"repetition":                {opening, shuffle + shuffle, repetition},
		"checked side repeats":      {loneChariot, checks + checks, "perpetual_check, seat 1 wins"},
		"checking side repeats":     {"3k5/1R7/9/9/9/9/9/9/9/4K4", "b9b10 d10d9 b10a10 d9d8 a10a8 d8d9 a8a9 d9d8 a9a8 d8d9 a8a9 d9d8 a9a8", "perpetual_check, seat 1 wins"},
		"black checks":              {"4k4/9/9/9/9/9/9/9/r8/3K4P", "i1i2" + strings.Repeat(" a2a1 d1d2 a1a2 d2d1", 2), "perpetual_check, seat 0 wins"},
		"a quiet move in the cycle": {loneChariot, "a9a8 d10d9 a8a9 d9d10" + checks, repetition},
		"other side to move":        {opening, "a1a2 a10a9 a2a3 a9a10 a3a1 a10a9 a1a2 a9a10 a2a1", ""},
	} {
		t.Run(name, func(t *testing.T) {
			table := from(t, test.board)
			table.Moves(test.moves)
			assert.Equal(t, test.want, table.Ending())
		})
	}
}

// The history is made up: nine positions that repeat every four plies, all checks.
func TestPerpetualCheckByBothIsADraw(t *testing.T) {
	s := newState(mustParse(opening))
	s.History = nil
	for ply := range 9 {
		s.History = append(s.History, visit{Board: string(rune('a' + ply%4)), Check: true})
	}
	result, over := s.ending(black)
	require.True(t, over)
	assert.Equal(t, engine.Draw("threefold_repetition"), result)
}

func TestOneHundredAndTwentyPliesWithoutACapture(t *testing.T) {
	for move, want := range map[string]string{
		"a5a4": "sixty_move_rule, drawn",
		"i4i5": "sixty_move_rule, drawn", // unlike a pawn, a soldier does not restart the count
		"a5a7": "",
		"a5d5": "checkmate, seat 0 wins",
	} {
		s := newState(mustParse("3k5/9/9/p8/9/R8/8P/9/9/4K4"))
		s.History = append(make([]visit, 119), s.History...)
		table := boardtest.Resume(t, Game, s)
		table.Moves(move)
		assert.Equal(t, want, table.Ending(), move)
	}

	s := newState(mustParse(opening))
	s.History = append(make([]visit, 118), s.History...)
	table := boardtest.Resume(t, Game, s)
	table.Moves("a1a2")
	assert.Empty(t, table.Ending())
}

func TestADamagedBoardDoesNotLoad(t *testing.T) {
	for text, want := range map[string]string{
		"9/9":                      "a board has 10 ranks, not 2",
		opening + "R":              "rank 1 must have 9 files, not 10",
		"3k5/9/9/9/9/9/9/9/9/4K3Q": "'Q' is no piece",
	} {
		assert.EqualError(t, new(board).UnmarshalText([]byte(text)), want)
	}
}
