package gomoku

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
	"github.com/parlor/parlor/engine/grid"
)

func TestConformance(t *testing.T) { enginetest.Run(t, Game, enginetest.Config{Matches: 1}) }

func BenchmarkMove(b *testing.B) { enginetest.Benchmark(b, Game, enginetest.Config{}) }

func at(x, y int) grid.Point { return grid.Point{X: x, Y: y} }

func row(start, direction grid.Point, length int) (points []grid.Point) {
	for p := start; len(points) < length; p = p.Add(direction) {
		points = append(points, p)
	}
	return points
}

// play puts down black's and white's stones in turn.
func play(t *testing.T, black, white []grid.Point) *enginetest.Table {
	table := enginetest.Start(t, Game, 2, enginetest.Config{})
	for i := range len(black) + len(white) {
		table.Play(i%2, action{[2][]grid.Point{black, white}[i%2][i/2]})
	}
	return table
}

var scattered = row(at(1, 12), at(2, 0), 5)

func TestEveryRowOfFiveWins(t *testing.T) {
	rows := 0
	for i := range size * size {
		for _, direction := range directions {
			line := row(at(i%size, i/size), direction, winLength)
			if !line[winLength-1].In(size, size) {
				continue
			}
			rows++
			var b board
			for _, p := range line {
				require.Nil(t, b.lineThrough(line[0], "black"))
				b[p.Y][p.X] = &stones[0]
			}
			for _, p := range line {
				require.Equal(t, line, b.lineThrough(p, "black"))
			}
		}
	}
	assert.Equal(t, 572, rows)
}

func TestWinningLineIsPublished(t *testing.T) {
	table := play(t, scattered, row(at(10, 4), at(1, -1), 5))
	const line = `"winningLine":[{"x":10,"y":4},{"x":11,"y":3},{"x":12,"y":2},{"x":13,"y":1},{"x":14,"y":0}]`
	want := json.RawMessage("{" + line + "}")
	assert.Equal(t, &engine.Result{
		Winners: []int{1}, Scores: []int{0, 1}, Reason: "five_in_a_row", Extra: want, Fields: want,
	}, table.Status().Result)
	assert.Contains(t, table.See(engine.Spectator), line)
}

func TestSixInARowWins(t *testing.T) {
	table := play(t, []grid.Point{at(0, 0), at(1, 0), at(2, 0), at(4, 0), at(5, 0), at(3, 0)}, scattered)
	var view state
	require.NoError(t, json.Unmarshal([]byte(table.See(0)), &view))
	assert.Equal(t, row(at(0, 0), at(1, 0), 6), view.WinningLine)
	assert.Equal(t, []int{0}, table.Status().Result.Winners)
}

func TestBrokenRowsDoNotWin(t *testing.T) {
	roundTheEdge := append(row(at(12, 0), at(1, 0), 3), at(0, 1), at(1, 1))
	assert.Nil(t, play(t, roundTheEdge, scattered).Status().Result)
	acrossWhite := []grid.Point{at(0, 12), at(2, 12), at(4, 12), at(6, 12), at(8, 12)}
	assert.Nil(t, play(t, acrossWhite, scattered).Status().Result)
}

func TestFullBoardIsADraw(t *testing.T) {
	var points [2][]grid.Point
	for i := range size * size {
		x, y := i%size, i/size
		seat := (x/2 + y) % 2
		points[seat] = append(points[seat], at(x, y))
	}
	table := play(t, points[0], points[1])
	assert.Equal(t, &engine.Result{Scores: []int{0, 0}, Reason: "draw"}, table.Status().Result)
}

func TestMoveCarriesBoardAndMoves(t *testing.T) {
	table := play(t, nil, nil)
	assert.Contains(t, table.See(engine.Spectator), `"moves":[]`)
	assert.Equal(t, []engine.Side{{Stone: "black"}, {Stone: "white"}}, table.Status().Sides)

	fields := table.Play(0, `{"position":{"x":3,"y":9}}`).Events[0].Move.Fields
	var got struct {
		Board [][]any
		Moves json.RawMessage
	}
	require.NoError(t, json.Unmarshal(fields, &got))
	assert.Equal(t, "black", got.Board[9][3])
	assert.Nil(t, got.Board[3][9])
	assert.JSONEq(t, `[{"x":3,"y":9,"stone":"black"}]`, string(got.Moves))
	assert.JSONEq(t, table.See(engine.Spectator), string(fields))
	assert.Len(t, table.Actions(1), 224)
}

func TestRejections(t *testing.T) {
	table := play(t, []grid.Point{at(7, 7)}, nil)
	assert.Equal(t, engine.CodeNotPlayerTurn, table.Refuse(0, action{at(0, 0)}).Code)
	assert.Equal(t, engine.CodeCellOccupied, table.Refuse(1, action{at(7, 7)}).Code)
	for _, p := range []grid.Point{at(-1, 0), at(0, -1), at(15, 0), at(0, 15)} {
		assert.Equal(t, engine.CodeOutOfRange, table.Refuse(1, action{p}).Code)
	}
	assert.Equal(t, "the action lacks position.y", table.Refuse(1, `{"position":{"x":1}}`).Message)
}
