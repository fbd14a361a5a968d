package room

import (
	"sync/atomic"

	"github.com/parlor/parlor/wsproto"
)

// place is a live room's entry in the directory. In a cluster every node has one
// for every room, and it stays, with its subscribers, when the room moves.
type place struct {
	hub      *Hub
	creation creation
	feed     *Feed
	// runner is nil while another node runs the room. Whichever it is, the runner
	// or the feed's mirror, is the feed's one writer.
	runner atomic.Pointer[room]
	// delisted is guarded by the directory's lock.
	delisted bool
}

func (h *Hub) newPlace(c creation) *place {
	p := &place{hub: h, creation: c, feed: newFeed(c, history{})}
	if h.config.Peers != nil {
		p.feed.mirror = &mirror{place: p}
	}
	return p
}

// submit hands a command to the room if it runs here.
func (p *place) submit(command Command, reply func(wsproto.Ack, error)) {
	switch r, peers := p.runner.Load(), p.hub.config.Peers; {
	case r == nil:
		reply(wsproto.Ack{}, ErrNotOwner)
	case peers == nil || peers.Sure():
		r.submit(command, reply)
	default:
		r.submit(command, withoutRefusals(reply))
	}
}

// withoutRefusals is for a room that may have gone on elsewhere. The log checks the
// lease of what it accepts, but a refusal writes nothing, and could be out of date.
func withoutRefusals(reply func(wsproto.Ack, error)) func(wsproto.Ack, error) {
	return func(ack wsproto.Ack, err error) {
		if code := wsproto.CodeOf(err); code != "" && code != wsproto.CodeStorageUnavailable && code != wsproto.CodeRoomBusy {
			err = ErrNotOwner
		}
		reply(ack, err)
	}
}

// publish makes a committed batch visible, and returns its milestones.
func (p *place) publish(batch history, legal [][]byte) (changes []Change) {
	feed, directory := p.feed, &p.hub.directory
	isNew, seated, started := feed.past.sequence() == 0, len(feed.players), feed.past.started
	// First, so that a client which has seen the result finds the lists in agreement.
	justEnded := batch.ended() && directory.remove(p)
	feed.append(batch, legal)

	if isNew {
		changes = append(changes, Change{Kind: Created, Feed: feed, Newcomers: feed.players})
	} else if len(feed.players) > seated {
		changes = append(changes, Change{Kind: Seated, Feed: feed, Newcomers: feed.players[seated:]})
	}
	if len(changes) > 0 {
		directory.add(p, changes[0].Newcomers)
	}
	if feed.past.started && !started {
		changes = append(changes, Change{Kind: Started, Feed: feed})
	}
	if justEnded {
		changes = append(changes, Change{Kind: Finished, Feed: feed})
	}
	return changes
}
