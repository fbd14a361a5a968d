package room

import (
	"context"

	"github.com/parlor/parlor/wsproto"
)

// quota holds, by player and then by room id, the unfinished rooms that count towards
// [Limits].RoomsPerPlayer. An invitation counts only once it is accepted; otherwise one
// player could use up another's limit. The directory's lock guards the quota.
//
// In a cluster the database has the committed rooms, and only the pending ones here count.
type quota map[string]map[string]usage

// usage is why a room counts against a player. The zero value is not stored.
type usage struct {
	committed bool
	// pending counts the commands under way that would take or accept a seat.
	pending int
}

// check refuses one more room for a player who is at the limit.
func (q quota) check(playerID, roomID string, limit int) error {
	_, counted := q[playerID][roomID]
	if counted || len(q[playerID]) < limit {
		return nil
	}
	return errRoomLimit(limit)
}

func errRoomLimit(limit int) error {
	return wsproto.Errorf(wsproto.CodeRoomLimit, "you have made or joined %d rooms that are not finished, which is the limit", limit)
}

// pendingRooms returns a new set of the rooms for which the player has a command under way.
func (q quota) pendingRooms(playerID string) map[string]bool {
	rooms := make(map[string]bool)
	for roomID, u := range q[playerID] {
		if u.pending > 0 {
			rooms[roomID] = true
		}
	}
	return rooms
}

func (q quota) set(playerID, roomID string, u usage) {
	if u == (usage{}) {
		delete(q[playerID], roomID)
		if len(q[playerID]) == 0 {
			delete(q, playerID)
		}
		return
	}
	if q[playerID] == nil {
		q[playerID] = make(map[string]usage)
	}
	q[playerID][roomID] = u
}

func (q quota) commit(playerID, roomID string) {
	if playerID != "" {
		q.set(playerID, roomID, usage{committed: true, pending: q[playerID][roomID].pending})
	}
}

func (q quota) addPending(playerID, roomID string, delta int) {
	u := q[playerID][roomID]
	u.pending = max(0, u.pending+delta) // the room's end may have cleared it
	q.set(playerID, roomID, u)
}

// countAccepted counts a room against the players who accept an invitation in the
// given inputs. Only the feed's writer may call it.
func (d *directory) countAccepted(e *entry, inputs []input) {
	for _, in := range inputs {
		if in.kind != inputAccept && in.kind != inputReady {
			continue
		}
		if player := at(e.feed.players, in.seat); player.Invited {
			d.mu.Lock()
			if e.belongsInDirectory() {
				d.quota.commit(player.PlayerID, e.creation.ID)
			}
			d.mu.Unlock()
		}
	}
}

// takesSeat reports whether the command would take an open seat or accept an invitation.
func (c *Command) takesSeat(feed *Feed) bool {
	switch c.Verb {
	case Join:
		return feed.SeatOf(c.PlayerID) == Spectator
	case Accept, Ready:
		seat := feed.SeatOf(c.PlayerID)
		return seat != Spectator && feed.Players()[seat].Invited
	default:
		return false
	}
}

// reserveUntilReply is reserveRoom for a command. It returns the reply function that ends
// the reservation.
func (h *Hub) reserveUntilReply(ctx context.Context, c *Command, reply func(wsproto.Ack, error)) (func(wsproto.Ack, error), error) {
	release, err := h.reserveRoom(ctx, c.PlayerID, c.RoomID)
	if err != nil {
		return reply, err
	}
	return func(ack wsproto.Ack, err error) {
		release()
		reply(ack, err)
	}, nil
}

// reserveRoom counts a room against a player for as long as their request is under way,
// so that requests which are sent together cannot pass the limit together.
func (h *Hub) reserveRoom(ctx context.Context, playerID, roomID string) (release func(), err error) {
	d := &h.directory
	release = func() {
		d.mu.Lock()
		defer d.mu.Unlock()
		d.quota.addPending(playerID, roomID, -1)
	}
	var pending map[string]bool
	d.mu.Lock()
	mustAskLog := h.hasOtherNodes() && !d.quota[playerID][roomID].committed
	if mustAskLog {
		pending = d.quota.pendingRooms(playerID)
	} else {
		err = d.quota.check(playerID, roomID, h.RoomsPerPlayer())
	}
	if err == nil {
		d.quota.addPending(playerID, roomID, 1)
	}
	d.mu.Unlock()
	if !mustAskLog {
		return release, err
	}
	err = h.checkQuotaInLog(ctx, playerID, roomID, pending)
	if err != nil {
		release()
	}
	return release, err
}

// checkQuotaInLog is [quota.check] for a cluster. The pending rooms must have been listed
// before the call: one whose request ends meanwhile is then in the log, and is not missed.
func (h *Hub) checkQuotaInLog(ctx context.Context, playerID, roomID string, pending map[string]bool) error {
	stored, err := h.config.Peers.CountedRooms(ctx, []string{playerID})
	if err != nil {
		return err
	}
	others := pending
	delete(others, roomID)
	for _, id := range stored[playerID] {
		others[id] = true
	}
	if others[roomID] || len(others) < h.RoomsPerPlayer() {
		return nil
	}
	return errRoomLimit(h.RoomsPerPlayer())
}

// RoomsPerPlayer returns the limit of that name, with its default applied.
func (h *Hub) RoomsPerPlayer() int { return h.config.Limits.RoomsPerPlayer }

// RoomCount returns how many unfinished rooms count towards the player's limit. A single
// server answers from memory. A node of a cluster reads the log, and if it cannot, counts
// the rooms that it knows.
func (h *Hub) RoomCount(playerID string) int {
	ctx, cancel := context.WithTimeout(h.lifetime, countPatience)
	defer cancel()
	counts, _ := h.RoomCounts(ctx, []string{playerID})
	return counts[playerID]
}

// RoomCounts is [Hub.RoomCount] for several players, by id, at the cost of one. With an
// error, it counts the rooms that this node knows.
func (h *Hub) RoomCounts(ctx context.Context, playerIDs []string) (map[string]int, error) {
	d, counts := &h.directory, make(map[string]int, len(playerIDs))
	d.mu.RLock()
	for _, id := range playerIDs {
		counts[id] = len(d.quota[id])
	}
	d.mu.RUnlock()
	if !h.hasOtherNodes() || len(playerIDs) == 0 {
		return counts, nil
	}

	// As in checkQuotaInLog, the pending rooms come first.
	rooms := make(map[string]map[string]bool, len(playerIDs))
	d.mu.RLock()
	for _, id := range playerIDs {
		rooms[id] = d.quota.pendingRooms(id)
	}
	d.mu.RUnlock()
	stored, err := h.config.Peers.CountedRooms(ctx, playerIDs)
	if err != nil {
		return counts, err
	}
	for _, id := range playerIDs {
		for _, roomID := range stored[id] {
			rooms[id][roomID] = true
		}
		counts[id] = len(rooms[id])
	}
	return counts, nil
}
