package room

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// This file lists and counts live rooms. A single server holds them all, and answers from
// memory. A node of a cluster asks the database, and reads only the rooms that it returns.

// countPatience bounds a count for a caller that gives no context.
const countPatience = 2 * time.Second

// Live returns the unfinished rooms, oldest first.
//
// In a cluster it reads every room of the other nodes, which is costly. Their feeds may
// fall behind afterwards: see [Hub.CatchUp].
func (h *Hub) Live() []*Feed {
	feeds := slices.Collect(h.List(h.lifetime, roomlog.Filter{Order: roomlog.Newest}))
	slices.Reverse(feeds)
	return feeds
}

// LiveCount is the number of unfinished rooms. In a cluster with thousands, it may be
// some seconds old.
func (h *Hub) LiveCount() int {
	if !h.hasOtherNodes() {
		return h.directory.count()
	}
	ctx, cancel := context.WithTimeout(h.lifetime, countPatience)
	defer cancel()
	count, _ := h.Count(ctx, roomlog.Filter{}) // with an error it counts what this node holds
	return count
}

// RoomsOf returns the unfinished rooms in which the player has a seat or an
// invitation, oldest first and up to date. If the log of a cluster cannot be read,
// it returns what this node knows.
func (h *Hub) RoomsOf(ctx context.Context, playerID string) []*Feed {
	if h.hasOtherNodes() && playerID != "" {
		_ = h.syncPlayer(ctx, playerID)
	}
	return feedsOf(oldestFirst(h.directory.of(playerID)))
}

// List yields the unfinished rooms that a filter picks. In a cluster each is brought up to
// date as it is reached, so a caller that stops early pays for no more. If the log cannot
// be read, it yields what this node knows.
func (h *Hub) List(ctx context.Context, filter roomlog.Filter) iter.Seq[*Feed] {
	if h.needsLog(filter) {
		leases, err := h.config.Peers.List(ctx, filter)
		if err == nil {
			return h.loadEach(ctx, leases)
		}
	}
	rooms := h.pick(ctx, filter)
	sortRooms(rooms, filter.Order)
	rooms = rooms[min(filter.Offset, len(rooms)):]
	return func(yield func(*Feed) bool) {
		for _, picked := range rooms[:countUpTo(filter.Limit, len(rooms))] {
			if !yield(picked.feed) {
				return
			}
		}
	}
}

// Count counts the unfinished rooms that a filter picks, and ignores its offset. With a
// limit it counts no further than that, and is exact. Without one, a count of thousands in
// a cluster may be some seconds old. With an error, it counts what this node knows.
func (h *Hub) Count(ctx context.Context, filter roomlog.Filter) (count int, err error) {
	if h.needsLog(filter) {
		count, err = h.config.Peers.Count(ctx, filter)
		if err == nil {
			return count, nil
		}
	}
	return countUpTo(filter.Limit, len(h.pick(ctx, filter))), err
}

func countUpTo(limit, count int) int { return min(cmp.Or(limit, count), count) }

// needsLog reports whether the database must apply a filter. One player's rooms are few
// enough to be read, and filtered in memory.
func (h *Hub) needsLog(filter roomlog.Filter) bool {
	return h.hasOtherNodes() && !filter.Here && filter.PlayerID == ""
}

// loadEach leaves out the rooms that have ended since they were listed.
func (h *Hub) loadEach(ctx context.Context, leases []roomlog.Lease) iter.Seq[*Feed] {
	return func(yield func(*Feed) bool) {
		var err error
		for _, lease := range leases {
			e := h.directory.find(lease.RoomID)
			if err == nil { // after a failure, each of the others would wait just as long to fail
				e, err = h.load(ctx, lease)
			}
			if e != nil && e.feed.Status() != wsproto.StatusFinished && !yield(e.feed) {
				return
			}
		}
	}
}

// pickedRoom keeps the status that a room had when it was picked, so that the order does
// not change during a sort.
type pickedRoom struct {
	feed    *Feed
	waiting bool
}

// pick applies a filter to the rooms in memory.
func (h *Hub) pick(ctx context.Context, filter roomlog.Filter) (rooms []pickedRoom) {
	var feeds []*Feed
	if filter.PlayerID != "" {
		feeds = h.RoomsOf(ctx, filter.PlayerID)
	} else {
		feeds = feedsOf(h.directory.all())
	}
	for _, feed := range feeds {
		if !feed.header.passes(&filter) {
			continue
		}
		status := feed.Status()
		hasStatus := status != wsproto.StatusFinished && cmp.Or(filter.Status, status) == status
		if hasStatus && (filter.MinPlayers == 0 || len(feed.Players()) >= filter.MinPlayers) {
			rooms = append(rooms, pickedRoom{feed, status == wsproto.StatusWaiting})
		}
	}
	return rooms
}

func (h *Header) passes(filter *roomlog.Filter) bool {
	return cmp.Or(filter.GameID, h.GameID) == h.GameID &&
		cmp.Or(filter.Source, h.Source) == h.Source &&
		(filter.NotSource == "" || filter.NotSource != h.Source) &&
		(!filter.Public || !h.unlisted())
}

func sortRooms(rooms []pickedRoom, order roomlog.Order) {
	if order == roomlog.Unordered {
		return
	}
	slices.SortFunc(rooms, func(a, b pickedRoom) int {
		first, second := &a.feed.header, &b.feed.header
		switch {
		case order == roomlog.Newest:
		case a.waiting && !b.waiting:
			return 1
		case b.waiting && !a.waiting:
			return -1
		case a.waiting && order == roomlog.Scheduled:
			return cmp.Or(first.startsAt().Compare(second.startsAt()), compareAge(second, first))
		}
		return compareAge(second, first)
	})
}

func compareAge(a, b *Header) int {
	return cmp.Or(a.CreatedAt.Compare(b.CreatedAt.Time), cmp.Compare(a.ID, b.ID))
}

func oldestFirst(entries []*entry) []*entry {
	slices.SortFunc(entries, func(a, b *entry) int { return compareAge(&a.creation.Header, &b.creation.Header) })
	return entries
}

func feedsOf(entries []*entry) []*Feed {
	feeds := make([]*Feed, len(entries))
	for i, e := range entries {
		feeds[i] = e.feed
	}
	return feeds
}
