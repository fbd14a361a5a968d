package roomlog

import (
	"context"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// Log is where rooms are stored. It sees a room as opaque bytes that only grow.
//
// A write returns at once and calls done later, exactly once and from any
// goroutine. The error is nil if the write is durable, [ErrMaybeSaved] if the log
// cannot tell, and anything else if nothing was written. The log may read the bytes
// that it was given until then. Writes for one room never overlap.
type Log interface {
	// Append adds to a live room. The update from sequence 1 creates the room, or
	// fails with [ErrExists].
	Append(update Update, done func(error))
	// Finish replaces a live room by its archive. The same transaction records the
	// summary and changes the ratings.
	Finish(ending Ending, done func(error))
	// Live returns the unfinished rooms that this process is to resume, by id.
	Live(ctx context.Context) (map[string][]byte, error)
	// Archive returns a finished room, or [ErrNotStored].
	Archive(ctx context.Context, roomID string) ([]byte, error)
}

// Update is a run of consecutive events of a live room, with the inputs that caused them.
type Update struct {
	RoomID string `json:"roomId"`
	// Data holds the events From one sequence To another, inclusive.
	From int    `json:"from"`
	To   int    `json:"to"`
	Data []byte `json:"data,omitempty"`

	// The remaining fields matter only to a log that several nodes can share.

	// PreviousAt is the time of the event before From, in Unix milliseconds. A node
	// compares it with its own copy of that event, to notice that its history is no
	// longer the log's.
	PreviousAt int64 `json:"previousAt,omitempty"`
	// Epoch is that of the [Lease] under which the update is written.
	Epoch int `json:"-"`
	// Legal holds, by seat, the actions that are legal after the update.
	Legal [][]byte `json:"legal,omitempty"`
	// Players is set if the match had not started when the update began. In a cluster, so
	// is Listing. Both describe the room after the update.
	Players []string `json:"players,omitzero"`
	Listing *Listing `json:"-"`
	// Seated marks an update that makes the room, or gives a player a seat in it.
	Seated bool `json:"-"`
	// Last marks the update that ends the room.
	Last bool `json:"last,omitempty"`
}

// Ending is the last write of a room.
type Ending struct {
	Summary Summary
	// Epoch and From are as in an [Update].
	Epoch, From int
	// The archive is Head, which is the room before this write, followed by what Tail
	// returns. Tail is a function because the result event lists the rating changes,
	// which are known only inside the log's transaction.
	Head []byte
	Tail func([]wsproto.RatingChange) []byte
}

// Summary is what lists, records and ratings need of a finished room.
type Summary struct {
	RoomID, GameID string
	Options        wsproto.Options

	// Source, CreatedBy, Tag and Labels are the fields of the room's Origin.
	Source         wsproto.Source
	CreatedBy, Tag string
	Labels         map[string]string

	// StartedAt is zero if play never began.
	CreatedAt, StartedAt, FinishedAt time.Time
	// Rated reports that ratings are at stake.
	Rated bool
	// Result has neither ratings nor a view.
	Result wsproto.MatchResult
	Seats  []SeatSummary
}

// SeatSummary is who held a seat, and how much they played.
type SeatSummary struct {
	PlayerID, Name string
	House          bool
	// Moves counts the seat's own accepted actions, and Thinking is the time that they took.
	Moves    int
	Thinking time.Duration
}
