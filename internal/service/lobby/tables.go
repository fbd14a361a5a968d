package lobby

import (
	"context"
	"time"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// idleAfter is how long a match may go without an event and still count as moving.
	idleAfter = 20 * time.Second
	// maxExamined bounds the search for moving matches, which runs twice a second while
	// anybody watches the lobby.
	maxExamined = 200
)

// Tables are matches in play, divided by whether a spectator would see anything happen.
type Tables struct {
	// Moving has exhibitions last. Otherwise both lists have the newest first.
	Moving []wsproto.RoomState `json:"moving"`
	Idle   []wsproto.RoomState `json:"idle"`
}

// Tables returns up to query.Limit matches in all, and prefers those that are moving.
// It ignores the query's offset.
func (l *Lobby) Tables(ctx context.Context, query history.Query) Tables {
	contests := filterOf(query, wsproto.StatusActive, roomlog.Newest)
	exhibitions := contests
	contests.NotSource, contests.Limit = wsproto.SourceDemo, maxExamined
	exhibitions.Source = wsproto.SourceDemo

	tables := Tables{Moving: []wsproto.RoomState{}, Idle: []wsproto.RoomState{}}
	for _, filter := range []roomlog.Filter{contests, exhibitions} {
		if len(tables.Moving) < query.Limit {
			l.examine(ctx, filter, &tables, query.Limit)
		}
	}
	tables.Idle = tables.Idle[:min(len(tables.Idle), query.Limit-len(tables.Moving))]
	return tables
}

// examine adds matches to the tables until enough are moving. It stops as soon as it can,
// because in a cluster each match may cost a read of the database.
func (l *Lobby) examine(ctx context.Context, filter roomlog.Filter, tables *Tables, enough int) {
	for feed := range l.hub.List(ctx, filter) {
		state := feed.State()
		if isMoving(feed, state.Sequence) {
			tables.Moving = append(tables.Moving, state)
		} else {
			tables.Idle = append(tables.Idle, state)
		}
		if len(tables.Moving) == enough {
			return
		}
	}
}

// isMoving reports whether the event with that sequence is recent.
func isMoving(feed *room.Feed, sequence int) bool {
	events, err := feed.Events(room.Spectator, sequence-1)
	if err != nil {
		return false // the room has gone back to an earlier event, after a failover
	}
	for event := range events {
		return time.Since(event.At.Time) < idleAfter
	}
	return false
}
