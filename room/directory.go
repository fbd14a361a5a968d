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
	byID     map[string]*place
	byPlayer map[string]map[string]*place
}

func newDirectory() directory {
	return directory{
		claimed: make(map[string]bool), made: make(map[string]int),
		byID: make(map[string]*place), byPlayer: make(map[string]map[string]*place),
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
func (d *directory) add(p *place, players []Seat) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if p.delisted {
		return
	}
	d.byID[p.creation.ID] = p
	for _, player := range players {
		if d.byPlayer[player.PlayerID] == nil {
			d.byPlayer[player.PlayerID] = make(map[string]*place)
		}
		d.byPlayer[player.PlayerID][p.creation.ID] = p
	}
}

// remove undoes claim and add. It is final, and reports whether this call did it.
func (d *directory) remove(p *place) bool {
	players := p.feed.Players()
	d.mu.Lock()
	defer d.mu.Unlock()
	if p.delisted {
		return false
	}
	p.delisted = true
	id, maker := p.creation.ID, p.creation.CreatedBy
	delete(d.claimed, id)
	delete(d.byID, id)
	if d.made[maker]--; d.made[maker] == 0 {
		delete(d.made, maker)
	}
	for _, player := range players {
		if delete(d.byPlayer[player.PlayerID], id); len(d.byPlayer[player.PlayerID]) == 0 {
			delete(d.byPlayer, player.PlayerID)
		}
	}
	return true
}

func (d *directory) find(id string) *place {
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
func (d *directory) all() []*place {
	d.mu.RLock()
	places := slices.Collect(maps.Values(d.byID))
	d.mu.RUnlock()
	return oldestFirst(places)
}

func (d *directory) of(playerID string) []*place {
	d.mu.RLock()
	places := slices.Collect(maps.Values(d.byPlayer[playerID]))
	d.mu.RUnlock()
	return oldestFirst(places)
}

func oldestFirst(places []*place) []*place {
	slices.SortFunc(places, func(a, b *place) int {
		return cmp.Or(a.creation.CreatedAt.Compare(b.creation.CreatedAt.Time), cmp.Compare(a.creation.ID, b.creation.ID))
	})
	return places
}

func feedsOf(places []*place) []*Feed {
	feeds := make([]*Feed, len(places))
	for i, p := range places {
		feeds[i] = p.feed
	}
	return feeds
}
