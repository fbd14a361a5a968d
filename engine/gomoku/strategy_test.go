package gomoku

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/grid"
	"github.com/parlor/parlor/engine/internal/duel"
)

func TestStrategyBeatsRandom(t *testing.T) {
	assert.Equal(t, duel.Record{Wins: 40}, duel.Play(t, Game, engine.Random, 40))
}

func TestStrategyAnswersThreats(t *testing.T) {
	across := at(1, 0)
	for name, test := range map[string]struct{ black, white, want []grid.Point }{
		"wins before it blocks":        {row(at(0, 0), across, 4), row(at(5, 7), across, 4), []grid.Point{at(4, 0)}},
		"blocks a four before it adds": {row(at(5, 7), across, 3), row(at(0, 0), across, 4), []grid.Point{at(4, 0)}},
		"blocks an open three":         {row(at(5, 2), across, 2), row(at(5, 7), across, 3), []grid.Point{at(4, 7), at(8, 7)}},
	} {
		var s state
		for seat, points := range [][]grid.Point{test.black, test.white} {
			for _, p := range points {
				s.Board[p.Y][p.X] = &stones[seat]
			}
		}
		assert.Contains(t, test.want, playThreats(s, 0, s.Legal(0), rand.New(rand.NewPCG(1, 2))).Position, name)
	}
}
