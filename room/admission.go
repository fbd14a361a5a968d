package room

import (
	"context"

	"github.com/parlor/parlor/wsproto"
)

// AdmitRated returns the refusal of [Config].AdmitRated for a player, if a room made from
// the spec would be rated. It is for code that signs players up for rooms which it makes
// later, as a queue or a league does. The hub itself asks about every other way to a seat.
func (h *Hub) AdmitRated(ctx context.Context, spec Spec, playerID string) error {
	if h.config.AdmitRated == nil {
		return nil
	}
	options, err := h.Options(spec)
	if err != nil || !options.Rated {
		return err
	}
	return h.config.AdmitRated(ctx, playerID)
}

// admitChallenger asks about the players of a new challenge who are seated at once.
func (h *Hub) admitChallenger(ctx context.Context, c creation) error {
	if h.config.AdmitRated == nil || !c.Options.Rated || c.Source != wsproto.SourceChallenge {
		return nil
	}
	for _, seat := range c.Players {
		if seat.Invited {
			continue
		}
		if err := h.config.AdmitRated(ctx, seat.PlayerID); err != nil {
			return err
		}
	}
	return nil
}

// admitToSeat asks about a player who takes an open seat or accepts an invitation.
func (h *Hub) admitToSeat(ctx context.Context, c *Command, feed *Feed) error {
	if h.config.AdmitRated == nil || !feed.header.Options.Rated || !c.takesSeat(feed) {
		return nil
	}
	// A player who accepted before the rule was made must still be able to get ready.
	seat := feed.SeatOf(c.PlayerID)
	if seat != Spectator && feed.State().Players[seat].Accepted {
		return nil
	}
	return h.config.AdmitRated(ctx, c.PlayerID)
}
