package grid_test

import (
	"encoding/json"
	"fmt"
	"log"

	"github.com/parlor/parlor/engine/grid"
)

func Example() {
	const width, height = 3, 2
	var board [height][width]grid.Cell
	diagonal := grid.Point{X: 1, Y: 1}
	for p := (grid.Point{}); p.In(width, height); p = p.Add(diagonal) {
		board[p.Y][p.X] = "X"
	}
	text, err := json.Marshal(board)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(string(text))
	// Output: [["X",null,null],[null,"X",null]]
}
