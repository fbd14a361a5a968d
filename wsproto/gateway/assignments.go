package gateway

import (
	"maps"
	"sync"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// interest says which of its player's new rooms a socket is told about.
type interest int

const (
	queueRooms interest = iota // rooms from the queue, once the socket has sent queue
	allRooms                   // every room, once the socket has sent hello
)

// assignments sends a room_assigned frame to a player's sockets when the player is
// seated in a room.
type assignments struct {
	mu    sync.Mutex
	conns map[string]map[*conn]interest // by player
}

// listen and forget are called only by the socket's reader.
func (a *assignments) listen(c *conn, wanted interest) {
	if c.stopAttending == nil {
		// This comes first, so that the rooms which the player has already are not taken for new.
		ctx, cancel := hubContext()
		defer cancel()
		c.stopAttending = c.gateway.services.Hub.Attend(ctx, c.playerID)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	id := c.playerID
	if a.conns[id] == nil {
		a.conns[id] = make(map[*conn]interest)
	}
	a.conns[id][c] = max(a.conns[id][c], wanted)
}

func (a *assignments) forget(c *conn) {
	if c.stopAttending != nil {
		c.stopAttending()
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	id := c.playerID
	delete(a.conns[id], c)
	if len(a.conns[id]) == 0 {
		delete(a.conns, id)
	}
}

func (a *assignments) listening(playerID string) map[*conn]interest {
	a.mu.Lock()
	defer a.mu.Unlock()
	return maps.Clone(a.conns[playerID])
}

func (a *assignments) observe(change room.Change) {
	header := change.Feed.Header()
	for _, player := range change.Newcomers {
		for c, wanted := range a.listening(player.PlayerID) {
			if wanted == allRooms || header.Source == wsproto.SourceQueue {
				c.assign(wsproto.RoomAssigned{
					Type: wsproto.TypeRoomAssigned, RoomID: header.ID, GameID: header.GameID,
					Source: header.Source, Options: header.Options, CreatedBy: header.CreatedBy,
				})
			}
		}
	}
}

// assign sends a room_assigned frame, now or when the socket stops holding them. It
// never waits, because its caller may be a room, or the socket's own hello.
func (c *conn) assign(frame wsproto.RoomAssigned) {
	c.mu.Lock()
	held := c.heldAssignments != nil
	if held {
		c.heldAssignments = append(c.heldAssignments, frame)
	}
	c.mu.Unlock()
	if !held {
		c.send(frame)
	}
}

// holdAssignments keeps room_assigned frames back until release is called, so that
// they follow the welcome or queued frame that the socket is preparing.
func (c *conn) holdAssignments() (release func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.heldAssignments = []wsproto.RoomAssigned{}
	return c.releaseAssignments
}

func (c *conn) releaseAssignments() {
	c.mu.Lock()
	held := c.heldAssignments
	c.heldAssignments = nil
	c.mu.Unlock()
	for _, frame := range held {
		c.send(frame)
	}
}
