package house

import (
	"context"
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// demoPace is the mean time that a bot takes over a move that people watch.
	demoPace = 800 * time.Millisecond
	// demoBreak leaves a result on show before the next match.
	demoBreak = 4 * time.Second
	// demoSeats fills a table that has a choice, without crowding it.
	demoSeats = 4
)

// StartDemo keeps one match of every game going, until the house closes. It
// returns once the first ones have begun.
func (h *House) StartDemo(context.Context) error {
	live := h.hub.Live()
	for _, game := range h.hub.Games() {
		info := game.Info()
		var feed *room.Feed
		if i := slices.IndexFunc(live, func(f *room.Feed) bool {
			return f.Header().Source == wsproto.SourceDemo && f.Header().GameID == info.ID
		}); i >= 0 {
			feed = live[i]
		} else {
			feed = h.newDemo(info)
		}
		h.playing.Go(func() {
			for ; h.ctx.Err() == nil; feed = h.newDemo(info) {
				if feed != nil {
					_ = feed.Wait(h.ctx) // only closing interrupts it
				}
				pause(h.ctx, demoBreak)
			}
		})
	}
	return nil
}

// newDemo returns nil if no room could be made.
func (h *House) newDemo(info engine.Info) *room.Feed {
	spec := room.Spec{GameID: info.ID, Origin: room.Origin{Source: wsproto.SourceDemo}}
	for seat := range min(max(info.MinSeats, demoSeats), info.MaxSeats) {
		id := Random
		if seat == 0 && info.Strategy != nil {
			id = Strong
		}
		spec.Players = append(spec.Players, room.Seat{PlayerID: id, Name: id, House: true})
	}
	feed, err := h.hub.Create(h.ctx, spec)
	if err != nil && wsproto.CodeOf(err) != wsproto.CodeRestarting {
		h.logger.Warn("cannot start a demonstration match", "game", info.ID, "error", err)
	}
	return feed
}
