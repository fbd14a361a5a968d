package room

import "github.com/parlor/parlor/wsproto"

// ChangeKind is a milestone in a room's life.
type ChangeKind int

// The milestones.
const (
	Created  ChangeKind = iota // the room is new
	Restored                   // it was live when the server last stopped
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
}

// Observe adds a function that hears of every room. It is called on the room's
// goroutine, so it must neither block nor wait for a command. Observers must all
// be added before [Hub.Recover].
func (h *Hub) Observe(observer func(Change)) { h.observers = append(h.observers, observer) }

func (h *Hub) notify(change Change) {
	for _, observe := range h.observers {
		observe(change)
	}
}

// publish makes a committed batch known. The directory goes first, so that a
// client which has seen an event finds the lists in agreement with it.
func (h *Hub) publish(r *room, batch history, legal [][]byte) {
	feed := r.feed
	isNew, seated := len(feed.history.events) == 0, len(feed.players)
	if isNew {
		// Nobody can reach the feed yet, and nobody must find it empty.
		feed.append(batch, legal)
		seated = 0
	}
	newcomers := r.table.players[min(seated, len(r.table.players)):]
	if r.over() {
		h.directory.remove(r)
	} else if isNew || len(newcomers) > 0 {
		h.directory.add(r, newcomers)
	}
	if isNew {
		h.notify(Change{Kind: Created, Feed: feed, Newcomers: newcomers})
	} else if feed.append(batch, legal); len(newcomers) > 0 {
		h.notify(Change{Kind: Seated, Feed: feed, Newcomers: newcomers})
	}
	for i := range batch.events {
		switch batch.events[i].typ {
		case wsproto.TypeMatchStarted:
			h.notify(Change{Kind: Started, Feed: feed})
		case wsproto.TypeMatchResult:
			h.notify(Change{Kind: Finished, Feed: feed})
		}
	}
}
