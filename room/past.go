package room

import (
	"context"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
)

const (
	// pastRoomsKept covers about a second of results at the highest rate measured, and
	// far longer on a server with ordinary load.
	pastRoomsKept = 10_000
	// recentResult is the age up to which a result that was read from the archive is remembered.
	recentResult = time.Hour
)

// beyondTheEnd is in no live room's history.
var beyondTheEnd = position{sequence: math.MaxInt32}

// pastRooms remembers how much this node has shown of the rooms that most recently left its
// directory. If the log holds less than that of one, the database has gone back in time.
type pastRooms struct {
	// inDoubt asks the next Sync to compare them all with the log.
	inDoubt atomic.Bool

	mu   sync.Mutex
	byID *simplelru.LRU[string, pastRoom]
}

type pastRoom struct {
	// A league makes a lost room again under the same id, and createdAt tells the new room
	// from the old one.
	createdAt int64
	// shown is beyondTheEnd for a room that must never be live again.
	shown position
}

func (p pastRoom) contradicts(header Header, stored history) bool {
	return p.createdAt == header.CreatedAt.UnixMilli() && !p.shown.isIn(stored)
}

func newPastRooms() *pastRooms {
	byID, _ := simplelru.NewLRU[string, pastRoom](pastRoomsKept, nil) // it fails only for a size below 1
	return &pastRooms{byID: byID}
}

func (p *pastRooms) add(header Header, shown position) {
	p.mu.Lock()
	defer p.mu.Unlock()
	known, _ := p.byID.Peek(header.ID)
	if createdAt := header.CreatedAt.UnixMilli(); known.createdAt != createdAt || known.shown.sequence < shown.sequence {
		p.byID.Add(header.ID, pastRoom{createdAt, shown})
	}
}

// addArchived remembers a finished room that this node may never have held while it was
// live. Old matches are left out, or whoever reads the history would displace the recent ones.
func (p *pastRooms) addArchived(feed *Feed) {
	if time.Since(time.UnixMilli(feed.newest().at)) < recentResult {
		p.add(feed.header, beyondTheEnd)
	}
}

// find returns the zero value for a room that is not remembered.
func (p *pastRooms) find(roomID string) pastRoom {
	p.mu.Lock()
	defer p.mu.Unlock()
	past, _ := p.byID.Peek(roomID)
	return past
}

func (p *pastRooms) has(roomID string) bool { return p.find(roomID) != pastRoom{} }

func (p *pastRooms) ids() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.byID.Keys()
}

// checkPastRooms brings back into the directory each remembered room of which the log has
// less than was shown. Sync then has it aborted.
func (h *Hub) checkPastRooms(ctx context.Context) (err error) {
	inDoubt := h.past.inDoubt.Swap(false)
	if !inDoubt {
		return nil
	}
	defer func() {
		if err != nil {
			h.past.inDoubt.Store(true)
		}
	}()
	leases, err := h.config.Peers.Find(ctx, h.past.ids(), nil)
	if err != nil {
		return err
	}
	for _, lease := range leases {
		if lease.Sequence >= h.past.find(lease.RoomID).shown.sequence {
			continue
		}
		e, err := h.findOrDiscover(ctx, lease.RoomID)
		if isTransient(err) || ctx.Err() != nil {
			return err
		}
		if e != nil {
			e.replica.checkSoon() // one from the shelf still holds the lost events
		}
	}
	return nil
}
