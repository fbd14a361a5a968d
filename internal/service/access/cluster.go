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

// Restrictions finds, among the given players, those whose sessions may have to end: their
// credentials have been revoked at some time, or they allow only some addresses.
type Restrictions interface {
	RestrictedPlayers(ctx context.Context, ids []string) ([]player.Player, error)
}

// Share makes a ban, a key rotation or a new allowlist end sessions on every node of a
// cluster. Call it before any request, and then call [Gate.Recheck] now and then.
func (g *Gate) Share(restrictions Restrictions, bus pubsub.Bus) {
	g.restrictions = restrictions
	g.announce = pubsub.Tell(bus, "access", func(playerID string) { g.recheck(context.Background(), []string{playerID}) })
}

// Recheck checks this node's sessions against the database, in case another node's
// announcement of a change was lost.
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
