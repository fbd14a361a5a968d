package room

import (
	"runtime"
	"weak"
)

// This file lets go of the replicas that nobody uses.
//
// Somebody may still hold such a replica's feed, and wait on it later. So the replica is
// shelved rather than destroyed: it leaves the directory and costs no more work, and only
// a weak pointer leads to it. If it is wanted while its feed is held, it comes back, and
// the node never has two feeds for one room. Otherwise the collector frees it.

// replicaLinger is for how many Syncs a replica stays after its last use. At two Syncs a
// second, that spares a client that polls from having the whole room read each time.
const replicaLinger = 20

// shelveIfUnused is called by each Sync.
func (r *replica) shelveIfUnused() {
	idleSyncs := r.idleSyncs.Add(1)
	if idleSyncs == replicaLinger-1 {
		r.feed.recountWaiters()
	}
	if idleSyncs < replicaLinger {
		return
	}
	r.idleSyncs.Store(0)
	if r.inUse() {
		return
	}
	r.hub.past.add(r.creation.Header, r.feed.newest())
	r.hub.directory.shelve(r.entry)
	// A use that began just now found the replica in the directory, and so has not brought it back.
	if r.inUse() {
		r.hub.directory.unshelve(r.creation.ID)
	}
}

func (r *replica) inUse() bool {
	return r.feed.awaited() || r.forwarder.isBusy() || r.hub.attended.hasAny(idsOf(r.feed.Players()))
}

// noteWait is called whenever somebody begins to wait for the feed's events.
func (r *replica) noteWait() {
	if r.shelved.Load() {
		r.hub.directory.unshelve(r.creation.ID)
	}
	r.maintain()
}

// recountWaiters finds out whether anybody still waits for an event. A waiter that gives up
// does not say so, and the feed goes on counting as awaited. So this clears that mark and
// wakes all waiters, and any who remain set it again.
func (f *Feed) recountWaiters() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.wakeWaiters()
}

func (d *directory) shelve(e *entry) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if e.delisted {
		return
	}
	d.unlist(e, e.feed.Players())
	e.shelved.Store(true)
	d.shelf[e.creation.ID] = weak.Make(e)
	runtime.AddCleanup(e, d.forgetShelved, e.creation.ID)
}

// unshelve returns a room's entry, and puts it back in the directory if it was shelved. It
// returns nil if there is none.
func (d *directory) unshelve(roomID string) *entry {
	d.mu.Lock()
	defer d.mu.Unlock()
	e := d.shelf[roomID].Value()
	if e == nil {
		return d.byID[roomID]
	}
	delete(d.shelf, roomID)
	e.shelved.Store(false)
	d.claimed[roomID] = true
	d.list(e, e.feed.Players())
	return e
}

func (d *directory) forgetShelved(roomID string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.shelf[roomID].Value() == nil { // it may be a later replica of the room
		delete(d.shelf, roomID)
	}
}
