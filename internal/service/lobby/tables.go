package lobby

import (
	"context"
	"slices"
	"time"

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
	active, _ := l.newestFirst(ctx, query)
	return l.pickTables(ctx, active, query.Limit)
}

func (l *Lobby) pickTables(ctx context.Context, active []*room.Feed, limit int) Tables {
	var contests, exhibitions []*room.Feed
	for _, feed := range active {
		if feed.Header().Source == wsproto.SourceDemo {
			exhibitions = append(exhibitions, feed)
		} else {
			contests = append(contests, feed)
		}
	}
	candidates := slices.Concat(contests[:min(len(contests), maxExamined)], exhibitions)

	tables := Tables{Moving: []wsproto.RoomState{}, Idle: []wsproto.RoomState{}}
	// In a cluster, catching up may read the database, so it is done a page at a time.
	for feeds := range slices.Chunk(candidates, max(limit, 1)) {
		if len(tables.Moving) >= limit {
			break
		}
		l.hub.CatchUp(ctx, feeds...)
		for _, feed := range feeds {
			state := feed.State()
			if isMoving(feed, state.Sequence) {
				tables.Moving = append(tables.Moving, state)
			} else {
				tables.Idle = append(tables.Idle, state)
			}
		}
	}
	tables.Moving = tables.Moving[:min(len(tables.Moving), limit)]
	tables.Idle = tables.Idle[:min(len(tables.Idle), limit-len(tables.Moving))]
	return tables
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
