package lobby

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Schedule holds three lists of matches, each cut to the same page.
type Schedule struct {
	// Live has the newest first, Scheduled the soonest, and Recent the last to finish.
	Live      []wsproto.RoomState `json:"live"`
	Scheduled []wsproto.RoomState `json:"scheduled"`
	Recent    []history.Match     `json:"recent"`
	// More reports that at least one list has another page.
	More bool `json:"more"`
}

// Schedule returns what is being played, what is to come, and what has ended.
func (l *Lobby) Schedule(ctx context.Context, finished history.Store, query history.Query) (Schedule, error) {
	active, waiting := l.Unfinished(ctx, query)
	live, moreLive := l.pageOfRooms(ctx, active, query)
	scheduled, moreScheduled := l.pageOfRooms(ctx, waiting, query)
	recent, moreRecent, err := finished.Matches(ctx, query)
	return Schedule{live, scheduled, recent, moreLive || moreScheduled || moreRecent}, err
}

// StartOf is the time for which a room was booked, or else when it was made.
func StartOf(header room.Header) time.Time {
	if header.Options.ScheduledAt.IsZero() {
		return header.CreatedAt.Time
	}
	return header.Options.ScheduledAt.Time
}

// Unfinished returns the rooms that pass the query's filters: those being played,
// newest first, and those that are not yet, soonest first.
func (l *Lobby) Unfinished(ctx context.Context, query history.Query) (active, waiting []*room.Feed) {
	active, waiting = l.newestFirst(ctx, query)
	slices.SortStableFunc(waiting, func(a, b *room.Feed) int { return StartOf(a.Header()).Compare(StartOf(b.Header())) })
	return active, waiting
}

func (l *Lobby) newestFirst(ctx context.Context, query history.Query) (active, waiting []*room.Feed) {
	var feeds []*room.Feed
	if query.PlayerID != "" {
		feeds = l.hub.RoomsOf(ctx, query.PlayerID)
	} else {
		feeds = l.hub.Live()
	}
	for _, feed := range slices.Backward(feeds) {
		switch status := feed.Status(); {
		case cmp.Or(query.GameID, feed.Header().GameID) != feed.Header().GameID:
		case !query.IncludeUnlisted && history.IsUnlisted(feed.Header().Origin):
		case status == wsproto.StatusActive:
			active = append(active, feed)
		case status == wsproto.StatusWaiting:
			waiting = append(waiting, feed)
		}
	}
	return active, waiting
}

func (l *Lobby) pageOfRooms(ctx context.Context, feeds []*room.Feed, query history.Query) (rooms []wsproto.RoomState, more bool) {
	rest := feeds[min(query.Offset, len(feeds)):]
	rooms = make([]wsproto.RoomState, min(query.Limit, len(rest)))
	l.hub.CatchUp(ctx, rest[:len(rooms)]...)
	for i := range rooms {
		rooms[i] = rest[i].State()
	}
	return rooms, len(rest) > query.Limit
}
