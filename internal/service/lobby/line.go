package lobby

import (
	"slices"
	"time"
)

const (
	// firstGuess is a line's usual wait until it has seated somebody.
	firstGuess = 30 * time.Second
	// maxDepartures is how many ended tickets a line remembers, so that a node which
	// has missed some versions can still tell its observers why each one ended.
	maxDepartures = 64
)

// line is one game's part of the queue. It is plain data, so that the nodes of a
// cluster can keep it in their database. A line that others can see is immutable,
// and so are its tickets, which later versions share.
type line struct {
	GameID  string    `json:"gameId"`
	Version int       `json:"version"`
	Tickets []*ticket `json:"tickets"` // oldest first
	// UsualWait is a moving average of the time that a table takes to fill.
	UsualWait  time.Duration `json:"usualWait"`
	Departures []departure   `json:"departures"`

	// edited is set by whatever changes a draft.
	edited bool
}

// ticket is a place in line.
type ticket struct {
	ID        string    `json:"id"`
	PlayerID  string    `json:"playerId"`
	Name      string    `json:"name"`
	Rating    int       `json:"rating"`
	CreatedAt time.Time `json:"createdAt"`

	// The ticket ends when it has no Holders and is not Polled.
	Holders []claim `json:"holders,omitempty"`
	Polled  bool    `json:"polled,omitempty"`
	// Exclusive marks the ticket of a player who plays one match at a time. Only
	// heartbeats keep it, whereas any request by its player keeps another polled ticket.
	Exclusive bool `json:"exclusive,omitempty"`
	// HeardAt is the last heartbeat of an exclusive ticket.
	HeardAt time.Time `json:"heardAt,omitzero"`
	// Limited makes the ticket wait while its player has as many rooms as they may.
	Limited bool `json:"limited,omitempty"`
	// Seating is set while the ticket's room is being made. Its ID is the room's.
	Seating claim `json:"seating,omitzero"`
}

// claim names a socket that holds a ticket, or the making of a room, on some node. It
// is void once the socket has closed, the work has ended, or the node is gone.
type claim struct {
	Node string `json:"node"`
	ID   string `json:"id"`
}

// departure records why a ticket ended, and the first version of the line without it.
type departure struct {
	Change
	Version int `json:"version"`
}

func newLine(gameID string) *line { return &line{GameID: gameID, UsualWait: firstGuess} }

// draft returns the next version, to be edited.
func (l *line) draft() *line {
	// Appending to the shared array of departures is safe: edits are serialised, and
	// an older version never reads beyond its own length.
	kept := l.Departures[max(0, len(l.Departures)-maxDepartures):]
	return &line{
		GameID: l.GameID, Version: l.Version + 1, Tickets: slices.Clone(l.Tickets),
		UsualWait: l.UsualWait, Departures: kept,
	}
}

func (t *ticket) seating() bool { return t.Seating != claim{} }

func heldBy(playerID string) func(*ticket) bool {
	return func(t *ticket) bool { return t.PlayerID == playerID }
}

func waitingFor(playerID string) func(*ticket) bool {
	return func(t *ticket) bool { return t.PlayerID == playerID && !t.seating() }
}

func withID(ticketID string) func(*ticket) bool {
	return func(t *ticket) bool { return t.ID == ticketID }
}

func (l *line) find(matches func(*ticket) bool) (*ticket, bool) {
	if i := slices.IndexFunc(l.Tickets, matches); i >= 0 {
		return l.Tickets[i], true
	}
	return nil, false
}

// mutable replaces the ticket at an index by a copy that may be changed, and returns it.
func (l *line) mutable(i int) *ticket {
	l.Tickets[i], l.edited = new(*l.Tickets[i]), true
	return l.Tickets[i]
}

// update changes the tickets that match.
func (l *line) update(matches func(*ticket) bool, change func(*ticket)) {
	for i, t := range l.Tickets {
		if matches(t) {
			change(l.mutable(i))
		}
	}
}

// join returns the player's waiting ticket, and first adds the fresh one if they have
// none. The caller may change the ticket.
func (l *line) join(fresh *ticket) *ticket {
	if i := slices.IndexFunc(l.Tickets, waitingFor(fresh.PlayerID)); i >= 0 {
		return l.mutable(i)
	}
	l.Tickets = append(l.Tickets, fresh)
	joined := l.mutable(len(l.Tickets) - 1)
	joined.CreatedAt = time.Now()
	return joined
}

// drop ends the tickets that match, and reports whether there were any.
func (l *line) drop(reason Reason, matches func(*ticket) bool) bool {
	before := len(l.Departures)
	for i, t := range l.Tickets {
		if matches(t) {
			l.Departures = append(l.Departures, departure{Change{l.place(i), reason}, l.Version})
		}
	}
	l.Tickets = slices.DeleteFunc(l.Tickets, matches)
	l.edited = l.edited || len(l.Departures) > before
	return len(l.Departures) > before
}

// release takes holders from their tickets, and ends those that nothing else holds.
func (l *line) release(gone func(claim) bool) {
	l.update(func(t *ticket) bool { return slices.ContainsFunc(t.Holders, gone) }, func(t *ticket) {
		t.Holders = slices.DeleteFunc(slices.Clone(t.Holders), gone)
	})
	l.drop(Manual, unheld)
}

func unheld(t *ticket) bool { return len(t.Holders) == 0 && !t.Polled }

// sawSince reports whether the player is in line, or has left since an older version.
func (l *line) sawSince(older *line, playerID string) bool {
	return slices.ContainsFunc(l.Tickets, heldBy(playerID)) ||
		slices.ContainsFunc(l.Departures, func(d departure) bool { return d.PlayerID == playerID && d.Version > older.Version })
}

// changesSince lists who has left and who has a new place since an older version.
func (l *line) changesSince(older *line) (changes []Change) {
	for _, d := range l.Departures {
		if d.Version > older.Version {
			changes = append(changes, d.Change)
		}
	}
	for i, t := range l.Tickets {
		if i >= len(older.Tickets) || older.Tickets[i].ID != t.ID {
			changes = append(changes, Change{Place: l.place(i)})
		}
	}
	return changes
}

func (l *line) place(i int) Place {
	t := l.Tickets[i]
	return Place{
		TicketID: t.ID, GameID: l.GameID, PlayerID: t.PlayerID, Name: t.Name, Rating: t.Rating,
		Position: i + 1, JoinedAt: t.CreatedAt, Wait: l.UsualWait * time.Duration(i/2+1),
	}
}
