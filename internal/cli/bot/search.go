package bot

import (
	"context"
	"encoding/json"
	"math/rand/v2"

	"github.com/parlor/parlor/wsproto/client"
)

// Search chooses an action for the turn that a seat is being asked about, by searching the
// match. It may return an action along with an error.
type Search func(ctx context.Context, random *rand.Rand) (json.RawMessage, error)

// OfferSearch gives the seat a way to search its match. Only the bot strong takes it, and
// only in a game that has no strategy.
func (s *Seat) OfferSearch(search Search) {
	if p, ok := s.player.(*searchPlayer); ok {
		p.search = search
	}
}

// searchBot is the bot strong in a game that has no strategy.
type searchBot struct{ runner *Runner }

func (b searchBot) sit(_ int, random *rand.Rand) player {
	return &searchPlayer{randomPlayer: randomPlayer{random: random}, runner: b.runner}
}

func (searchBot) close() {}

// searchPlayer falls back on playing at random.
type searchPlayer struct {
	randomPlayer
	runner *Runner
	search Search
}

func (p *searchPlayer) choose(ctx context.Context, turn client.Turn) (Move, error) {
	if len(turn.LegalActions) == 0 {
		return Move{}, nil
	}
	action, err := p.search(ctx, p.random)
	switch {
	case ctx.Err() != nil:
		return Move{}, context.Cause(ctx)
	case action == nil:
		p.runner.warnOnce("plays at random where it cannot search: %v", err)
		return p.randomPlayer.choose(ctx, turn)
	case err != nil:
		p.runner.warnOnce("stops its search early where the game fails: %v", err)
	}
	return Move{Action: action}, nil
}
