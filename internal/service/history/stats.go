package history

import (
	"context"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// Stats sums up finished matches.
type Stats interface {
	// Figures counts what has happened since a time. No count goes above the ceiling.
	Figures(ctx context.Context, since time.Time, ceiling int) (Figures, error)
	// RatingHistory lists a player's rated matches in one game, the last first.
	RatingHistory(ctx context.Context, query Query) (history []RatingPoint, more bool, err error)
}

// Figures say how busy a server is. Cancelled matches count as finished.
type Figures struct {
	// Matches leaves out demonstrations.
	Matches int `json:"matches"`
	// Demos counts only those that have not been pruned.
	Demos int `json:"demos"`
	// Players counts all who have ever registered.
	Players int `json:"players"`
}

// RatingPoint is a player's rating after one match.
type RatingPoint struct {
	RoomID     string       `json:"roomId"`
	FinishedAt wsproto.Time `json:"finishedAt"`
	Rating     int          `json:"rating"`
}
