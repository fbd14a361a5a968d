package room

import (
	"maps"
	"slices"
	"sync"
	"weak"

	"github.com/parlor/parlor/wsproto"
)

// directory finds the live rooms that this node runs, and its replicas of others.
type directory struct {
	mu sync.RWMutex
	// claimed includes rooms whose first commit is under way; byID does not.
	claimed  map[string]bool
	byID     map[string]*entry
	byPlayer map[string]map[string]*entry
	quota    quota
	// shelf has, by id, the replicas that nobody uses and that have yet to be freed.
	shelf map[string]weak.Pointer[entry]
}

func newDirectory() directory {
	return directory{
		claimed: make(map[string]bool), quota: make(quota), shelf: make(map[string]weak.Pointer[entry]),
		byID: make(map[string]*entry), byPlayer: make(map[string]map[string]*entry),
	}
}

// claim reserves a room's id, and counts the room against its creator.
func (d *directory) claim(header Header) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.claimed[header.ID] || d.shelf[header.ID].Value() != nil {
		return errRoomExists(header.ID)
	}
	d.claimed[header.ID] = true
	d.quota.commit(header.CreatedBy, header.ID)
	return nil
}

func errRoomExists(id string) error {
	return wsproto.Errorf(wsproto.CodeRoomExists, "room %s already exists", id)
}

// add lists a claimed room, by its id and under each of the given players.
func (d *directory) add(e *entry, players []Seat) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if e.belongsInDirectory() {
		d.list(e, players)
	}
}

// list needs the lock.
func (d *directory) list(e *entry, players []Seat) {
	d.byID[e.creation.ID] = e
	for _, player := range players {
		if d.byPlayer[player.PlayerID] == nil {
			d.byPlayer[player.PlayerID] = make(map[string]*entry)
		}
		d.byPlayer[player.PlayerID][e.creation.ID] = e
		if !player.Invited && !player.House {
			d.quota.commit(player.PlayerID, e.creation.ID)
		}
	}
}

// remove undoes claim and add. It is final, and reports whether this call did it.
func (d *directory) remove(e *entry) bool {
	players := e.feed.Players()
	d.mu.Lock()
	defer d.mu.Unlock()
	if e.delisted {
		return false
	}
	e.delisted = true
	delete(d.shelf, e.creation.ID)
	d.unlist(e, players)
	return true
}

// unlist needs the lock.
func (d *directory) unlist(e *entry, players []Seat) {
	id := e.creation.ID
	delete(d.claimed, id)
	delete(d.byID, id)
	d.quota.set(e.creation.CreatedBy, id, usage{})
	for _, player := range players {
		d.quota.set(player.PlayerID, id, usage{})
		delete(d.byPlayer[player.PlayerID], id)
		if len(d.byPlayer[player.PlayerID]) == 0 {
			delete(d.byPlayer, player.PlayerID)
		}
	}
}

func (d *directory) find(id string) *entry {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.byID[id]
}

// IsLive reports whether this node knows of an unfinished room with that id. It answers
// from memory. A request for any other room costs a read of the log.
func (h *Hub) IsLive(roomID string) bool { return h.directory.find(roomID) != nil }

// IsSeated reports whether this node knows of an unfinished room with that id in which the
// player has a seat or an invitation. Like [Hub.IsLive] it answers from memory, so it is
// cheap enough to ask before a rate limit.
func (h *Hub) IsSeated(roomID, playerID string) bool { return h.directory.seats(roomID, playerID) }

func (d *directory) seats(roomID, playerID string) bool {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.byPlayer[playerID][roomID] != nil
}

func (d *directory) count() int {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return len(d.byID)
}

// all returns every room, in no order.
func (d *directory) all() []*entry {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return slices.AppendSeq(make([]*entry, 0, len(d.byID)), maps.Values(d.byID))
}

// of returns the rooms in which a player has a seat or an invitation, in no order.
func (d *directory) of(playerID string) []*entry {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return slices.Collect(maps.Values(d.byPlayer[playerID]))
}
