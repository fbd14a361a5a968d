package lobby

import (
	"context"
	"slices"
	"time"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// rematchDelay is the wait before looking again at a line that could not be seated.
	rematchDelay = time.Second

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
	if err != nil {
		return // the game is gone, so nobody can have joined its line
	}
	for table := q.takeTable(gameID, options.Seats); table != nil; table = q.takeTable(gameID, options.Seats) {
		go q.seat(gameID, table)
	}
}

// takeTable marks the next players to play as being seated. They keep their
// places until their room exists.
func (q *Queue) takeTable(gameID string, seats int) []*ticket {
	q.mu.Lock()
	defer q.mu.Unlock()
	rules := q.rules[gameID]
	waiting := slices.DeleteFunc(slices.Clone(q.tickets(gameID)), func(t *ticket) bool { return t.seating != nil })
	if len(waiting) < seats || q.closed {
		return nil
	}
	beingMade := (len(q.tickets(gameID)) - len(waiting)) / seats
	if rules.MaxMatches > 0 && q.running(gameID)+beingMade >= rules.MaxMatches {
		return nil
	}
	for _, host := range waiting {
		if table := host.table(waiting, seats, rules.ByRating); table != nil {
			seating := make(chan struct{})
			for _, t := range table {
				t.seating = seating
			}
			return table
		}
	}
	q.rematchSoon(gameID)
	return nil
}

// table returns the host with the first of those whom it accepts, in the order of
// the line, or nil if they are too few.
func (host *ticket) table(waiting []*ticket, seats int, byRating bool) (table []*ticket) {
	spread := firstSpread + spreadStep*int(time.Since(host.createdAt)/spreadInterval)
	guests := []string{host.player.ID}
	for _, t := range waiting {
		near := !byRating || max(t.rating-host.rating, host.rating-t.rating) <= spread
		if t == host {
			table = append(table, t)
		} else if near && len(guests) < seats && !slices.Contains(guests, t.player.ID) {
			table, guests = append(table, t), append(guests, t.player.ID)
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

func (q *Queue) rematchSoon(gameID string) {
	if l := q.lines[gameID]; l.rematch == nil {
		l.rematch = time.AfterFunc(rematchDelay, func() { q.Match(gameID) })
	} else {
		l.rematch.Reset(rematchDelay)
	}
}

func (q *Queue) seat(gameID string, table []*ticket) {
	spec := room.Spec{GameID: gameID, Origin: room.Origin{Source: wsproto.SourceQueue, Notes: make(map[string]string)}}
	for _, t := range table {
		spec.Players = append(spec.Players, room.Seat{PlayerID: t.player.ID, Name: t.player.Name})
		t.noteIn(spec.Notes)
	}
	_, err := q.hub.Create(context.Background(), spec)
	if err == nil {
		q.drop(Matched, func(t *ticket) bool { return slices.Contains(table, t) })
	}
	q.endSeating(gameID, table, err)
	if err == nil && q.rules[gameID].MaxMatches > 0 {
		q.Match(gameID) // for a moment the table counted twice: as tickets, and as a room
	}
}

func (q *Queue) endSeating(gameID string, table []*ticket, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	close(table[0].seating)
	for _, t := range table {
		t.seating = nil
	}
	if l := q.lines[gameID]; err == nil {
		l.usualWait += (time.Since(table[0].createdAt) - l.usualWait) / 4
	} else if !q.closed && wsproto.CodeOf(err) != wsproto.CodeRestarting {
		q.logger.Warn("cannot seat players from the queue; trying again", "game", gameID, "error", err)
		q.rematchSoon(gameID)
	}
}

// awaitSeating waits for the room, if one is being made for the ticket.
func (q *Queue) awaitSeating(ctx context.Context, ticketID string) error {
	var seating <-chan struct{}
	q.mu.Lock()
	for gameID := range q.lines {
		if t := q.find(gameID, func(t *ticket) bool { return t.id == ticketID }); t != nil {
			seating = t.seating
		}
	}
	q.mu.Unlock()
	if seating == nil {
		return nil
	}
	select {
	case <-seating:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
