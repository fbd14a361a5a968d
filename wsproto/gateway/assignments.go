package gateway

import (
	"maps"
	"sync"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// interest is which of its player's new rooms a socket is told of.
type interest int

const (
	queueRooms interest = iota // it has queued
	allRooms                   // it has said hello
)

// assignments sends room_assigned.
type assignments struct {
	mu    sync.Mutex
	conns map[string]map[*conn]interest // by player
}

func (a *assignments) listen(c *conn, wanted interest) {
	a.mu.Lock()
	defer a.mu.Unlock()
	id := c.playerID
	if a.conns[id] == nil {
		a.conns[id] = make(map[*conn]interest)
	}
	a.conns[id][c] = max(a.conns[id][c], wanted)
}

func (a *assignments) forget(c *conn) {
	a.mu.Lock()
	defer a.mu.Unlock()
	id := c.playerID
	if delete(a.conns[id], c); len(a.conns[id]) == 0 {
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
				c.announcing.Lock()
				c.send(wsproto.RoomAssigned{
					Type: wsproto.TypeRoomAssigned, RoomID: header.ID, GameID: header.GameID,
					Source: header.Source, Options: header.Options, CreatedBy: header.CreatedBy,
				})
				c.announcing.Unlock()
			}
		}
	}
}
