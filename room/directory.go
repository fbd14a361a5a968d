package room

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"github.com/parlor/parlor/wsproto"
)

// directory finds the live rooms.
type directory struct {
	mu sync.RWMutex
	// claimed includes rooms whose first commit is under way; byID does not.
	claimed  map[string]bool
	made     map[string]int // by player
	byID     map[string]*entry
	byPlayer map[string]map[string]*entry
}

func newDirectory() directory {
	return directory{
		claimed: make(map[string]bool), made: make(map[string]int),
		byID: make(map[string]*entry), byPlayer: make(map[string]map[string]*entry),
	}
}

// claim reserves a room's id, and one of its maker's limit if that is not zero.
func (d *directory) claim(header Header, limit int) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.claimed[header.ID] {
		return errRoomExists(header.ID)
	}
	if limit > 0 && d.made[header.CreatedBy] >= limit {
		return wsproto.Errorf(wsproto.CodeRoomLimit, "you have made %d rooms that are not finished, which is the limit", limit)
	}
	d.claimed[header.ID] = true
	d.made[header.CreatedBy]++
	return nil
}

func errRoomExists(id string) error {
	return wsproto.Errorf(wsproto.CodeRoomExists, "room %s already exists", id)
}

// add lists a claimed room, under more of its players.
func (d *directory) add(e *entry, players []Seat) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if e.delisted {
		return
	}
	d.byID[e.creation.ID] = e
	for _, player := range players {
		if d.byPlayer[player.PlayerID] == nil {
			d.byPlayer[player.PlayerID] = make(map[string]*entry)
		}
		d.byPlayer[player.PlayerID][e.creation.ID] = e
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
	id, maker := e.creation.ID, e.creation.CreatedBy
	delete(d.claimed, id)
	delete(d.byID, id)
	d.made[maker]--
	if d.made[maker] == 0 {
		delete(d.made, maker)
	}
	for _, player := range players {
		delete(d.byPlayer[player.PlayerID], id)
		if len(d.byPlayer[player.PlayerID]) == 0 {
			delete(d.byPlayer, player.PlayerID)
		}
	}
	return true
}

func (d *directory) find(id string) *entry {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.byID[id]
}

func (d *directory) count() int {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return len(d.byID)
}

// all and of return the oldest first.
func (d *directory) all() []*entry {
	d.mu.RLock()
	entries := slices.Collect(maps.Values(d.byID))
	d.mu.RUnlock()
	return oldestFirst(entries)
}

func (d *directory) of(playerID string) []*entry {
	d.mu.RLock()
	entries := slices.Collect(maps.Values(d.byPlayer[playerID]))
	d.mu.RUnlock()
	return oldestFirst(entries)
}

func oldestFirst(entries []*entry) []*entry {
	slices.SortFunc(entries, func(a, b *entry) int {
		return cmp.Or(a.creation.CreatedAt.Compare(b.creation.CreatedAt.Time), cmp.Compare(a.creation.ID, b.creation.ID))
	})
	return entries
}

func feedsOf(entries []*entry) []*Feed {
	feeds := make([]*Feed, len(entries))
	for i, e := range entries {
		feeds[i] = e.feed
	}
	return feeds
}
