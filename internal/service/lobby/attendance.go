package lobby

import (
	"maps"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/cluster/sighting"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// PlayerTTL is how long a player with no socket counts as connected after a request.
	PlayerTTL = 30 * time.Second
	// viewerTTL is the same for a viewer who polls.
	viewerTTL = 10 * time.Second

	// Anybody can make up viewer ids, so those beyond these bounds go uncounted.
	maxViewersPerRoom = 10_000
	maxViewers        = 100_000
)

// Attendance knows who is at a room, to play or to watch. It is safe for
// concurrent use.
type Attendance struct {
	presence *player.Presence
	// tell passes a viewer's poll on to the other nodes of a cluster.
	tell func(poll)
	// board has the spectators on other nodes. It is nil on a single server.
	board *sighting.Board

	mu      sync.Mutex
	viewers map[string]map[string]time.Time // by room and viewer: the last poll
	total   int
	sweptAt time.Time
}

// NewAttendance returns an attendance with no viewers.
func NewAttendance(presence *player.Presence) *Attendance {
	return &Attendance{presence: presence, tell: func(poll) {}, viewers: make(map[string]map[string]time.Time)}
}

// Connection says whether the holder of a seat is there.
type Connection struct {
	Seat       int          `json:"seat"`
	PlayerID   string       `json:"playerId"`
	Connected  bool         `json:"connected"`
	LastSeenAt wsproto.Time `json:"lastSeenAt"`
}

// Connection reports on one seat. A house bot is always connected.
func (a *Attendance) Connection(p wsproto.Player) Connection {
	seen := time.Now()
	if !p.House {
		seen = a.presence.LastSeen(p.ID)
	}
	return Connection{Seat: p.Seat, PlayerID: p.ID, Connected: time.Since(seen) < PlayerTTL, LastSeenAt: wsproto.TimeOf(seen)}
}

// Watch notes a poll by a viewer who has no socket.
func (a *Attendance) Watch(roomID, viewerID string) {
	a.watch(roomID, viewerID)
	a.tell(poll{roomID, viewerID})
}

func (a *Attendance) watch(roomID, viewerID string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.sweep()
	viewers := a.viewers[roomID]
	if _, known := viewers[viewerID]; !known {
		if a.total >= maxViewers || len(viewers) >= maxViewersPerRoom {
			return
		}
		a.total++
	}
	if viewers == nil {
		viewers = make(map[string]time.Time)
		a.viewers[roomID] = viewers
	}
	viewers[viewerID] = time.Now()
}

// Viewers counts a room's spectators on sockets and those who poll.
func (a *Attendance) Viewers(feed *room.Feed) int {
	return feed.Spectators() + a.spectatorsElsewhere(feed.Header().ID) + a.Pollers(feed.Header().ID)
}

// Pollers counts only those who poll, which is all that a finished room has.
func (a *Attendance) Pollers(roomID string) int {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.sweep()
	a.expire(roomID)
	return len(a.viewers[roomID])
}

// sweep forgets, now and then, the viewers of rooms that nobody asks about.
func (a *Attendance) sweep() {
	if time.Since(a.sweptAt) < viewerTTL {
		return
	}
	a.sweptAt = time.Now()
	for roomID := range a.viewers {
		a.expire(roomID)
	}
}

func (a *Attendance) expire(roomID string) {
	viewers, cutoff := a.viewers[roomID], time.Now().Add(-viewerTTL)
	before := len(viewers)
	maps.DeleteFunc(viewers, func(_ string, polled time.Time) bool { return !polled.After(cutoff) })
	a.total -= before - len(viewers)
	if len(viewers) == 0 {
		delete(a.viewers, roomID)
	}
}
