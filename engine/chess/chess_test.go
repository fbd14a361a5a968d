package chess

import (
	"encoding/json"
	"strings"
	"testing"

	lib "github.com/corentings/chess/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/internal/boardtest"
)

const (
	start   = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1"
	castles = "r3k2r/8/8/8/8/8/8/R3K2R w KQkq - 0 1"
)

func parse(fen string) position {
	inner := new(lib.Position)
	err := inner.UnmarshalText([]byte(fen))
	return newPosition(must(inner, err))
}

func from(t *testing.T, fen string) boardtest.Table {
	return boardtest.Resume(t, Game, newState(parse(fen)))
}

func TestConformance(t *testing.T) { enginetest.Run(t, Game, enginetest.Config{Matches: 1}) }

func BenchmarkMove(b *testing.B) { enginetest.Benchmark(b, Game, enginetest.Config{}) }

func TestReferenceGames(t *testing.T) { boardtest.Replay(t, Game) }

func TestPerft(t *testing.T) {
	boardtest.Perft(t, parse, func(p position) (next []position) {
		for _, m := range p.moves() {
			next = append(next, p.play(p.tagged(m)))
		}
		return next
	})
}

func TestWhatAMoveShows(t *testing.T) {
	table := boardtest.Start(t, Game)
	const (
		both = `"from":{"x":4,"y":6},"to":{"x":4,"y":4},"move":"e2e4"`
		fen  = `"fen":"rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq - 0 1"`
	)
	assert.Contains(t, table.Actions(0), json.RawMessage(`{`+both+`}`))

	move := table.Play(0, `{"from":{"x":4,"y":6},"to":{"x":4,"y":4},"promotion":"q"}`).Events[0].Move
	assert.JSONEq(t, `{`+both+`}`, string(move.Shown))
	assert.JSONEq(t, `{"uci":"e2e4","san":"e4",`+fen+`}`, string(move.Fields))
	assert.JSONEq(t, `{
		"board": [["bR","bN","bB","bQ","bK","bB","bN","bR"], ["bP","bP","bP","bP","bP","bP","bP","bP"],
		          [null,null,null,null,null,null,null,null], [null,null,null,null,null,null,null,null],
		          [null,null,null,null,"wP",null,null,null], [null,null,null,null,null,null,null,null],
		          ["wP","wP","wP","wP",null,"wP","wP","wP"], ["wR","wN","wB","wQ","wK","wB","wN","wR"]],
		`+fen+`, "toMove": "black", "check": false, "moveCount": 1,
		"lastMove": {`+both+`,"san":"e4","piece":"wP","captured":null}
	}`, table.See(engine.Spectator))

	table.Moves("a7a6 e4e5 d7d5")
	assert.Contains(t, table.Field("fen"), " w KQkq d6 0 3")
	table.Moves("e5d6")
	assert.Contains(t, table.Field("lastMove"), `"piece":"wP","captured":"bP"`)
}

func TestSpecialMoves(t *testing.T) {
	for name, test := range map[string]struct{ fen, moves, san, after string }{
		"short castling":          {castles, "e1g1", "O-O", "r3k2r/8/8/8/8/8/8/R4RK1 b kq - 1 1"},
		"long castling":           {castles, "h1h2 e8c8", "O-O-O", "2kr3r/8/8/8/8/8/7R/R3K3 w Q - 2 2"},
		"rook taken at home":      {castles, "a1a8", "Rxa8+", "R3k2r/8/8/8/8/8/8/4K2R b Kk - 0 1"},
		"en passant":              {"4k3/3p4/8/4P3/8/8/8/4K3 b - - 0 1", "d7d5 e5d6", "exd6", "4k3/8/3P4/8/8/8/8/4K3 b - - 0 2"},
		"queen by default":        {"4k3/P6p/8/8/8/8/8/4K3 w - - 0 1", "a7a8", "a8=Q+", "Q3k3/7p/8/8/8/8/8/4K3 b - - 0 1"},
		"knight gives no check":   {"4k3/P6p/8/8/8/8/8/4K3 w - - 0 1", "a7a8n", "a8=N", "N3k3/7p/8/8/8/8/8/4K3 b - - 0 1"},
		"castling after a knight": {"4k2r/P7/8/8/8/8/8/4K3 w k - 0 1", "a7a8n e8g8", "O-O", "N4rk1/8/8/8/8/8/8/4K3 w - - 1 2"},
		"two rooks on a file":     {"4k3/8/8/R7/8/8/8/R3K3 w - - 0 1", "a1a3", "R1a3", "4k3/8/8/R7/8/R7/8/4K3 b - - 1 1"},
		"mate":                    {start, "f2f3 e7e5 g2g4 d8h4", "Qh4#", "rnb1kbnr/pppp1ppp/8/4p3/6Pq/5P2/PPPPP2P/RNBQKBNR w KQkq - 1 3"},
	} {
		t.Run(name, func(t *testing.T) {
			table := from(t, test.fen)
			var got applied
			require.NoError(t, json.Unmarshal(table.Moves(test.moves).Fields, &got))
			assert.Equal(t, test.san, got.SAN)
			assert.Equal(t, test.after, got.FEN)
			assert.Equal(t, strings.ContainsAny(test.san, "+#"), table.Field("check") == "true")
		})
	}
}

func TestRejections(t *testing.T) {
	for name, test := range map[string]struct{ fen, before, move, code string }{
		"empty square":             {start, "", "e4e5", engine.CodeNoPiece},
		"own piece":                {start, "", "a1a2", engine.CodeCaptureSelf},
		"opponent's piece":         {start, "", "e7e5", engine.CodeIllegal},
		"standing still":           {start, "", "e2e2", engine.CodeIllegal},
		"too far":                  {start, "", "e2e5", engine.CodeIllegal},
		"off the board":            {start, "", "h2i3", engine.CodeOutOfRange},
		"early promotion":          {start, "", "e2e4q", engine.CodeIllegal},
		"promotion to a king":      {"4k3/P7/8/8/8/8/8/4K3 w - - 0 1", "", "a7a8k", engine.CodeInvalid},
		"pinned piece":             {"4r1k1/8/8/8/8/8/4N3/4K3 w - - 0 1", "", "e2c3", engine.CodeIllegal},
		"castling through check":   {castles, "h1f1", "e8g8", engine.CodeIllegal},
		"castling out of check":    {castles, "h1h8", "e8c8", engine.CodeIllegal},
		"castling with moved rook": {castles, "h1h2 a8a7 h2h1 a7a8", "e1g1", engine.CodeIllegal},
		"late en passant":          {start, "e2e4 a7a6 e4e5 d7d5 a2a3 a6a5", "e5d6", engine.CodeIllegal},
		"en passant bares a king":  {"4k3/3p4/8/K3P2r/8/8/8/8 b - - 0 1", "d7d5", "e5d6", engine.CodeIllegal},
	} {
		t.Run(name, func(t *testing.T) {
			table := from(t, test.fen)
			table.Moves(test.before)
			assert.Equal(t, test.code, table.RefuseMove(test.move).Code)
		})
	}

	table := boardtest.Start(t, Game)
	assert.Equal(t, engine.CodeInvalid, table.Refuse(0, `{"from":{"x":4,"y":6},"to":{"x":4,"y":4},"move":"d2d4"}`).Code)
	assert.Equal(t, "the action lacks to.y", table.Refuse(0, `{"from":{"x":4,"y":6},"to":{"x":4}}`).Message)
	table.Moves("e2e4 f7f6 d1h5")
	assert.Equal(t, "the pawn on a7 has no legal move to a6; you are in check", table.RefuseMove("a7a6").Message)
}

// Each case also shows that the match does not end before its last move.
func TestEndings(t *testing.T) {
	const (
		insufficient = "insufficient_material, drawn"
		repetition   = "threefold_repetition, drawn"
		knights      = " g1f3 g8f6 f3g1 f6g8"
		rooks        = " h1h2 h8h7 h2h1 h7h8"
		kings        = " a5a4 e8e7 a4a5 e7e8"
	)
	for name, test := range map[string]struct{ fen, moves, want string }{
		"stalemate":                   {"7k/8/6K1/8/8/8/8/5Q2 w - - 0 1", "f1f7", "stalemate, drawn"},
		"stalemate by underpromotion": {"7k/4P2p/7K/8/8/8/B7/8 w - - 0 1", "e7e8b", "stalemate, drawn"},
		"stalemate before material":   {"k7/2K5/8/8/8/4n3/8/6B1 w - - 0 1", "g1e3", "stalemate, drawn"},
		"bare kings":                  {"4k3/8/8/8/8/8/4p3/4K3 w - - 0 1", "e1e2", insufficient},
		"one knight":                  {"4k3/8/8/8/8/8/4p3/N3K3 w - - 0 1", "e1e2", insufficient},
		"bishops of one shade":        {"4kb2/8/8/8/8/8/4p3/B1B1K3 w - - 0 1", "e1e2", insufficient},
		"bishops of both shades":      {"2b1k3/8/8/8/8/8/4p3/B3K3 w - - 0 1", "e1e2", ""},
		"two knights":                 {"4k3/8/8/8/8/8/4p3/NN2K3 w - - 0 1", "e1e2", ""},
		"knight against bishop":       {"4kb2/8/8/8/8/8/4p3/N3K3 w - - 0 1", "e1e2", ""},
		"the opening counts":          {start, knights + knights, repetition},
		"castling rights count":       {castles, rooks + rooks + " h1h2 h8h7", repetition},
		"legal en passant counts":     {"4k3/3p4/8/K3P3/8/8/8/8 b - - 0 1", "d7d5" + kings + kings + " a5a4", repetition},
		"pinned en passant does not":  {"4k3/3p4/8/K3P2r/8/8/8/8 b - - 0 1", "d7d5" + kings + kings, repetition},
		"nor does one with no captor": {start, "e2e4 e7e5" + knights + knights, repetition},
		"fifty moves":                 {"7k/8/6K1/8/8/8/8/R7 w - - 98 80", "a1a2 h8g8", "fifty_move_rule, drawn"},
		"a pawn restarts the count":   {"7k/8/6K1/8/8/8/P7/8 w - - 99 80", "a2a3", ""},
		"mate before fifty moves":     {"7k/8/6K1/8/8/8/8/R7 w - - 99 80", "a1a8", "checkmate, seat 0 wins"},
		"repetition before fifty":     {"4k3/8/8/K7/8/8/8/R7 w - - 92 80", kings + kings, repetition},
	} {
		t.Run(name, func(t *testing.T) {
			table := from(t, test.fen)
			table.Moves(test.moves)
			assert.Equal(t, test.want, table.Ending())
		})
	}
}

func TestABareKingCannotWinOnTime(t *testing.T) {
	const rookAgainstKing = "4k3/8/8/8/8/8/8/R3K3 w - - 0 1"
	table := from(t, rookAgainstKing)
	table.Timeout()
	assert.Equal(t, &engine.Result{Scores: []int{0, 0}, Reason: "timeout"}, table.Status().Result)

	table = from(t, rookAgainstKing)
	table.Moves("a1a2")
	table.Timeout()
	assert.Equal(t, "timeout, seat 0 wins", table.Ending())

	table = from(t, rookAgainstKing)
	table.Forfeit(0, engine.ReasonResignation)
	assert.Equal(t, "resignation, seat 1 wins", table.Ending())
}

// In each position black runs out of time.
func TestOnlyMaterialThatCouldMateWinsOnTime(t *testing.T) {
	const draw, win = "timeout, drawn", "timeout, seat 0 wins"
	for name, test := range map[string]struct{ board, want, version1 string }{
		"a bare king":                       {"8/4K3/8/8/3k4/8/8/6q1", draw, draw},
		"a bishop against a queen":          {"8/4K3/8/8/3k4/8/8/4B1q1", draw, win},
		"a bishop against a rook":           {"8/4K3/8/8/3k4/8/8/4B1r1", draw, win},
		"a bishop against a pawn":           {"8/4K3/8/8/3k4/7p/8/4B3", win, win},
		"a bishop against a knight":         {"8/4K3/8/8/3k4/8/8/4B1n1", win, win},
		"bishops of one colour, and a rook": {"8/4K3/8/8/3k4/8/8/2B1B1br", draw, win},
		"a bishop against the other colour": {"8/4K3/8/8/3k4/8/8/4Bb2", win, win},
		"bishops of both colours":           {"8/4K3/8/8/3k4/8/8/3BB1q1", win, win},
		"a knight against queens":           {"8/4K3/8/8/3k4/8/8/4N1qq", draw, win},
		"a knight against a rook":           {"8/4K3/8/8/3k4/8/8/4N1r1", win, win},
		"two knights against a king":        {"8/4K3/8/8/3k4/8/8/3NN3", win, win},
	} {
		t.Run(name, func(t *testing.T) {
			for game, want := range map[engine.Game]string{Game: test.want, version1: test.version1} {
				table := boardtest.StartFrom(t, game, test.board+" b")
				table.Timeout()
				assert.Equal(t, want, table.Ending(), "version %s", game.Info().Version)
			}
		})
	}
}

// The library's FEN parser uses a global buffer. If starting or loading a match
// called it, concurrent matches would corrupt each other's boards.
func TestMatchesShareNothing(t *testing.T) {
	for _, fen := range []string{start, castles} {
		dump := must(from(t, fen).Dump())
		t.Run(fen, func(t *testing.T) {
			t.Parallel()
			for range 500 {
				require.Len(t, boardtest.Start(t, Game).Actions(0), 20)
				require.Contains(t, string(must(must(Game.Load(dump)).View(engine.Spectator))), fen)
			}
		})
	}
}
