package roomlog

import (
	"context"

	"github.com/parlor/parlor/wsproto"
)

// Peers is a hub's link to a database with leases, and to the other nodes that
// share it. Messages between nodes may be lost, late or repeated. The log is the
// truth, and regular calls of [Host.Sync] repair whatever the messages missed.
type Peers interface {
	// Attach is called once, before any other method, with the hub to call back.
	Attach(host Host)
	// Alone reports that no other node can share the log, so that reading it would
	// not show anything newer than the hub has.
	Alone() bool
	// HoldsLeases reports that no lease of this node can have changed hands since
	// the last [Host.Sync].
	HoldsLeases() bool

	// Forward has the node that runs the room call [Host.Serve]. It fails with
	// [ErrNotOwner] if no node took the command, and otherwise with [ErrNoAnswer].
	Forward(ctx context.Context, command Command) (Answer, error)
	// Publish has other nodes call [Host.Receive]: those that follow the room, and all
	// of them if the update has Players or is the Last. It neither blocks nor keeps
	// the update.
	Publish(update Update)
	// Follow asks for a room's updates until stop is called.
	Follow(roomID string) (stop func())

	// Read returns a live room from a sequence on, or [ErrNotStored]. The data may
	// begin before that sequence.
	Read(ctx context.Context, roomID string, from int) (Update, error)
	// LeasesOf lists the live rooms in which the player has a seat.
	LeasesOf(ctx context.Context, playerID string) ([]Lease, error)
}

// Host is a hub as the cluster sees it.
type Host interface {
	// Serve takes a command from another node without blocking, and calls reply once.
	Serve(command Command, reply func(Answer))
	// Receive takes an update that another node has committed, without blocking. An
	// update with no Data only says how far the room has come.
	Receive(update Update)
	// Sync brings the hub into line with the leases of all live rooms: it runs the
	// rooms that are its own, stops running the others, and repairs its copies. The
	// list must have been read after the previous call returned.
	Sync(ctx context.Context, leases []Lease)
}

// Lease is a live room's entry in the database.
type Lease struct {
	RoomID string
	// Mine reports that this node holds the lease. Epoch rises when it changes hands.
	Mine  bool
	Epoch int
	// Sequence is that of the newest event, and Listed that of the newest event in an
	// update with Players.
	Sequence, Listed int
}

// Command is a room's Command on its way to another node.
type Command struct {
	Verb     string
	RoomID   string
	PlayerID string
	Seat     int
	wsproto.Play
	Text string
}

// Answer is what the node that got a [Command] says to it.
type Answer struct {
	Ack     wsproto.Ack    `json:"ack"`
	Refusal *wsproto.Error `json:"refusal,omitempty"`
	// NotOwner reports that the node does not run the room, and applied nothing.
	NotOwner bool `json:"notOwner,omitempty"`
	// Sequence is that of the room's newest event after the command.
	Sequence int `json:"sequence,omitempty"`
}
