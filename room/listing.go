package room

import (
	"time"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// This file describes a room to the database of a cluster, which lists and counts rooms
// without being able to read them.

// unlisted reports whether public lists leave the room out.
func (o *Origin) unlisted() bool { return roomlog.IsUnlisted(o.Source, o.Tag) }

func (h *Header) startsAt() time.Time {
	if h.Options.ScheduledAt.IsZero() {
		return h.CreatedAt.Time
	}
	return h.Options.ScheduledAt.Time
}

// listing counts the room against the same players as [quota] does.
func (h *Header) listing(players []Seat, started bool, hasAccepted func(seat int) bool) *roomlog.Listing {
	listing := &roomlog.Listing{
		GameID: h.GameID, Version: h.Version, Source: h.Source, Unlisted: h.unlisted(),
		CreatedAt: h.CreatedAt.Time, StartsAt: h.startsAt(), Started: started,
	}
	if h.CreatedBy != "" {
		listing.Counted = append(listing.Counted, h.CreatedBy)
	}
	for seat, player := range players {
		if !player.House && hasAccepted(seat) {
			listing.Counted = append(listing.Counted, player.PlayerID)
		}
	}
	return listing
}

// describeSeating completes an update that began before the start of the match.
func (r *room) describeSeating(update *roomlog.Update) {
	t := r.table
	update.Players = idsOf(t.players)
	if !r.hub.hasOtherNodes() {
		return
	}
	update.Seated = update.From == 1 || len(t.players) > len(r.feed.players)
	update.Listing = r.creation.listing(t.players, t.status != wsproto.StatusWaiting, func(seat int) bool { return t.seats[seat].accepted })
}

// UpdateOf describes a whole stored room as one update, so that Parlor's server can
// list it, or copy it from one log to another.
func UpdateOf(data []byte) (roomlog.Update, error) {
	c, stored, err := decodeRoom(data)
	if err != nil {
		return roomlog.Update{}, err
	}
	feed := newFeed(c, stored)
	roster := feed.State().Players
	return roomlog.Update{
		RoomID: c.ID, From: 1, To: stored.sequence(), Data: data, Players: idsOf(feed.players),
		Listing: c.listing(feed.players, feed.history.started, func(seat int) bool { return at(roster, seat).Accepted }),
	}, nil
}
