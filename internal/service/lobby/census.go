package lobby

import (
	"context"
	"time"

	"github.com/parlor/parlor/internal/cluster/pubsub"
	"github.com/parlor/parlor/internal/cluster/sighting"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/room"
)

type poll struct{ RoomID, ViewerID string }

func spectatorsSubject(roomID string) string { return "spectators " + roomID }

// Share has the attendance count viewers on every node of a cluster. Call it before any request.
func (a *Attendance) Share(hub *room.Hub, bus pubsub.Bus, board *sighting.Board) {
	a.tell = pubsub.Tell(bus, "viewer", func(p poll) { a.watch(p.RoomID, p.ViewerID) })
	a.board = board
	board.Add(func(time.Time) (watched []sighting.Sighting) {
		for feed := range hub.List(context.Background(), roomlog.Filter{Here: true}) {
			if count := feed.Spectators(); count > 0 {
				watched = append(watched, sighting.Sighting{Subject: spectatorsSubject(feed.Header().ID), Connections: count})
			}
		}
		return watched
	})
}

func (a *Attendance) spectatorsElsewhere(roomID string) int {
	if a.board == nil {
		return 0
	}
	return a.board.Elsewhere(spectatorsSubject(roomID)).Connections
}
