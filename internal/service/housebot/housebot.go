// Package housebot runs the server's own players. They follow a room's feed and send
// commands like any other player, so they know no more than their seat does.
package housebot

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/series"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// The ids of house bots begin with Prefix.
const (
	Prefix = "house:"
	Random = Prefix + "random"
	Strong = Prefix + "strong"
)

// Bot returns its strategy for a game, or nil if it does not play that game.
type Bot func(engine.Info) engine.Strategy

// House plays every house seat in a hub.
type House struct {
	hub    *room.Hub
	logger *slog.Logger
	bots   map[string]Bot

	ctx     context.Context
	stop    context.CancelFunc
	playing sync.WaitGroup
}

// New returns a house with [Random] and [Strong]. Call it before the hub recovers.
func New(hub *room.Hub, logger *slog.Logger) *House {
	h := &House{hub: hub, logger: logger, bots: map[string]Bot{
		Random: func(engine.Info) engine.Strategy { return engine.Random },
		Strong: func(info engine.Info) engine.Strategy { return info.Strategy },
	}}
	h.ctx, h.stop = context.WithCancel(context.Background())
	hub.Observe(h.observe)
	return h
}

// Add offers another bot, whose id begins with [Prefix]. Call it before the hub recovers.
func (h *House) Add(id string, bot Bot) { h.bots[id] = bot }

// Close stops the bots. Call it after the hub has closed.
func (h *House) Close() error {
	h.stop()
	h.playing.Wait()
	return nil
}

// BotsFor lists the ids of the bots that play a game.
func (h *House) BotsFor(info engine.Info) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(h.bots)), func(id string) bool { return h.bots[id](info) == nil })
}

// Seat returns a seat for the house bot with that id.
func (h *House) Seat(id string, info engine.Info) (room.Seat, error) {
	if offered := h.BotsFor(info); !slices.Contains(offered, id) {
		return room.Seat{}, wsproto.Errorf(wsproto.CodePlayerNotFound,
			"there is no house bot %.64q for %s; try %s", id, info.ID, strings.Join(offered, " or "))
	}
	return room.Seat{PlayerID: id, Name: id, House: true}, nil
}

func (h *House) observe(change room.Change) {
	if change.Kind != room.Created && change.Kind != room.Restored {
		return
	}
	for seat, player := range change.Feed.Players() {
		if player.House {
			h.playing.Go(func() {
				ctx, cancel := change.Within(h.ctx)
				defer cancel()
				h.play(ctx, change.Feed, seat, player.PlayerID)
			})
		}
	}
}

// play holds one seat until the match ends.
func (h *House) play(ctx context.Context, feed *room.Feed, seat int, id string) {
	strategy := engine.Strategy(engine.Random)
	if game, err := h.hub.Game(feed.Header().GameID); err == nil && slices.Contains(h.BotsFor(game.Info()), id) {
		strategy = h.bots[id](game.Info())
	}
	random := rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64()))
	for {
		snapshot := feed.Snapshot(seat)
		seen := snapshot.Sequence
		if len(snapshot.Private.LegalActions) > len("[]") {
			// Skip the event of the bot's own rejected action, or it would retry in a tight loop.
			seen = max(seen, h.move(ctx, snapshot, id, strategy, random))
		}
		if _, err := feed.Next(ctx, room.Spectator, seen); err != nil {
			return
		}
	}
}

// move answers an open turn. If the strategy fails, it tries a random action. If that is
// rejected too, it returns the sequence of the rejection's event, and otherwise 0.
func (h *House) move(ctx context.Context, snapshot wsproto.Snapshot, id string, strategy engine.Strategy, random *rand.Rand) int {
	state, private := snapshot.State, snapshot.Private
	if state.Source == wsproto.SourceDemo {
		pause(ctx, min(demoPace/2+rand.N(demoPace), time.Until(state.Deadline.Time)/2))
	}
	prompt := engine.Prompt{
		Seat: series.Seat(state.State, private.Seat), View: state.State, SeatView: private.State, Legal: private.LegalActions,
	}
	rejectedAt := 0
	for _, strategy := range []engine.Strategy{strategy, engine.Random} {
		action, err := choose(strategy, prompt, random)
		if err == nil {
			// If this is refused, the turn has passed or will be announced again.
			ack, refused := h.hub.Do(ctx, room.Command{
				Verb: room.Act, RoomID: state.RoomID, PlayerID: id, Seat: private.Seat, Play: wsproto.Play{Action: action, Turn: state.Turn},
			})
			if ack.Accepted || refused != nil {
				return 0
			}
			rejectedAt, err = ack.Sequence, fmt.Errorf("its action was rejected: %s", ack.Reason)
		}
		h.logger.Error("a house strategy failed, so it plays at random", "bot", id, "room", state.RoomID, "error", err)
	}
	return rejectedAt
}

// choose calls a strategy. It turns a panic into an error, so that a faulty game cannot
// end the process.
func choose(strategy engine.Strategy, prompt engine.Prompt, random *rand.Rand) (action json.RawMessage, err error) {
	defer func() {
		cause := recover()
		if cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	action, err = strategy(prompt, random)
	if err == nil && !bytes.HasPrefix(bytes.TrimSpace(action), []byte("{")) {
		err = errors.New("its action is not a JSON object")
	}
	return action, err
}

func pause(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}
