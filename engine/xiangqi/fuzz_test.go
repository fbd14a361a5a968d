package xiangqi

import (
	"testing"

	"github.com/parlor/parlor/engine/internal/boardtest"
)

func FuzzFEN(f *testing.F) {
	boardtest.FuzzFEN(f, Game, fenOption,
		opening+" w", "4k4/9/9/9/9/9/9/4C4/4A4/3K1R3 b - - 99 9999", "3k5/4a4/4e4/9/2P6/9/9/9/9/4K1H2 r")
}
