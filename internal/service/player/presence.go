package player

import (
	"maps"
	"sync"
	"time"
)

// presenceMemory is how long a player who has gone is remembered.
const presenceMemory = time.Hour

// Presence knows who is connected, and when the others last called. The zero
// value is ready to use. It is safe for concurrent use.
type Presence struct {
	mu      sync.Mutex
	players map[string]presence
	sweptAt time.Time
}

type presence struct {
	connections int
	// seenAt is the last time anywhere, and hereAt the last on this node of a cluster.
	seenAt, hereAt time.Time
}

// Touch notes a request by the player.
func (p *Presence) Touch(playerID string) { p.update(playerID, 0) }

// Connect notes a socket or stream, until the returned function is called.
func (p *Presence) Connect(playerID string) (disconnect func()) {
	p.update(playerID, +1)
	return func() { p.update(playerID, -1) }
}

func (p *Presence) update(playerID string, connections int) {
	p.change(playerID, func(seen *presence) {
		seen.connections += connections
		seen.hereAt = seen.seenAt
	})
}

// SeenElsewhere notes players whom another node has just seen.
func (p *Presence) SeenElsewhere(playerIDs []string) {
	for _, id := range playerIDs {
		p.change(id, func(*presence) {})
	}
}

// SeenHere lists the players who are connected to this node, or called it within that time.
func (p *Presence) SeenHere(within time.Duration) (playerIDs []string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for id, seen := range p.players {
		if seen.connections > 0 || time.Since(seen.hereAt) < within {
			playerIDs = append(playerIDs, id)
		}
	}
	return playerIDs
}

func (p *Presence) change(playerID string, apply func(*presence)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if p.players == nil {
		p.players = make(map[string]presence)
	}
	seen := p.players[playerID]
	seen.seenAt = now
	apply(&seen)
	p.players[playerID] = seen
	if now.Sub(p.sweptAt) > presenceMemory {
		p.sweptAt = now
		maps.DeleteFunc(p.players, func(_ string, seen presence) bool {
			return seen.connections == 0 && now.Sub(seen.seenAt) > presenceMemory
		})
	}
}

// LastSeen is now for a connected player, and zero for one who has not been seen
// for long, or since the server started.
func (p *Presence) LastSeen(playerID string) time.Time {
	p.mu.Lock()
	defer p.mu.Unlock()
	seen := p.players[playerID]
	if seen.connections > 0 {
		return time.Now()
	}
	return seen.seenAt
}
