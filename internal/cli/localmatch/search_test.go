package localmatch

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestStrongSearchesAGameWithNoStrategyAndASeededRunRepeats(t *testing.T) {
	play := func() (boards []string, score float64) {
		s := newSetup(t, "tic_tac_toe", 4, "strong", "random").with("turnSec", "600").withStrong(nil)
		report := s.play()
		for _, played := range s.played {
			boards = append(boards, string(played.Feed.State().State))
		}
		assert.Zero(t, report.Bots[0].Losses)
		return boards, report.Bots[0].Score
	}
	first, score := play()
	again, _ := play()
	assert.Equal(t, first, again)
	assert.Greater(t, score, 0.8)
}
