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
	// seenAt is when any node of the cluster last saw the player; seenHereAt is when this one did.
	seenAt, seenHereAt time.Time
}

// Touch notes a request by the player.
func (p *Presence) Touch(playerID string) { p.update(playerID, 0) }

// Connect notes a socket or stream, until the returned function is called.
func (p *Presence) Connect(playerID string) (disconnect func()) {
	p.update(playerID, +1)
	return func() { p.update(playerID, -1) }
}

func (p *Presence) update(playerID string, connections int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	seen := p.players[playerID]
	seen.connections += connections
	seen.seenHereAt = time.Now()
	p.record(playerID, seen)
}

// SeenElsewhere notes players whom another node has just seen.
func (p *Presence) SeenElsewhere(playerIDs []string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, id := range playerIDs {
		p.record(id, p.players[id])
	}
}

// SeenHere lists the players who are connected to this node, or called it within that time.
func (p *Presence) SeenHere(within time.Duration) (playerIDs []string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for id, seen := range p.players {
		if seen.connections > 0 || time.Since(seen.seenHereAt) < within {
			playerIDs = append(playerIDs, id)
		}
	}
	return playerIDs
}

// record stores a player as seen just now, and now and then forgets those who left long
// ago. The caller holds the lock.
func (p *Presence) record(playerID string, seen presence) {
	now := time.Now()
	if p.players == nil {
		p.players = make(map[string]presence)
	}
	seen.seenAt = now
	p.players[playerID] = seen
	if now.Sub(p.sweptAt) > presenceMemory {
		p.sweptAt = now
		maps.DeleteFunc(p.players, func(_ string, seen presence) bool {
			return seen.connections == 0 && now.Sub(seen.seenAt) > presenceMemory
		})
	}
}

// LastSeen returns when the player was last seen, which is the present if they are connected.
// It returns the zero time for a player who is not remembered.
func (p *Presence) LastSeen(playerID string) time.Time {
	p.mu.Lock()
	defer p.mu.Unlock()
	seen := p.players[playerID]
	if seen.connections > 0 {
		return time.Now()
	}
	return seen.seenAt
}
