package room

import (
	"context"
	"errors"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// Log is where rooms are kept. To it, a room is a string of opaque bytes that
// only grows.
//
// A write does not wait. It calls done once, from any goroutine: with nil when it
// is durable, or with an error if it did nothing. It may use the bytes that it was
// given until then. Writes for one room never overlap.
type Log interface {
	// Append adds to a live room. The update from sequence 1 creates it, or gives
	// [ErrExists].
	Append(update Update, done func(error))
	// Finish replaces a live room by its archive, and in the same transaction
	// records the summary and moves the ratings.
	Finish(ending Ending, done func(error))
	// Live returns, by id, the unfinished rooms that this process is to resume.
	Live(ctx context.Context) (map[string][]byte, error)
	// Archive returns a finished room, or [ErrNotStored].
	Archive(ctx context.Context, roomID string) ([]byte, error)
}

// Errors from a [Log] and from [Peers].
var (
	ErrNotStored = errors.New("no such room is stored")
	ErrExists    = errors.New("the room is stored already")
	// ErrNotOwner reports that another node of a cluster runs the room.
	ErrNotOwner = errors.New("the room is run by another node")
)

// Update is a run of a live room's history.
type Update struct {
	RoomID string `json:"roomId"`
	// Data holds the events From one sequence To another, inclusive.
	From int    `json:"from"`
	To   int    `json:"to"`
	Data []byte `json:"data,omitempty"`

	// The rest matters only to a log that several nodes share.

	// Epoch is that of the [Lease] under which the update is written.
	Epoch int `json:"-"`
	// Legal holds, by seat, the actions that are open once it has been applied.
	Legal [][]byte `json:"legal,omitempty"`
	// Players is set if the room was waiting when the update began. Such updates
	// are all that a list of rooms needs.
	Players []string `json:"players,omitzero"`
	// Last marks the update that ends the room.
	Last bool `json:"last,omitempty"`
}

// Ending is a room that has finished.
type Ending struct {
	Summary Summary
	Epoch   int
	// The archive is Head followed by what Tail returns, once it has been told how
	// the ratings changed.
	Head []byte
	Tail func([]wsproto.RatingChange) []byte
}

// UpdateOf describes a whole stored room, for copying it to another log.
func UpdateOf(data []byte) (Update, error) {
	c, past, err := decodeRoom(data)
	if err != nil {
		return Update{}, err
	}
	return Update{RoomID: c.ID, From: 1, To: len(past.events), Data: data, Players: idsOf(newFeed(c, past).players)}, nil
}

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
