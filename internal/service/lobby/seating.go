package lobby

import (
	"context"
	"slices"
	"time"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// A player accepts ratings within firstSpread, and spreadStep more for each
	// spreadInterval in line.
	firstSpread    = 100
	spreadStep     = 50
	spreadInterval = 10 * time.Second
)

// Match begins to make a room for each full table in a game's line. It does not
// wait for them.
func (q *Queue) Match(gameID string) {
	options, err := q.hub.Options(room.Spec{GameID: gameID})
	if err != nil || q.isClosed() {
		return // without the game, nobody can have joined its line
	}
	for q.nextTable(q.known(gameID), options.Seats) != nil {
		// The tickets keep their places until their room exists.
		var table []*ticket
		seating := q.newClaim()
		err := q.edit(gameID, func(l *line) {
			table = q.nextTable(l, options.Seats)
			for _, t := range table {
				l.update(withID(t.ID), func(t *ticket) { t.Seating = seating })
			}
		})
		if err != nil || table == nil {
			q.claims.Delete(seating.ID)
			return
		}
		go q.seat(gameID, table, seating)
	}
}

// nextTable returns the next players to play, or nil.
func (q *Queue) nextTable(l *line, seats int) []*ticket {
	rules := q.rules[l.GameID]
	waiting := slices.DeleteFunc(slices.Clone(l.Tickets), (*ticket).seating)
	beingMade := (len(l.Tickets) - len(waiting)) / seats
	if len(waiting) < seats || rules.MaxMatches > 0 && q.running(l.GameID)+beingMade >= rules.MaxMatches {
		return nil
	}
	for _, host := range waiting {
		if table := host.table(waiting, seats, rules.ByRating); table != nil {
			return table
		}
	}
	return nil
}

// table returns the host with the first of those whom it accepts, in the order of
// the line, or nil if they are too few.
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

// running counts the unfinished rooms that a game's line has made.
func (q *Queue) running(gameID string) (count int) {
	for _, feed := range q.hub.Live() {
		if header := feed.Header(); header.GameID == gameID && header.Source == wsproto.SourceQueue {
			count++
		}
	}
	return count
}

func (q *Queue) seat(gameID string, table []*ticket, seating claim) {
	defer q.claims.Delete(seating.ID)
	spec := room.Spec{GameID: gameID, Origin: room.Origin{Source: wsproto.SourceQueue, Labels: make(map[string]string)}}
	if q.shared != nil {
		spec.ID = seating.ID // so that if this node dies, another can tell whether the room was made
	}
	for _, t := range table {
		spec.Players = append(spec.Players, room.Seat{PlayerID: t.PlayerID, Name: t.Name})
		t.noteIn(spec.Labels)
	}
	_, err := q.hub.Create(context.Background(), spec)
	if err != nil && wsproto.CodeOf(err) != wsproto.CodeRestarting {
		q.logger.Warn("cannot seat players from the queue; trying again", "game", gameID, "error", err)
	}
	q.endSeating(gameID, seating, err == nil)
	if err == nil && q.rules[gameID].MaxMatches > 0 {
		q.Match(gameID) // for a moment the table counted twice: as tickets, and as a room
	}
}

// endSeating takes a table out of the line, or leaves it waiting again. If that
// cannot be noted, a sweep does it.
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

// awaitSeating waits for the room, if one is being made for the ticket.
func (q *Queue) awaitSeating(ctx context.Context, gameID, ticketID string) error {
	for {
		q.mu.Lock()
		t, found := q.copyOf(gameID).find(withID(ticketID))
		changed := q.changed
		q.mu.Unlock()
		if !found || !t.seating() {
			return nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}
