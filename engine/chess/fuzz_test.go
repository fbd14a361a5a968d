package chess

import (
	"testing"

	"github.com/parlor/parlor/engine/internal/boardtest"
)

func FuzzFEN(f *testing.F) {
	boardtest.FuzzFEN(f, Game, fenOption,
		"r3k2r/8/8/3pP3/8/8/8/R3K2R w KQkq d6 0 30", "4k3/P7/8/8/8/8/8/4K3 b", "k7/8/8/8/8/8/8/KQ6 w - - 99 9999")
}
