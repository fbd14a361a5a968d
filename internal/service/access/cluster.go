package access

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/cluster/pubsub"
	"github.com/parlor/parlor/internal/service/player"
)

const recheckTimeout = 2 * time.Second

// Restrictions finds the players among some whose credentials have been voided at
// any time, or who allow only some addresses.
type Restrictions interface {
	RestrictedPlayers(ctx context.Context, ids []string) ([]player.Player, error)
}

// Share has a change to a player's access end their sessions on every node of a
// cluster. Call it before any request, and then call [Gate.Recheck] now and then.
func (g *Gate) Share(restrictions Restrictions, bus pubsub.Bus) {
	g.restrictions = restrictions
	g.announce = pubsub.Tell(bus, "access", func(playerID string) { g.recheck(context.Background(), []string{playerID}) })
}

// Recheck ends the sessions that another node has cause to end, in case its news was lost.
func (g *Gate) Recheck(ctx context.Context) {
	g.sessions.mu.Lock()
	ids := slices.Collect(maps.Keys(g.sessions.byPlayer))
	g.sessions.mu.Unlock()
	if len(ids) > 0 {
		g.recheck(ctx, ids)
	}
}

func (g *Gate) recheck(ctx context.Context, ids []string) {
	ctx, cancel := context.WithTimeout(ctx, recheckTimeout)
	defer cancel()
	players, _ := g.restrictions.RestrictedPlayers(ctx, ids) // the next call tries again
	for _, p := range players {
		g.endSessions(p.ID, func(s *session) error {
			if s.generation < p.Generation {
				return player.ErrRevoked
			}
			return checkAddr(p.AllowedIPs, s.addr)
		})
	}
}
