package housebot

import (
	"context"
	"sync"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/internal/lib/worker"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// demoPace is the mean time that a bot takes over a move that people watch.
	demoPace = 800 * time.Millisecond
	// demoBreak leaves a result on show before the next match.
	demoBreak = 4 * time.Second
	// demoBettingWindow comes before each match, on a server that has no window of its own.
	demoBettingWindow = 10 * time.Second
	// demoSeats is the number of seats in a game that allows a range of them.
	demoSeats = 4
)

// BeginDemo makes sure that one match of every game is under way. These first matches
// do not wait for bets, so that a new server has something to watch at once.
func (h *House) BeginDemo(ctx context.Context) error {
	for _, game := range h.hub.Games() {
		h.ensureDemo(ctx, game.Info(), 0)
	}
	return nil
}

// RunDemo keeps one match of every game going, until ctx ends. It takes up games that are
// added meanwhile.
func (h *House) RunDemo(ctx context.Context) {
	var running sync.WaitGroup
	seen := make(map[string]bool)
	for ctx.Err() == nil {
		for _, game := range h.hub.Games() {
			id := game.Info().ID
			if !seen[id] {
				seen[id] = true
				running.Go(func() { h.demonstrate(ctx, id) })
			}
		}
		_ = worker.Sleep(ctx, demoBreak)
	}
	running.Wait()
}

// demonstrate plays one match of a game after another, whenever the game is on offer.
func (h *House) demonstrate(ctx context.Context, gameID string) {
	for ctx.Err() == nil {
		game, err := h.hub.Game(gameID)
		if err == nil {
			feed := h.ensureDemo(ctx, game.Info(), demoBettingWindow)
			if feed != nil {
				_ = feed.Wait(ctx) // it fails only when ctx ends
			}
		}
		_ = worker.Sleep(ctx, demoBreak)
	}
}

// ensureDemo returns the game's live demonstration match, and starts one if there is none.
// It returns nil if it cannot.
func (h *House) ensureDemo(ctx context.Context, info engine.Info, bettingWindow time.Duration) *room.Feed {
	demos := roomlog.Filter{GameID: info.ID, Source: wsproto.SourceDemo, Limit: 1}
	for feed := range h.hub.List(ctx, demos) {
		return feed
	}
	// In a cluster, a list is also empty if the database cannot be read.
	count, err := h.hub.Count(ctx, demos)
	if err != nil || count > 0 {
		return nil
	}
	spec := room.Spec{GameID: info.ID, Origin: room.Origin{Source: wsproto.SourceDemo}, BettingWindow: bettingWindow}
	for seat := range min(max(info.MinSeats, demoSeats), info.MaxSeats) {
		id := Strong
		if seat == 1 && info.ID == tictactoe.Game.Info().ID {
			id = Random // two perfect players would only ever draw
		}
		spec.Players = append(spec.Players, room.Seat{PlayerID: id, Name: id, House: true})
	}
	feed, err := h.hub.Create(h.ctx, spec)
	if err != nil && wsproto.CodeOf(err) != wsproto.CodeRestarting {
		h.logger.Warn("cannot start a demonstration match", "game", info.ID, "error", err)
	}
	return feed
}
