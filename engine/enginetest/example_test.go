package enginetest_test

import (
	"errors"
	"fmt"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

// rally ends at the third stroke, but keeps its count where encoding/json cannot see it.
type rally struct{ strokes int }

type stroke struct{}

func (r *rally) Turn() engine.Turn { return engine.TurnOf(r.strokes % 2) }

func (r *rally) Legal(int) []stroke { return []stroke{{}} }

func (r *rally) View() any { return map[string]int{"strokes": r.strokes} }

func (r *rally) Apply(step *engine.Step, seat int, _ stroke) error {
	r.strokes++
	if r.strokes == 3 {
		step.Finish(engine.Win(seat, "smash"))
	}
	return nil
}

// In a test, call [enginetest.Run], which fails it with this error.
func ExampleCheck() {
	game := engine.Define(
		engine.Info{ID: "rally", Name: "Rally", Version: "1", MinSeats: 2, MaxSeats: 2},
		func(*engine.Step, engine.Setup) *rally { return new(rally) },
	)
	err := enginetest.Check(game, enginetest.Config{})
	fmt.Println(errors.Is(err, enginetest.ErrLossyDump))
	// Output: true
}
