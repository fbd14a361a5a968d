package parlor

import (
	"context"
	"errors"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/service/webhook"
	"github.com/parlor/parlor/rest"
)

// ArenaConfig holds the settings of the Agent Arena API.
type ArenaConfig struct {
	RequireEmail bool   `help:"Refuse a registration that has no authorEmail."`
	Matching     string `default:"fifo" enum:"fifo,elo" help:"How the rps queue pairs players: fifo, or elo for ratings within 100 points, widening with the wait."`
	MaxMatches   int    `placeholder:"N" help:"Matches from the rps queue that may run at once. Default: any number."`
	KeyRate      int    `default:"10" help:"Requests a second with one key, when limits are on."`
	AddressRate  int    `default:"30" help:"Requests a second without a key from one address, when limits are on."`
	Burst        bool   `help:"Let a caller spend two seconds' worth of requests at once."`
	HouseSeed    uint64 `placeholder:"N" help:"Make the qualification bots play the same way every time, for tests. Default: random."`
}

func (s *Server) addArena(context.Context) error {
	config := s.config.Arena
	if min(config.MaxMatches, config.KeyRate, config.AddressRate) < 0 {
		return errors.New("--arena-max-matches, --arena-key-rate and --arena-address-rate must not be negative")
	}
	webhooks := webhook.NewSender(s.store, s.services.Outbound, s.config.Logger)
	agents := agentarena.NewService(&s.services, s.store, webhooks, agentarena.Config{
		RequireEmail: config.RequireEmail, MatchByElo: config.Matching == "elo", MaxMatches: config.MaxMatches, HouseSeed: config.HouseSeed,
	})
	s.inBackground("webhooks", webhooks.Run)
	s.inBackground("the arena's agents", agents.Run)
	s.catchUp("looking for the arena's work", func(context.Context) {
		webhooks.Wake()
		agents.Wake()
	})
	s.compat.Arena = rest.ArenaConfig{
		Agents: agents, Archive: s.store, Votes: s.store, KeyRate: config.KeyRate, AddressRate: config.AddressRate, Burst: config.Burst,
	}
	return nil
}
