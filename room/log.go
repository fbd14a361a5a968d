package room

import (
	"context"
	"errors"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// Log is where rooms are kept. To it, a room is a string of opaque bytes that
// only grows. A write returns once it is durable; if it fails, it did nothing.
// Calls for one room never overlap.
type Log interface {
	// Append adds to a live room, which the first call creates.
	Append(roomID string, data []byte) error
	// Finish replaces a live room by its archive, and in the same transaction
	// records the summary and moves the ratings. The archive is head followed by
	// what tail returns, once it has been told how the ratings changed.
	Finish(summary Summary, head []byte, tail func([]wsproto.RatingChange) []byte) error
	// Live returns every unfinished room by its id.
	Live(ctx context.Context) (map[string][]byte, error)
	// Archive returns a finished room, or [ErrNoArchive].
	Archive(ctx context.Context, roomID string) ([]byte, error)
}

// ErrNoArchive reports that no room with that id has finished.
var ErrNoArchive = errors.New("no such finished room")

// Summary is what is kept of a finished room for lists, records and ratings.
type Summary struct {
	Header Header
	// StartedAt is zero if play never began.
	StartedAt, FinishedAt time.Time
	// Rated reports that ratings are at stake.
	Rated bool
	// Result has neither ratings nor a view.
	Result wsproto.MatchResult
	Seats  []SeatSummary
}

// SeatSummary is how a match went for one seat.
type SeatSummary struct {
	Seat
	Outcome Outcome
	Score   int
	// Forfeited reports that the seat gave up, ran out of time or did not come.
	Forfeited bool
	// Moves counts the seat's own accepted actions, and Thinking is their time.
	Moves    int
	Thinking time.Duration
}

// Outcome is a seat's entry in its record.
type Outcome string

// The outcomes of a match.
const (
	Win       Outcome = "win"
	Draw      Outcome = "draw"
	Loss      Outcome = "loss"
	Cancelled Outcome = "cancelled"
)
