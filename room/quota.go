package room

import "github.com/parlor/parlor/wsproto"

// quota holds, by player and then by room id, the unfinished rooms that count towards
// [Limits].RoomsPerPlayer. An invitation counts only once it is accepted; otherwise one
// player could use up another's limit. The directory's lock guards the quota.
type quota map[string]map[string]usage

// usage is why a room counts against a player. The zero value is not stored.
type usage struct {
	committed bool
	// pending counts the commands under way that would take or accept a seat.
	pending int
}

// check refuses one more room for a player who is at the limit. A zero limit is none.
func (q quota) check(playerID, roomID string, limit int) error {
	_, counted := q[playerID][roomID]
	if counted || limit == 0 || len(q[playerID]) < limit {
		return nil
	}
	return wsproto.Errorf(wsproto.CodeRoomLimit, "you have made or joined %d rooms that are not finished, which is the limit", limit)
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
			if !e.delisted {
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

// reserveRoom counts a room against a player for as long as their command is under
// way, so that commands which are sent together cannot pass the limit together. It
// returns the reply function that ends the reservation.
func (h *Hub) reserveRoom(playerID, roomID string, reply func(wsproto.Ack, error)) (func(wsproto.Ack, error), error) {
	d := &h.directory
	d.mu.Lock()
	defer d.mu.Unlock()
	if err := d.quota.check(playerID, roomID, h.RoomsPerPlayer()); err != nil {
		return reply, err
	}
	d.quota.addPending(playerID, roomID, 1)
	return func(ack wsproto.Ack, err error) {
		d.mu.Lock()
		d.quota.addPending(playerID, roomID, -1)
		d.mu.Unlock()
		reply(ack, err)
	}, nil
}

// RoomsPerPlayer returns the limit of that name, with its default applied.
func (h *Hub) RoomsPerPlayer() int { return h.config.Limits.RoomsPerPlayer }

// RoomCount returns how many unfinished rooms count towards the player's limit. It
// answers from memory.
func (h *Hub) RoomCount(playerID string) int {
	h.directory.mu.RLock()
	defer h.directory.mu.RUnlock()
	return len(h.directory.quota[playerID])
}
