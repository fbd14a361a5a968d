package localmatch

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"sync"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// withoutPauses removes the waits that are there for spectators.
var withoutPauses = map[string]map[string]json.RawMessage{
	"rps":      {"intervalSec": []byte("0")},
	"even_odd": {"retryDelaySec": []byte("0")},
}

// table plays one match at a time, in a hub of its own.
type table struct {
	config Config
	hub    *room.Hub
	log    lastSummary
	seed   engine.Seed // of the match at hand
	bots   []*bot.Runner
	names  []string
}

func newTable(config Config) *table {
	t := &table{config: config}
	t.hub = room.NewHub(room.Config{
		Games: config.Games, Log: &t.log, Defaults: withoutPauses,
		Logger:  slog.New(slog.NewTextHandler(config.BotConfig.Stderr, nil)),
		NewSeed: func() engine.Seed { return t.seed },
	})
	return t
}

func openTable(config Config, names []string, onFault func(entrant int, fault *bot.Fault)) (*table, error) {
	t := newTable(config)
	t.names = names
	for i, entrant := range config.Bots {
		shared := config.BotConfig
		shared.OnFault = func(fault *bot.Fault) { onFault(i, fault) }
		opened, err := entrant.open(shared)
		if err != nil {
			t.close()
			return nil, err
		}
		t.bots = append(t.bots, opened)
	}
	return t, nil
}

func (t *table) close() {
	_ = t.hub.Close(context.Background()) // only its context could make it fail
	var closing sync.WaitGroup
	for _, b := range t.bots {
		closing.Go(b.Close)
	}
	closing.Wait()
}

// seedFor gives each use of chance a source of its own.
func (t *table) seedFor(match int, use any) engine.Seed {
	return sha256.Sum256(fmt.Appendf(nil, "%d %d %v", t.config.Seed, match, use))
}

// play runs a match between the bots that the lineup gives for each seat.
func (t *table) play(ctx context.Context, match int, lineup []int) (*room.Feed, roomlog.Summary, error) {
	spec := room.Spec{GameID: t.config.GameID, Options: t.config.Options, Origin: room.Origin{Source: wsproto.SourceChallenge}}
	for _, entrant := range lineup {
		spec.Players = append(spec.Players, room.Seat{PlayerID: fmt.Sprint("bot-", entrant+1), Name: t.names[entrant], House: true})
	}
	seats := make([]*bot.Seat, len(lineup))
	var preparing sync.WaitGroup
	for seat, entrant := range lineup {
		seats[seat] = t.bots[entrant].Sit(seat, rand.New(rand.NewChaCha8(t.seedFor(match, seat))))
		defer seats[seat].Leave()
		// A seat that fails here answers its first turn with that fault, and so resigns.
		preparing.Go(func() { _ = seats[seat].Prepare(ctx) })
	}
	// The clocks start with the room, so it is made only when every bot is prepared.
	preparing.Wait()
	if err := context.Cause(ctx); err != nil {
		return nil, roomlog.Summary{}, err
	}
	t.seed = t.seedFor(match, "game")
	feed, err := t.hub.Create(ctx, spec)
	if err != nil {
		return nil, roomlog.Summary{}, err
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var seated sync.WaitGroup
	for seat, player := range seats {
		seated.Go(func() {
			if err := t.hold(ctx, feed, seat, player); !errors.Is(err, io.EOF) {
				fail(err)
			}
		})
	}
	seated.Wait()
	if err := context.Cause(ctx); err != nil {
		return nil, roomlog.Summary{}, err
	}
	if result := t.log.summary.Result; result.Cancelled {
		return nil, roomlog.Summary{}, fmt.Errorf("%s: %s", result.Reason, result.Message)
	}
	return feed, t.log.summary, nil
}

// hold plays one seat, and returns [io.EOF] after the result.
func (t *table) hold(ctx context.Context, feed *room.Feed, seat int, player *bot.Seat) error {
	for seen, answered := 0, 0; ; {
		events, err := feed.Next(ctx, seat, seen)
		if err != nil {
			return err
		}
		for _, event := range events {
			player.Observe(event)
		}
		seen += len(events)
		snapshot := feed.Snapshot(seat)
		if snapshot.Sequence == seen && snapshot.State.OnTurn(seat) && snapshot.State.Turn != answered {
			answered = snapshot.State.Turn
			if err := t.answer(ctx, snapshot, player); err != nil {
				return err
			}
		}
	}
}

// answer asks the player until an action is accepted, or the turn is over.
func (t *table) answer(ctx context.Context, snapshot wsproto.Snapshot, player *bot.Seat) error {
	state, private := snapshot.State, snapshot.Private
	turn := client.Turn{
		Room:    client.Room{RoomID: state.RoomID, GameID: state.GameID, Seat: private.Seat},
		Number:  state.Turn,
		Players: state.Players, Options: state.Options, Phase: state.Phase, Clocks: state.Clocks,
		State: state.State, Private: private.State,
	}
	if err := json.Unmarshal(private.LegalActions, &turn.LegalActions); err != nil {
		return err
	}
	inTime, cancel := context.WithDeadline(ctx, state.Deadline.Time)
	defer cancel()
	for {
		command := room.Command{Verb: room.Resign, RoomID: state.RoomID, PlayerID: state.Players[turn.Seat].ID}
		move, fault := player.Choose(inTime, turn)
		if fault != nil && fault.Forfeits() {
			_, _ = t.hub.Do(ctx, command) // it is refused only if the match is over already
		}
		if move.Action == nil {
			return nil
		}
		command.Verb, command.Play = room.Act, wsproto.Play{Action: move.Action, Turn: state.Turn}
		ack, err := t.hub.Do(ctx, command)
		if ack.Accepted || err != nil { // a refusal leaves the turn to its deadline, if that has not passed
			return nil
		}
		fmt.Fprintf(t.config.BotConfig.Stderr, "parlor: the action %.200s of %s was rejected: %s\n", move.Action, state.Players[turn.Seat].Name, ack.Message)
		if state.Options.IllegalMove == wsproto.IllegalMoveForfeit {
			return nil
		}
		turn.Rejections = append(turn.Rejections, wsproto.Error{Code: ack.Reason, Message: ack.Message})
	}
}

// lastSummary is a [roomlog.Log] for matches that need not outlive the process. Their
// feeds hold all the rest.
type lastSummary struct{ summary roomlog.Summary }

func (*lastSummary) Append(_ roomlog.Update, done func(error))       { done(nil) }
func (*lastSummary) Live(context.Context) (map[string][]byte, error) { return nil, nil }
func (*lastSummary) Archive(context.Context, string) ([]byte, error) {
	return nil, roomlog.ErrNotStored
}

func (l *lastSummary) Finish(ending roomlog.Ending, done func(error)) {
	l.summary = ending.Summary
	done(nil)
}
