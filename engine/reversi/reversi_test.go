package reversi

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/boardtest"
)

func TestConformance(t *testing.T) { enginetest.Run(t, Game, enginetest.Config{Matches: 8}) }

func BenchmarkMove(b *testing.B) { enginetest.Benchmark(b, Game, enginetest.Config{}) }

func TestPerft(t *testing.T) {
	boardtest.Perft(t, func(string) position { return opening }, func(p position) (next []position) {
		for square := range p.moves().each() {
			next = append(next, p.play(square))
		}
		return next
	})
}

// The perft counts come from early positions, which hardly touch the edges. This
// test covers the edges, where a shifted bit could wrap round.
func TestFlipsAgreeWithAWalkOverTheBoard(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		filled, mine := squares(random.Uint64()|random.Uint64()), squares(random.Uint64()&random.Uint64())
		p := position{Mine: filled & mine, Theirs: filled &^ mine}
		var moves squares
		for square := range p.empty().each() {
			want := walkFlips(p, grid.Point{X: square.index() % 8, Y: square.index() / 8})
			require.Equal(t, want, p.flips(square), "%s in %+v", square.name(), p)
			if want != 0 {
				moves |= square
			}
		}
		require.Equal(t, moves, p.moves(), "%+v", p)
	}
}

func walkFlips(p position, from grid.Point) (flips squares) {
	holds := func(s squares, at grid.Point) bool { return at.In(8, 8) && s&squareAt(at.X, at.Y) != 0 }
	for i := range 9 {
		d := grid.Point{X: i%3 - 1, Y: i/3 - 1}
		at, line := from.Add(d), squares(0)
		for ; holds(p.Theirs, at); at = at.Add(d) {
			line |= squareAt(at.X, at.Y)
		}
		if holds(p.Mine, at) {
			flips |= line
		}
	}
	return flips
}

func TestWhatAMoveShows(t *testing.T) {
	table := boardtest.Start(t, Game)
	assert.Equal(t, `["d3","c4","f5","e6"]`, table.Field("legalMoves"))
	assert.Equal(t, `null`, table.Field("lastMove"))

	move := table.Moves("C4")
	assert.JSONEq(t, `{"move":"c4"}`, string(move.Shown))
	assert.JSONEq(t, `{"move":"c4","color":"black","flipped":["d4"],"discs":{"black":4,"white":1}}`, string(move.Fields))
	assert.JSONEq(t, `{
		"board": [[0,0,0,0,0,0,0,0], [0,0,0,0,0,0,0,0], [0,0,0,0,0,0,0,0], [0,0,1,1,1,0,0,0],
		          [0,0,0,1,-1,0,0,0], [0,0,0,0,0,0,0,0], [0,0,0,0,0,0,0,0], [0,0,0,0,0,0,0,0]],
		"discs": {"black":4,"white":1}, "toMove": "white", "legalMoves": ["c3","e3","c5"],
		"lastMove": {"move":"c4","color":"black","flipped":["d4"]}, "moveCount": 1
	}`, table.See(engine.Spectator))
}

func TestRejections(t *testing.T) {
	table := boardtest.Start(t, Game)
	for move, code := range map[string]string{
		"d4": engine.CodeCellOccupied, "a1": engine.CodeIllegal, "c5": engine.CodeIllegal, "pass": codePassNotAllowed,
		"i1": engine.CodeOutOfRange, "a0": engine.CodeOutOfRange, "a9": engine.CodeOutOfRange, "c44": engine.CodeOutOfRange,
		"": engine.CodeInvalid, "4c": engine.CodeInvalid, "c4\n": engine.CodeInvalid, "ｃ４": engine.CodeInvalid,
	} {
		assert.Equal(t, code, table.RefuseMove(move).Code, "%q", move)
	}
	assert.Equal(t, engine.CodeNotPlayerTurn, table.Refuse(1, action{"c5"}).Code)
}

func TestASeatWithNoMoveMustPass(t *testing.T) {
	table := boardtest.Start(t, Game)
	table.Moves("d3 c3 b3 b2 f5 a3 a1 c1")
	require.Len(t, table.Actions(0), 1)
	assert.JSONEq(t, `{"move":"pass"}`, string(table.Actions(0)[0]))
	assert.Equal(t, `[]`, table.Field("legalMoves"))
	assert.Equal(t, engine.CodeIllegal, table.RefuseMove("h8").Code)

	board := table.Field("board")
	table.Moves("PASS")
	assert.Equal(t, 1, table.OnTurn())
	assert.Equal(t, board, table.Field("board"))
	assert.JSONEq(t, `{"move":"pass","color":"black","flipped":[]}`, table.Field("lastMove"))
}

func TestTheGameEndsWhenNeitherCanMove(t *testing.T) {
	table := boardtest.Start(t, Game)
	table.Moves("e6 f4 e3 f6 g5 d6 e7 f5 c5")
	assert.Equal(t, &engine.Result{Winners: []int{0}, Scores: []int{13, 0}, Reason: "normal"}, table.Status().Result)
}

func TestTheLastMoverNeedNotWin(t *testing.T) {
	for white, want := range map[squares]engine.Result{
		0b0111 << 56: {Scores: []int{3, 3}, Reason: "normal"},
		0b1111 << 56: {Scores: []int{3, 4}, Reason: "normal", Winners: []int{1}},
	} {
		table := boardtest.Resume(t, Game, state{Position: position{Mine: squareAt(0, 0), Theirs: squareAt(1, 0) | white}})
		table.Moves("c1")
		assert.Equal(t, &want, table.Status().Result)
	}
}
