package roomlog

import (
	"time"

	"github.com/parlor/parlor/wsproto"
)

// Listing is what lists and limits need of a live room. A cluster keeps it in the
// database, so that no node has to hold the rooms of the others. It changes only before
// the match starts.
type Listing struct {
	GameID, Version string
	Source          wsproto.Source
	// Unlisted marks a room that public lists leave out.
	Unlisted bool
	// StartsAt is the time for which the room was booked, or else CreatedAt.
	CreatedAt, StartsAt time.Time
	Started             bool
	// Counted are the players towards whose limit of rooms it counts.
	Counted []string
}

// IsUnlisted reports whether public lists leave out a room with this source and tag.
func IsUnlisted(source wsproto.Source, tag string) bool {
	return source == wsproto.SourceChallenge && tag != ""
}

// Filter picks live rooms. The zero value picks all of them, in no order.
type Filter struct {
	// PlayerID must have a seat or an invitation.
	GameID, PlayerID  string
	Source, NotSource wsproto.Source
	Status            wsproto.Status
	// Public leaves out the unlisted rooms.
	Public     bool
	MinPlayers int
	// Here picks only among the rooms that this node holds, and reads no database.
	Here bool

	Order Order
	// A zero Limit is none.
	Offset, Limit int
}

// Order is an order of live rooms.
type Order int

// The orders.
const (
	Unordered Order = iota
	Newest
	// ActiveFirst has the matches in play before the waiting rooms, each newest first.
	ActiveFirst
	// Scheduled is like ActiveFirst, but has the waiting rooms soonest first.
	Scheduled
)
