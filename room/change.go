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

// Change tells an observer of a milestone that is durable.
type Change struct {
	Kind ChangeKind
	Feed *Feed
	// Newcomers are the players whom Created or Seated brought to the room.
	Newcomers []Seat

	owned context.Context
}

// Within returns a context for work that is this node's to do for the room. It ends
// with ctx, or if another node takes the room over, where it is then Restored.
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

// Observe adds a function that hears of every room that this node runs, so that
// in a cluster each milestone is heard once. It holds up the room, so it
// must neither block nor wait for a command. Observers must all be added
// before [Hub.Recover].
func (h *Hub) Observe(observe func(Change)) {
	h.observers = append(h.observers, observer{observe, false})
}

// ObserveEverywhere is [Hub.Observe] for one who also wants the rooms of other
// nodes, such as to tell the clients that are connected here.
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
