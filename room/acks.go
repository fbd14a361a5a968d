package room

import (
	"hash/maphash"

	"github.com/parlor/parlor/wsproto"
)

// acks remembers the answer to each action that came with an id, so that a repeat gets
// it again. It grows for the life of a room, so an accepted action takes few bytes, and
// none of them is a pointer that the garbage collector would have to follow.
type acks struct {
	accepted map[ackKey]acceptance
	rejected map[ackKey]wsproto.Ack
}

// acceptance is what the ack of an accepted action has that its command does not.
type acceptance struct {
	sequence    uint32
	noteDropped bool
}

// ackKey is a 128-bit hash of a seat and an action id. That is too long for two to be
// equal by accident, and clients cannot learn its seeds.
type ackKey [2]uint64

var ackSeeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func ackKeyOf(seat int, actionID string) ackKey {
	return ackKey{maphash.String(ackSeeds[0], actionID) + uint64(seat), maphash.String(ackSeeds[1], actionID)}
}

// remember keeps the ack of a seat's action, unless the action had no id.
func (a *acks) remember(seat int, ack wsproto.Ack) {
	if ack.ActionID == "" {
		return
	}
	if a.accepted == nil {
		a.accepted, a.rejected = make(map[ackKey]acceptance), make(map[ackKey]wsproto.Ack)
	}
	key := ackKeyOf(seat, ack.ActionID)
	if ack.Accepted {
		a.accepted[key] = acceptance{uint32(ack.Sequence), ack.NoteDropped}
	} else {
		a.rejected[key] = ack
	}
}

// repeat returns the answer to an action whose id the seat has used before, or nil.
func (a *acks) repeat(seat int, c *Command) *wsproto.Ack {
	if c.ActionID == "" {
		return nil
	}
	key := ackKeyOf(seat, c.ActionID)
	if first, ok := a.accepted[key]; ok {
		return &wsproto.Ack{
			Type: wsproto.TypeAck, RoomID: c.RoomID, ActionID: c.ActionID,
			Sequence: int(first.sequence), Accepted: true, Duplicate: true, NoteDropped: first.noteDropped,
		}
	}
	if first, ok := a.rejected[key]; ok {
		first.Duplicate = true
		return new(first)
	}
	return nil
}
