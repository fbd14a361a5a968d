package roomlog

import (
	"errors"

	"github.com/parlor/parlor/wsproto"
)

// Errors that the hub acts on. No client sees them.
var (
	ErrNotStored = errors.New("no such room is stored")
	ErrExists    = errors.New("the room is stored already")
	// ErrNotOwner reports that a write or a command was not applied, because this
	// node's copy of the room is not the one that may be written: another node holds
	// the lease, or the log does not end where the copy does.
	ErrNotOwner = errors.New("the room is not run by this node")
	// ErrNoAnswer reports that a command was sent to another node, which may or may
	// not have applied it.
	ErrNoAnswer = errors.New("the node that runs the room did not answer")
)

// The two answers that a client can get when a write fails.
var (
	ErrNotSaved   = wsproto.Errorf(wsproto.CodeStorageUnavailable, "the server cannot save just now, so nothing was changed; try again")
	ErrMaybeSaved = OutcomeUnknown(wsproto.CodeStorageUnavailable, "the server cannot tell whether the change was saved")
)

// OutcomeUnknown returns the answer to a request that may or may not have taken effect.
func OutcomeUnknown(code, cause string) *wsproto.Error {
	return wsproto.Errorf(code, "%s, so the outcome is unknown; send it again, with the same actionId if it is a move", cause).
		With("outcome", "unknown")
}
