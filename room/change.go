package room

import "context"

// ChangeKind is a milestone in a room's life.
type ChangeKind int

// The milestones.
const (
	Created  ChangeKind = iota // the room is new
	Restored                   // it was live when the server last stopped, or on another node
	Seated                     // a player took an open seat
	Started
	Finished
)

// Change tells an observer that a room has reached a milestone. It is sent only
// after the milestone has been committed.
type Change struct {
	Kind ChangeKind
	Feed *Feed
	// Newcomers are the players who got their seats with this change. It is set for
	// Created and Seated.
	Newcomers []Seat

	owned context.Context
}

// Within returns a context for background work on the room, such as playing a house
// bot. It ends when ctx does, or when another node takes the room over. That node's
// observers then get a Restored change, and can take up the work.
func (c Change) Within(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	stop := context.AfterFunc(c.owned, cancel)
	return ctx, func() {
		stop()
		cancel()
	}
}

type observer struct {
	observe    func(Change)
	everywhere bool
}

// Observe adds a function that is called for each milestone of every room that this
// node runs, so that in a cluster only one node sees each. The room waits for it to
// return, so it must not block, nor wait for the answer to a command. All observers
// must be added before [Hub.Recover].
func (h *Hub) Observe(observe func(Change)) {
	h.observers = append(h.observers, observer{observe, false})
}

// ObserveEverywhere is like [Hub.Observe], but also reports the rooms that other
// nodes run. Use it to notify the clients that are connected to this node, and call
// [Hub.Attend] for their players: of the other rooms, a node hears only if it reads them.
func (h *Hub) ObserveEverywhere(observe func(Change)) {
	h.observers = append(h.observers, observer{observe, true})
}

func (h *Hub) notify(owned context.Context, changes []Change) {
	for _, change := range changes {
		change.owned = owned
		for _, o := range h.observers {
			o.observe(change)
		}
	}
}

func (h *Hub) notifyRemote(changes []Change) {
	for _, change := range changes {
		for _, o := range h.observers {
			if o.everywhere {
				o.observe(change)
			}
		}
	}
}
