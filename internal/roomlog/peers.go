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
	// Publish has other nodes call [Host.Receive]: those that follow the room and, if
	// the update is Seated, those that follow any of its Players. It neither blocks nor
	// keeps the update.
	Publish(update Update)
	// Follow asks for a room's updates until stop is called.
	Follow(roomID string) (stop func())
	// FollowPlayer asks for the Seated updates of a player's rooms. It does not block, and
	// neither does stop.
	FollowPlayer(playerID string) (stop func())

	// Read returns a live room from a sequence on, or [ErrNotStored]. The data may
	// begin before that sequence.
	Read(ctx context.Context, roomID string, from int) (Update, error)
	// LeasesOf lists the live rooms in which the player has a seat.
	LeasesOf(ctx context.Context, playerID string) ([]Lease, error)
	// Find lists those of the rooms that are live, and the live rooms of the players. It is
	// for [Host.Sync].
	Find(ctx context.Context, roomIDs, playerIDs []string) ([]Lease, error)

	// List and Count apply a filter that names no player. Count ignores its offset. Unless
	// the filter has a limit, a count of thousands may be some seconds old.
	List(ctx context.Context, filter Filter) ([]Lease, error)
	Count(ctx context.Context, filter Filter) (int, error)
	// CountedRooms returns, by player, the ids of the live rooms that count towards their limit.
	CountedRooms(ctx context.Context, playerIDs []string) (map[string][]string, error)
}

// Host is a hub as the cluster sees it.
type Host interface {
	// Serve takes a command from another node without blocking, and calls reply once.
	Serve(command Command, reply func(Answer))
	// Receive takes an update that another node has committed, without blocking. An
	// update with no Data only says how far the room has come.
	Receive(update Update)
	// Sync brings the hub into line with the leases: it runs the rooms that are its own,
	// stops running the others, and repairs its copies. The list has all of this node's
	// leases, and must have been read after the previous call returned. If the database has
	// restarted since the last call that succeeded, it may have lost commits.
	Sync(ctx context.Context, own []Lease, databaseRestarted bool) error
}

// Lease is a live room's entry in the database.
type Lease struct {
	RoomID string
	// Node holds the lease, and Mine reports that it is this one. Epoch rises when the lease
	// changes hands.
	Node  string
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
