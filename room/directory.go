package room

import (
	"cmp"
	"iter"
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
	byID     map[string]*room
	byPlayer map[string]map[string]*room
}

func newDirectory() directory {
	return directory{
		claimed: make(map[string]bool), made: make(map[string]int),
		byID: make(map[string]*room), byPlayer: make(map[string]map[string]*room),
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
func (d *directory) add(r *room, players []Seat) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.byID[r.creation.ID] = r
	for _, player := range players {
		if d.byPlayer[player.PlayerID] == nil {
			d.byPlayer[player.PlayerID] = make(map[string]*room)
		}
		d.byPlayer[player.PlayerID][r.creation.ID] = r
	}
}

// remove undoes claim and add. Only the room's goroutine calls it.
func (d *directory) remove(r *room) {
	d.mu.Lock()
	defer d.mu.Unlock()
	id, maker := r.creation.ID, r.creation.CreatedBy
	delete(d.claimed, id)
	delete(d.byID, id)
	if d.made[maker]--; d.made[maker] == 0 {
		delete(d.made, maker)
	}
	for _, player := range r.feed.players {
		if delete(d.byPlayer[player.PlayerID], id); len(d.byPlayer[player.PlayerID]) == 0 {
			delete(d.byPlayer, player.PlayerID)
		}
	}
}

func (d *directory) room(id string) *room {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.byID[id]
}

func (d *directory) count() int {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return len(d.byID)
}

func (d *directory) all() []*Feed {
	d.mu.RLock()
	feeds := feedsOf(maps.Values(d.byID))
	d.mu.RUnlock()
	return oldestFirst(feeds)
}

func (d *directory) of(playerID string) []*Feed {
	d.mu.RLock()
	feeds := feedsOf(maps.Values(d.byPlayer[playerID]))
	d.mu.RUnlock()
	return oldestFirst(feeds)
}

func feedsOf(rooms iter.Seq[*room]) (feeds []*Feed) {
	for r := range rooms {
		feeds = append(feeds, r.feed)
	}
	return feeds
}

func oldestFirst(feeds []*Feed) []*Feed {
	slices.SortFunc(feeds, func(a, b *Feed) int {
		return cmp.Or(a.header.CreatedAt.Compare(b.header.CreatedAt.Time), cmp.Compare(a.header.ID, b.header.ID))
	})
	return feeds
}
