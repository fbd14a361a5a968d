package xiangqi

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/engine/internal/boardtest"
)

const (
	chariotAndCannon = "3k5/9/c8/9/9/9/9/9/1R7/4K4"
	sideways         = " b2a2 a8b8 a2b2 b8a8"
	redChased, drawn = "perpetual_chase, seat 1 wins", "threefold_repetition, drawn"
)

// Each cycle is played twice. The tests in e2e/rules compare many more with Fairy-Stockfish.
func TestAPerpetualChaseLoses(t *testing.T) {
	for name, test := range map[string]struct{ fen, cycle, want string }{
		"a chariot chases a cannon":       {chariotAndCannon + " w", sideways, redChased},
		"the chaser ends the repetition":  {"3k5/9/c8/9/9/9/9/9/R8/4K4 b", " a8b8 a2b2 b8a8 b2a2", redChased},
		"black chases a crossed soldier":  {"5k3/9/1P7/9/9/9/9/3K5/r8/9 b", " a2b2 b8a8 b2a2 a8b8", "perpetual_chase, seat 0 wins"},
		"a soldier that has not crossed":  {"r4k3/9/9/2p3C2/9/2N6/9/9/9/2C1K4 w", " c5d7 a10a9 d7c5 a9a10", drawn},
		"a protected cannon":              {"3k5/9/c2r5/9/9/9/9/9/1R7/4K4 w", sideways, drawn},
		"a pinned protector":              {"4k4/9/c3r4/9/9/9/9/4R4/1R7/3K5 w", sideways, redChased},
		"a horse and a protected chariot": {"3k5/8N/9/9/9/6r2/6r2/9/9/5K3 w", " i9h7 g5g10 h7i9 g10g5", redChased},
		"a soldier may chase":             {"3k5/9/c8/1P7/9/9/9/9/9/4K4 w", " b7a7 a8b8 a7b7 b8a8", drawn},
		"a general may chase":             {"5k3/9/9/9/9/9/9/9/3c5/4K4 w", " e1d1 d2e2 d1e1 e2d2", drawn},
		"an offer to exchange":            {"3k5/9/r8/9/9/9/9/9/1R7/4K4 w", sideways, drawn},
		"a discovered chase":              {"3k5/9/c8/9/9/9/C8/9/RR7/4K4 w", " a4b4 a8b8 b4a4 b8a8", redChased},
		"a discovered check is prepared":  {"3k4r/9/9/1c7/3N5/9/9/1R7/9/5K3 w", " b3d3 i10i9 d3b3 i9i10", redChased},
		"two pieces are attacked in turn": {"3k2n2/1c7/c8/9/9/9/9/9/1R7/4K4 w", " b2a2 g10f8 a2b2 f8g10", drawn},
		"a check and a chase in turn":     {"3k5/9/1c7/9/9/1R7/9/9/9/5K3 w", " b5d5 d10e10 d5b5 e10d10", drawn},
		"both sides chase":                {"c2CN3r/4k4/9/9/9/9/9/9/9/3K5 w", " e10g9 a10a9 g9e10 a9a10", drawn},
		"a check is worse than a chase":   {"5k3/9/3C1P3/3r5/9/5C3/9/9/4K4/9 b", " d7f7 f8e8 f7d7 e8f8", "perpetual_check, seat 1 wins"},
		"an elephant stays at the river":  {"4k4/9/9/9/3R2b2/5n3/4Rp3/5A2N/4A4/3K5 b", " f5e7 e4d4 e7f5 d4e4", drawn},
	} {
		t.Run(name, func(t *testing.T) {
			table := boardtest.StartFrom(t, Game, test.fen)
			table.Moves(strings.Repeat(test.cycle, 2))
			assert.Equal(t, test.want, table.Ending())
		})
	}
}

func TestTheMoveThatBringsThePositionAboutMustChaseToo(t *testing.T) {
	for name, test := range map[string]struct{ board, capture, want string }{
		"it makes a new attack": {"3k5/9/c8/9/9/9/9/pR7/9/4K4", "b3a3", redChased},
		"it only closes in":     {"3k5/9/c8/9/9/9/9/p8/R8/4K4", "a2a3", drawn},
	} {
		table := from(t, test.board)
		table.Moves(test.capture + strings.Repeat(" a8b8 a3b3 b8a8 b3a3", 2))
		assert.Equal(t, test.want, table.Ending(), name)
	}
}

func TestUnderVersion1AChaseIsADraw(t *testing.T) {
	table := boardtest.StartFrom(t, version1, chariotAndCannon+" w")
	table.Moves(sideways + sideways)
	assert.Equal(t, drawn, table.Ending())
}
