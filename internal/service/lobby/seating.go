package lobby

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// A player accepts ratings within firstSpread, and spreadStep more for each
	// spreadInterval in line.
	firstSpread    = 100
	spreadStep     = 50
	spreadInterval = 10 * time.Second

	// seatingWait is how long a request waits for the room that is being made for it.
	seatingWait = 5 * time.Second
)

// Match begins to make a room for each full table in a game's line. It does not
// wait for them.
func (q *Queue) Match(gameID string) {
	options, err := q.hub.Options(room.Spec{GameID: gameID})
	if err != nil || q.isClosed() {
		return // without the game, nobody can have joined its line
	}
	for {
		seen := q.known(gameID)
		table := q.nextTable(seen, options.Seats)
		if table == nil {
			return
		}
		seating := q.newClaim()
		begun := q.beginSeating(seen, table, seating)
		if begun {
			go q.seat(gameID, table, seating)
			continue
		}
		q.claims.Delete(seating.ID)
		if q.known(gameID) == seen {
			return // the line cannot be changed just now; the next sweep tries again
		}
	}
}

// beginSeating marks a table's tickets, which keep their places until their room exists.
// It reports false if the line has changed since it was seen, in a way that may make
// the table wrong.
func (q *Queue) beginSeating(seen *line, table []*ticket, seating claim) (begun bool) {
	capped := q.rules[seen.GameID].MaxMatches > 0
	err := q.edit(seen.GameID, func(l *line) {
		isTaken := func(chosen *ticket) bool {
			t, found := l.find(withID(chosen.ID))
			return !found || t.seating()
		}
		// Under a cap, any other change may have been a table that used up the last match.
		begun = !slices.ContainsFunc(table, isTaken) && (!capped || l.Version == seen.Version+1)
		if !begun {
			return
		}
		for _, t := range table {
			l.update(withID(t.ID), func(t *ticket) { t.Seating = seating })
		}
	})
	return begun && err == nil
}

// nextTable returns the next players to play, or nil. It asks the hub, so it must not
// be called during an edit.
func (q *Queue) nextTable(l *line, seats int) []*ticket {
	rules := q.rules[l.GameID]
	waiting := slices.DeleteFunc(slices.Clone(l.Tickets), (*ticket).seating)
	beingMade := (len(l.Tickets) - len(waiting)) / seats
	if len(waiting) < seats || rules.MaxMatches > 0 && q.hasRunning(l.GameID, rules.MaxMatches-beingMade) {
		return nil
	}
	waiting = q.withinRoomLimit(waiting)
	for _, host := range waiting {
		if table := host.table(waiting, seats, rules.ByRating); table != nil {
			return table
		}
	}
	return nil
}

// table returns the ticket and the first opponents that it accepts, in the order of
// the line, or nil if there are too few.
func (t *ticket) table(waiting []*ticket, seats int, byRating bool) (table []*ticket) {
	spread := firstSpread + spreadStep*int(time.Since(t.CreatedAt)/spreadInterval)
	seated := []string{t.PlayerID}
	for _, guest := range waiting {
		near := !byRating || max(guest.Rating-t.Rating, t.Rating-guest.Rating) <= spread
		if guest.ID == t.ID {
			table = append(table, guest)
		} else if near && len(seated) < seats && !slices.Contains(seated, guest.PlayerID) {
			table, seated = append(table, guest), append(seated, guest.PlayerID)
		}
	}
	if len(table) < seats {
		return nil
	}
	return table
}

// withinRoomLimit removes the limited tickets whose players may have no more rooms.
func (q *Queue) withinRoomLimit(waiting []*ticket) []*ticket {
	var limited []string
	for _, t := range waiting {
		if t.Limited {
			limited = append(limited, t.PlayerID)
		}
	}
	if len(limited) == 0 {
		return waiting
	}
	// The lines are read first. A ticket leaves its line only after the hub has counted
	// its room, so in this order no room is missed.
	beingMade := make(map[string]int)
	for _, l := range q.knownLines() {
		for _, t := range l.Tickets {
			if t.seating() {
				beingMade[t.PlayerID]++
			}
		}
	}
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	rooms, err := q.hub.RoomCounts(ctx, limited) // after an error they wait for the next sweep
	return slices.DeleteFunc(waiting, func(t *ticket) bool {
		return t.Limited && (err != nil || rooms[t.PlayerID]+beingMade[t.PlayerID] >= q.hub.RoomsPerPlayer())
	})
}

// hasRunning reports whether a game's line has made at least that many unfinished rooms.
// If they cannot be counted, it may have.
func (q *Queue) hasRunning(gameID string, rooms int) bool {
	if rooms <= 0 {
		return true
	}
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	count, err := q.hub.Count(ctx, roomlog.Filter{GameID: gameID, Source: wsproto.SourceQueue, Limit: rooms})
	return err != nil || count >= rooms
}

// seat makes a table's room. The room gets the id of the claim, so that if this node
// dies or cannot tell whether the room was saved, a sweep can find out.
func (q *Queue) seat(gameID string, table []*ticket, seating claim) {
	defer q.claims.Delete(seating.ID)
	spec := room.Spec{
		ID: seating.ID, RandomID: true, GameID: gameID,
		Origin: room.Origin{Source: wsproto.SourceQueue, Labels: make(map[string]string)},
	}
	for _, t := range table {
		spec.Players = append(spec.Players, room.Seat{PlayerID: t.PlayerID, Name: t.Name})
		t.addLabel(spec.Labels)
	}
	ctx, cancel := context.WithTimeout(context.Background(), seatingWait)
	defer cancel()
	_, err := q.hub.Create(ctx, spec)
	if err != nil && wsproto.CodeOf(err) != wsproto.CodeRestarting {
		q.logger.Warn("cannot seat players from the queue; trying again", "game", gameID, "room", spec.ID, "error", err)
	}
	if refusal, ok := errors.AsType[*wsproto.Error](err); ok && refusal.Details["outcome"] == "unknown" {
		return // seating the players again now could give them two rooms
	}
	q.endSeating(gameID, seating, err == nil)
	if err == nil && q.rules[gameID].MaxMatches > 0 {
		q.Match(gameID) // for a moment the table counted twice: as tickets, and as a room
	}
}

// endSeating removes a table's tickets if its room was made, and otherwise lets them
// wait again. If the line cannot be written, a later sweep does it.
func (q *Queue) endSeating(gameID string, seating claim, made bool) {
	atTable := func(t *ticket) bool { return t.Seating == seating }
	_ = q.edit(gameID, func(l *line) {
		if first, found := l.find(atTable); found && made {
			l.UsualWait += (time.Since(first.CreatedAt) - l.UsualWait) / 4
			l.drop(Matched, atTable)
		}
		l.update(atTable, func(t *ticket) { t.Seating = claim{} })
	})
}

// awaitSeating waits for the room, if one is being made for the ticket. It gives up
// after seatingWait, or when ctx ends.
func (q *Queue) awaitSeating(ctx context.Context, gameID, ticketID string) {
	ctx, cancel := context.WithTimeout(ctx, seatingWait)
	defer cancel()
	for {
		q.mu.Lock()
		t, found := q.copyOf(gameID).find(withID(ticketID))
		changed := q.changed
		q.mu.Unlock()
		if !found || !t.seating() {
			return
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return
		}
	}
}
