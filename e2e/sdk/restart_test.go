//go:build e2e

package sdk_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestAProgramThatIsStartedAgainInMidMatchCanSimulate(t *testing.T) {
	const threeMovesLeft = `[{"position":0},{"position":1},{"position":2},{"position":4},{"position":7},{"position":6}]`
	forEachLanguage(t, func(t *testing.T, l language) {
		// The bot's input ends after one turn, so each of its turns has a new process.
		bot := "exec:head -n 1 | " + l.write(t, noSeat)
		stdout, _ := output(t, parlorCommand(t, "match", "tic_tac_toe", bot, "random", "-n", "1", "--json",
			"--option", "turnSec=120", "--option", "opening="+threeMovesLeft))
		assert.Regexp(t, `^{"(three_in_a_row|draw)":1}$`, parlortest.JSON(stdout).Get("reasons").Raw)
	})
}
