package room

import (
	"context"
	"sync/atomic"

	"github.com/parlor/parlor/wsproto"
)

// This file deals with a database that has gone back in time, as when a standby that
// lacks the last commits is promoted.
//
// A room whose events are all still in the log goes on. One that has lost events is
// aborted: its players may have seen cards or moves that are gone, and numbering new
// events like the lost ones would mislead a client that reconnects later.

const lostByDatabase = "the database lost the last events of this match"

// errDiscarded reports that a room's entry has just been dropped, because the log
// contradicts it. The next request for the room reads it from the log again.
var errDiscarded = wsproto.Errorf(wsproto.CodeRoomUnreachable, "this node is reading the room from the database again; try again")

// position identifies an event by its sequence and its time in Unix milliseconds. An
// event that takes the place of a lost one has the same sequence and a later time.
type position struct {
	sequence int
	at       int64
}

func (p position) isIn(run history) bool {
	e := run.eventAt(p.sequence)
	return e != nil && e.at == p.at
}

// rollbackWatch is what a replica needs in order to notice lost events and act on them.
type rollbackWatch struct {
	// syncedSequence is where the feed ended at the last Sync, and missedSyncs counts
	// the Syncs in a row that had no lease for the room. Only Sync uses them.
	syncedSequence, missedSyncs int
	// mustAbort is set, before the entry is listed, on a room whose log lacks what this
	// node has shown of it.
	mustAbort bool
	// aborting is set while an abort is on its way to the room's owner.
	aborting atomic.Bool
}

// discardRolledBack drops the entry of a room whose log lacks events that this node
// has shown. The next Sync finds the room in the log again, and has it aborted.
func (r *replica) discardRolledBack(shown int) {
	isNews := r.retire()
	r.hub.past.inDoubt.Store(true)
	if isNews {
		r.hub.config.Logger.Error("the database has gone back in time, and lost events that clients have seen",
			"room", r.creation.ID, "shown", shown)
	}
	r.discard(wsproto.Errorf(wsproto.CodeSequenceAhead,
		"the database lost the last events of room %s, so its match is aborted; read the room again from the start", r.creation.ID))
}

// discardMissing drops the entry of a room that the log does not hold at all. Either
// the database lost it, or it finished and was deleted while this node was cut off.
func (r *replica) discardMissing() {
	r.hub.directory.remove(r.entry)
	r.discard(errRoomNotFound(r.creation.ID))
}

func (r *replica) discard(cause error) {
	r.feed.invalidate(cause)
	if runner := r.runner.Load(); runner != nil {
		runner.release()
	}
	r.maintain()
}

// abortElsewhere asks the node that runs the room to abort it, unless that has been asked.
func (r *replica) abortElsewhere(ctx context.Context) {
	asked := r.rollback.aborting.Swap(true)
	if asked {
		return
	}
	r.hub.Submit(ctx, Command{Verb: Abort, RoomID: r.creation.ID, Text: lostByDatabase}, func(wsproto.Ack, error) {
		r.rollback.aborting.Store(false) // if it failed, the next Sync asks again
	})
}
