package player

import (
	"maps"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/cluster/sighting"
)

const (
	// presenceMemory is how long a player who has gone is remembered.
	presenceMemory = sighting.Memory
	// justSeen is the age of a sighting that the other nodes cannot improve on, since they
	// report once a second.
	justSeen = time.Second
)

// Presence knows who is connected, and when the others last called. The zero
// value is ready to use. It is safe for concurrent use.
type Presence struct {
	// board is nil on a single server.
	board *sighting.Board

	mu      sync.Mutex
	players map[string]presence
	sweptAt time.Time
}

type presence struct {
	connections int
	// seenAt is the last sighting that this node knows of, on any node. seenHereAt is its own.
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
	seen.seenAt = seen.seenHereAt
	p.record(playerID, seen)
}

// record stores a player, and now and then forgets those who left long ago. The caller
// holds the lock.
func (p *Presence) record(playerID string, seen presence) {
	if p.players == nil {
		p.players = make(map[string]presence)
	}
	p.players[playerID] = seen
	if now := seen.seenAt; now.Sub(p.sweptAt) > presenceMemory {
		p.sweptAt = now
		maps.DeleteFunc(p.players, func(_ string, seen presence) bool {
			return seen.connections == 0 && now.Sub(seen.seenAt) > presenceMemory
		})
	}
}

func playerSubject(playerID string) string { return "player " + playerID }

// Share has players count as seen on whichever node of a cluster they call. Call it before
// any request.
func (p *Presence) Share(board *sighting.Board) {
	p.board = board
	board.Add(p.seenHere)
}

func (p *Presence) seenHere(since time.Time) (sightings []sighting.Sighting) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for id, seen := range p.players {
		if seen.connections > 0 || seen.seenHereAt.After(since) {
			sightings = append(sightings, sighting.Sighting{Subject: playerSubject(id), Connections: seen.connections, At: seen.seenHereAt})
		}
	}
	return sightings
}

// LastSeen returns when the player was last seen, which is the present if they are connected.
// It returns the zero time for a player who is not remembered. In a cluster it may read the
// database, and a sighting on another node may be a second late.
func (p *Presence) LastSeen(playerID string) time.Time { return p.lastSeen(playerID, justSeen) }

// SeenWithin reports whether the player was seen that recently. Unlike [Presence.LastSeen],
// it reads the database only if this node does not know that they were.
func (p *Presence) SeenWithin(playerID string, age time.Duration) bool {
	return time.Since(p.lastSeen(playerID, age)) < age
}

// lastSeen asks the other nodes unless this one knows of a sighting that is recent enough.
func (p *Presence) lastSeen(playerID string, recentEnough time.Duration) time.Time {
	known := p.knownSighting(playerID)
	if p.board == nil || time.Since(known) < recentEnough {
		return known
	}
	elsewhere := p.board.Elsewhere(playerSubject(playerID)).At
	if !elsewhere.After(known) {
		return known
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	seen := p.players[playerID]
	if elsewhere.After(seen.seenAt) {
		seen.seenAt = elsewhere
		p.record(playerID, seen)
	}
	return seen.seenAt
}

func (p *Presence) knownSighting(playerID string) time.Time {
	p.mu.Lock()
	defer p.mu.Unlock()
	seen := p.players[playerID]
	if seen.connections > 0 {
		return time.Now()
	}
	return seen.seenAt
}
