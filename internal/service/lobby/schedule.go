package lobby

import (
	"context"
	"time"

	"github.com/parlor/parlor/internal/roomlog"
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
	live, moreLive := l.pageOfRooms(ctx, filterOf(query, wsproto.StatusActive, roomlog.Newest), query)
	scheduled, moreScheduled := l.pageOfRooms(ctx, filterOf(query, wsproto.StatusWaiting, roomlog.Scheduled), query)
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

// filterOf picks the unfinished rooms that pass a query's filters. An empty status is any.
func filterOf(query history.Query, status wsproto.Status, order roomlog.Order) roomlog.Filter {
	return roomlog.Filter{GameID: query.GameID, PlayerID: query.PlayerID, Public: !query.IncludeUnlisted, Status: status, Order: order}
}

// pageOfRooms uses only the limit and the offset of the query.
func (l *Lobby) pageOfRooms(ctx context.Context, filter roomlog.Filter, page history.Query) (rooms []wsproto.RoomState, more bool) {
	filter.Offset, filter.Limit = page.Offset, page.Limit+1
	rooms = []wsproto.RoomState{}
	for feed := range l.hub.List(ctx, filter) {
		if len(rooms) == page.Limit {
			return rooms, true
		}
		rooms = append(rooms, feed.State())
	}
	return rooms, false
}
