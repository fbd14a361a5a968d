package holdem

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/duel"
)

// byStrength makes an opponent from a rule, which gets the category by which the seat's
// cards improve on the board. Two high cards count as a pair before the flop.
func byStrength(rule func(edge int, k knowledge, legal []action) action) engine.Strategy {
	return engine.NewStrategy(func(k knowledge, _ int, legal []action, _ *rand.Rand) action {
		edge := int(evaluate(k.Hand, k.Community).category() - evaluate(k.Community).category())
		if len(k.Community) == 0 && min(k.Hand[0].Rank(), k.Hand[1].Rank()) >= 10 {
			edge++
		}
		return rule(edge, k, legal)
	})
}

func TestStrategyBeatsSimplePlayers(t *testing.T) {
	minRaise := func(legal []action) action { return legal[min(2, len(legal)-1)] }
	for name, opponent := range map[string]engine.Strategy{
		"random": engine.Random,
		"caller": byStrength(func(_ int, _ knowledge, legal []action) action { return legal[1] }),
		"raiser": byStrength(func(_ int, _ knowledge, legal []action) action { return minRaise(legal) }),
		"tight": byStrength(func(edge int, k knowledge, legal []action) action {
			switch {
			case edge > 0:
				return minRaise(legal)
			case k.ToCall == 0:
				return legal[1]
			}
			return legal[0]
		}),
		"by hand strength": byStrength(func(edge int, k knowledge, legal []action) action {
			switch {
			case edge > 1:
				return legal[len(legal)-1]
			case edge == 1 && k.ToCall == 0:
				return minRaise(legal)
			case edge == 1 || k.ToCall <= 2*k.BigBlind:
				return legal[1]
			}
			return legal[0]
		}),
	} {
		t.Run(name, func(t *testing.T) {
			record := duel.Play(t, Game, opponent, 30)
			assert.Greater(t, record.Wins, record.Losses)
		})
	}
}
