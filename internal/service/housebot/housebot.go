// Package housebot runs the server's own players. They follow a room's feed and send
// commands like any other player, and choose by what their seat may see. A search gets a
// copy of the whole match, but hides the rest from itself: see package search.
package housebot

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/search"
	"github.com/parlor/parlor/internal/game/series"
	"github.com/parlor/parlor/internal/lib/worker"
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
	// bots holds all but [Strong], which needs more than a strategy.
	bots  map[string]Bot
	queue *cpuQueue

	ctx     context.Context
	stop    context.CancelFunc
	playing sync.WaitGroup
}

// New returns a house with [Random] and [Strong]. Call it before the hub recovers.
func New(hub *room.Hub, logger *slog.Logger) *House {
	h := &House{hub: hub, logger: logger, queue: newCPUQueue(runtime.GOMAXPROCS(0)), bots: map[string]Bot{
		Random: func(engine.Info) engine.Strategy { return engine.Random },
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
	ids := []string{Strong}
	for id, bot := range h.bots {
		if bot(info) != nil {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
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

// chooser picks an action for the seat of a snapshot, which has legal actions.
type chooser func(ctx context.Context, snapshot wsproto.Snapshot) (json.RawMessage, error)

// chooserFor returns how a bot plays in a room, under the room's version of the rules.
func (h *House) chooserFor(id string, feed *room.Feed) chooser {
	game, ok := h.hub.Shadow(feed).Game()
	switch {
	case !ok || !slices.Contains(h.BotsFor(game.Info()), id):
		return chooserOf(engine.Random)
	case id == Strong:
		return h.newStrongSeat(feed, game.Info()).choose
	default:
		return chooserOf(h.bots[id](game.Info()))
	}
}

func chooserOf(strategy engine.Strategy) chooser {
	return func(_ context.Context, snapshot wsproto.Snapshot) (json.RawMessage, error) {
		return choose(strategy, promptOf(snapshot), newRandom())
	}
}

func promptOf(snapshot wsproto.Snapshot) engine.Prompt {
	state, private := snapshot.State, snapshot.Private
	return engine.Prompt{
		Seat: series.Seat(state.State, private.Seat), View: state.State, SeatView: private.State, Legal: private.LegalActions,
	}
}

// play holds one seat until the match ends.
func (h *House) play(ctx context.Context, feed *room.Feed, seat int, id string) {
	bot := h.chooserFor(id, feed)
	for {
		snapshot, onTurn := feed.OpenTurn(seat)
		seen := snapshot.Sequence
		if onTurn && len(snapshot.Private.LegalActions) > len("[]") {
			rejectedAt, failure := h.move(ctx, snapshot, id, bot)
			if failure != nil {
				h.logger.Error("a house strategy failed, so it plays at random", "bot", id, "room", feed.Header().ID, "error", failure)
			}
			if errors.Is(failure, search.ErrCannotHide) {
				bot = chooserOf(engine.Random) // it would fail alike on every move
			}
			// Skip the event of the bot's own rejected action, or it would retry in a tight loop.
			seen = max(seen, rejectedAt)
		}
		if _, err := feed.Next(ctx, room.Spectator, seen); err != nil {
			return
		}
	}
}

// move answers an open turn. If the bot fails, it tries a random action, and returns the
// failure. If that action is rejected too, it also returns the sequence of the rejection's event.
func (h *House) move(ctx context.Context, snapshot wsproto.Snapshot, id string, bot chooser) (rejectedAt int, failure error) {
	state := snapshot.State
	if state.Source == wsproto.SourceDemo {
		_ = worker.Sleep(ctx, min(demoPace/2+rand.N(demoPace), time.Until(state.Deadline.Time)/2))
	}
	for _, bot := range []chooser{bot, chooserOf(engine.Random)} {
		action, err := bot(ctx, snapshot)
		if ctx.Err() != nil {
			return 0, nil // the bot was cut short, and whoever resumes the room will think again
		}
		if err == nil {
			// If this is refused, the turn has passed or will be announced again.
			ack, refused := h.hub.Do(ctx, room.Command{
				Verb: room.Act, RoomID: state.RoomID, PlayerID: id, Seat: snapshot.Private.Seat,
				Play: wsproto.Play{Action: action, Turn: state.Turn},
			})
			if ack.Accepted || refused != nil {
				return 0, failure
			}
			rejectedAt, err = ack.Sequence, fmt.Errorf("its action was rejected: %s", ack.Reason)
		}
		failure = errors.Join(failure, err)
	}
	return rejectedAt, failure
}

// choose calls a strategy.
func choose(strategy engine.Strategy, prompt engine.Prompt, random *rand.Rand) (action json.RawMessage, err error) {
	defer recoverAsError(&err)
	action, err = strategy(prompt, random)
	if err == nil && !bytes.HasPrefix(bytes.TrimSpace(action), []byte("{")) {
		err = errors.New("its action is not a JSON object")
	}
	return action, err
}

// recoverAsError turns a panic into an error, so that a faulty game cannot end the process.
// It must be deferred.
func recoverAsError(err *error) {
	cause := recover()
	if cause != nil {
		*err = fmt.Errorf("panic: %v", cause)
	}
}
