package holdem

import (
	"math/rand/v2"

	"github.com/parlor/parlor/engine/internal/cards"
)

// knowledge is what the strategy reads from the two views.
type knowledge struct {
	seatView
	Community []cards.Card `json:"community"`
	BigBlind  int          `json:"bigBlind"`
}

// playSteadily bets in proportion to the strength of its cards. It exists because a
// uniform choice among the legal actions goes all in one time in four, which ends a
// match in a few hands.
func playSteadily(k knowledge, _ int, legal []action, random *rand.Rand) action {
	folding, staying, raises := legal[0], legal[1], legal[2:]
	// The edge is how far the seat's own cards improve on the board.
	edge := int(evaluate(k.Hand, k.Community).category() - evaluate(k.Community).category())
	if len(k.Community) == 0 && min(k.Hand[0].Rank(), k.Hand[1].Rank()) >= 10 {
		edge++
	}
	// The random part of the budget produces some bluffs and loose calls.
	budget := k.BigBlind * (4*edge*edge + random.IntN(4))
	switch {
	case len(raises) > 0 && edge >= int(straight) && random.IntN(4) == 0:
		return raises[len(raises)-1]
	case len(raises) > 0 && *raises[0].Amount < budget && random.IntN(2) == 0:
		return raises[0]
	case k.ToCall <= budget || edge >= int(threeOfAKind):
		return staying
	default:
		return folding
	}
}
