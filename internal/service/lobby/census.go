package lobby

import (
	"context"
	"time"

	"github.com/parlor/parlor/internal/cluster/pubsub"
	"github.com/parlor/parlor/room"
)

// censusTTL is how long a node's count of its spectators is valid if no newer one arrives.
const censusTTL = 3 * time.Second

type poll struct{ RoomID, ViewerID string }

// census is one node's spectators on sockets, by room.
type census struct {
	Node       string
	Spectators map[string]int
	heardAt    time.Time
}

// Share has the attendance count viewers on every node of a cluster. Call it
// before any request, and then call what it returns about once a second.
func (a *Attendance) Share(hub *room.Hub, cluster Cluster) (report func(context.Context)) {
	a.tell = pubsub.Tell(cluster, "viewer", func(p poll) { a.watch(p.RoomID, p.ViewerID) })
	tell := pubsub.Tell(cluster, "census", func(c census) {
		c.heardAt = time.Now()
		a.elsewhere.Store(c.Node, c)
	})
	return func(context.Context) {
		here := census{Node: cluster.Node(), Spectators: make(map[string]int)}
		for _, feed := range hub.Live() {
			if count := feed.Spectators(); count > 0 {
				here.Spectators[feed.Header().ID] = count
			}
		}
		tell(here)
	}
}

func (a *Attendance) spectatorsElsewhere(roomID string) (count int) {
	for node, value := range a.elsewhere.Range {
		if c := value.(census); time.Since(c.heardAt) < censusTTL {
			count += c.Spectators[roomID]
		} else {
			a.elsewhere.Delete(node)
		}
	}
	return count
}
