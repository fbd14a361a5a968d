package room

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// replica keeps a feed in line with a log that other nodes can write to.
//
// While another node runs the room, the feed holds the room's history up to some
// point, at least as far as the start of the match. It is filled further only on
// demand: from the log when the hub is asked for the room, and from the owner's
// updates while somebody waits for events.
type replica struct {
	*entry
	// known is the highest sequence that is known to exist, and listed the highest that
	// may have changed the room's players or started its match.
	known, listed atomic.Int64
	// idleSyncs counts the Syncs since a client last asked for the room.
	idleSyncs atomic.Int32

	// writeMu is held to append to the feed, and to make this node the room's runner.
	writeMu sync.Mutex

	follower  follower
	forwarder forwarder
	rollback  rollbackWatch
}

// remote reports whether the room is not running on this node.
func (r *replica) remote() bool { return r.runner.Load() == nil }

// behind reports whether the feed is known to lack events that only the log can give it.
func (r *replica) behind() bool { return r.remote() && int64(r.feed.sequence()) < r.known.Load() }

// note records how far the room has come.
func (r *replica) note(sequence, listed int) {
	raise(&r.known, sequence)
	raise(&r.listed, listed)
}

func raise(value *atomic.Int64, to int) {
	for {
		old := value.Load()
		if int64(to) <= old {
			return
		}
		swapped := value.CompareAndSwap(old, int64(to))
		if swapped {
			return
		}
	}
}

// receive takes an update from the room's owner. If it does not follow on from the
// feed, the gap is filled from the log in the background.
func (r *replica) receive(update roomlog.Update) {
	if r.feed.newest() == (position{update.From - 1, update.PreviousAt}) {
		events, _ := decodeHistory(update.Data) // damage leaves a gap like any other
		r.extend(events, update.Legal)
	}
	listed := 0
	if update.Players != nil {
		listed = update.To
	}
	r.note(update.To, listed)
	if update.Last && !r.feed.awaited() {
		r.retireUnread()
	}
	r.maintain()
}

// catchUp reads the log if the feed is known to be behind.
func (r *replica) catchUp(ctx context.Context) error {
	if !r.behind() {
		return nil
	}
	return r.refresh(ctx)
}

// refresh checks the feed against the log. Unless the room runs here, it also appends
// whatever the log has that the feed has not.
func (r *replica) refresh(ctx context.Context) error {
	if r.feed.complete() {
		return nil
	}
	_, err := r.readLog(ctx)
	return err
}

// readLog is refresh, and also returns the sequence at which the log ends. It fails
// with errDiscarded if the log no longer holds all that the feed does.
func (r *replica) readLog(ctx context.Context) (int, error) {
	// The read includes the feed's newest event, so that the two can be compared.
	newest, known := r.feed.newest(), r.known.Load()
	update, err := r.hub.config.Peers.Read(ctx, r.creation.ID, newest.sequence)
	if errors.Is(err, roomlog.ErrNotStored) {
		update.Data, err = r.hub.config.Log.Archive(ctx, r.creation.ID)
	}
	if errors.Is(err, roomlog.ErrNotStored) {
		r.discardMissing()
		return 0, errDiscarded
	}
	if err != nil {
		return 0, err
	}
	stored, err := decodeHistory(update.Data)
	if err != nil {
		return 0, err
	}
	if !newest.isIn(stored) {
		r.discardRolledBack(newest.sequence)
		return 0, errDiscarded
	}
	if int64(stored.sequence()) < known {
		// The database has lost events that this node heard of but never showed.
		r.known.CompareAndSwap(known, int64(stored.sequence()))
	}
	r.extend(stored, update.Legal)
	return stored.sequence(), nil
}

// matchLog returns once the feed has all that the log had when it was called.
func (r *replica) matchLog(ctx context.Context) error {
	logEnd, err := r.readLog(ctx)
	if err != nil || r.feed.sequence() >= logEnd {
		return err
	}
	// The room runs here, and the log is ahead of it. Either another reader has seen
	// this node's commit before the node heard of it, or the node has lost the room and
	// does not know yet. In both cases the events arrive soon.
	ctx, cancel := context.WithTimeoutCause(ctx, behindPatience, errBehind)
	defer cancel()
	_, err = r.feed.Next(ctx, Spectator, logEnd-1)
	if runner := r.runner.Load(); runner != nil && errors.Is(err, errBehind) {
		runner.release()
	}
	return err
}

// behindPatience is how long the node that runs a room may lag behind the log before
// it reloads the room.
const behindPatience = 10 * time.Second

var errBehind = wsproto.Errorf(wsproto.CodeRoomUnreachable, "this node has fallen behind the room; try again")

// extend appends the part of a run that follows on from the feed, if any does. It
// does nothing while the room runs here.
func (r *replica) extend(run history, legal [][]byte) {
	var changes []Change
	r.writeMu.Lock()
	have := r.feed.sequence()
	run = run.after(have)
	if r.remote() && len(run.inputs) > 0 && run.inputs[0].seq == have+1 {
		changes = r.publish(run, legal)
	}
	r.writeMu.Unlock()
	r.hub.notifyRemote(changes)
	if run.ended() {
		r.maintain()
	}
}

// retireUnread takes a room that has ended out of the lists, without reading how it
// ended. If somebody still waits on its feed later, the archive is read then.
func (r *replica) retireUnread() {
	isNews := false
	r.writeMu.Lock()
	if r.remote() {
		isNews = r.retire()
	}
	r.writeMu.Unlock()
	if isNews {
		r.feed.markEndedElsewhere()
		r.hub.notifyRemote([]Change{{Kind: Finished, Feed: r.feed}})
	}
}

// adopt makes this node the room's runner, under a lease that it holds.
func (r *replica) adopt(ctx context.Context, epoch int) {
	// No other node can write under this lease, so the feed is complete after this read.
	err := r.refresh(ctx)
	if err != nil || r.feed.complete() {
		return
	}
	runner := newRoom(r.entry, epoch)
	if r.rollback.mustAbort {
		runner.unfit = &abortReason{message: lostByDatabase}
	}
	r.writeMu.Lock()
	r.runner.Store(runner)
	r.writeMu.Unlock()
	r.maintain()
	if err := r.hub.resume(runner); err != nil {
		r.runner.Store(nil) // the hub is closing
	}
}
