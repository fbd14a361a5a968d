package localmatch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/lib/rawjson"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// withoutPauses removes the waits that are there for spectators.
var withoutPauses = map[string]map[string]json.RawMessage{
	"rps":      {"intervalSec": []byte("0")},
	"even_odd": {"retryDelaySec": []byte("0")},
}

// hall plays any number of matches at once, in a hub of its own.
type hall struct {
	plan *Plan
	bots *botPool
	hub  *room.Hub
	// archives stays empty unless the game has no open record.
	archives *archiveLog
}

func newHall(plan *Plan, bots *botPool) *hall {
	archives, log := new(archiveLog), roomlog.Log(roomlog.Discard{})
	if plan.Game.ClosedRecord {
		log = archives
	}
	hub := room.NewHub(room.Config{
		Games: plan.Games, Log: log, Defaults: withoutPauses, Logger: slog.New(slog.NewTextHandler(plan.BotConfig.Stderr, nil)),
	})
	return &hall{plan: plan, bots: bots, hub: hub, archives: archives}
}

func (h *hall) close() {
	_ = h.hub.Close(context.Background()) // only its context could make it fail
}

func (h *hall) play(ctx context.Context, f fixture) (Played, error) {
	spec, opening, err := h.plan.specFor(f)
	if err != nil {
		return Played{}, err
	}
	var runners []*pooledRunner
	var seats []*bot.Seat
	for seat, index := range f.Players {
		runner, err := h.bots.take(index, f)
		if err != nil {
			return Played{}, err
		}
		defer h.bots.release(runner)
		runners = append(runners, runner)
		seats = append(seats, runner.Sit(seat, rand.New(rand.NewChaCha8(f.seedFor(f.number-1, seat)))))
		defer seats[seat].Leave()
	}
	plays := make([]matchreport.Play, len(seats))
	feed, err := h.runRoom(ctx, spec, seats, plays)
	if err != nil {
		return Played{}, err
	}
	played := Played{Match: matchreport.Describe(feed, f.Players, plays), Feed: feed, Archive: h.archives.take(feed.Header().ID)}
	played.Number, played.Set, played.Opening = f.number, f.Set+1, opening
	for seat, runner := range runners {
		played.Faults = append(played.Faults, runner.takeFaults(seat)...)
	}
	return played, nil
}

// runRoom returns the feed of a match that has been played to a result, and fills in its plays.
func (h *hall) runRoom(ctx context.Context, spec room.Spec, seats []*bot.Seat, plays []matchreport.Play) (*room.Feed, error) {
	var preparing sync.WaitGroup
	for _, seat := range seats {
		// A seat that fails here answers its first turn with that fault, and so resigns.
		preparing.Go(func() { _ = seat.Prepare(ctx) })
	}
	// The clocks start with the room, so it is made only when every bot is prepared.
	preparing.Wait()
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	feed, err := h.hub.Create(ctx, spec)
	if err != nil {
		return nil, err
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var seated sync.WaitGroup
	for seat, player := range seats {
		plays[seat].Seat = seat
		seated.Go(func() {
			if err := h.hold(ctx, feed, player, &plays[seat]); !errors.Is(err, io.EOF) {
				fail(err)
			}
		})
	}
	seated.Wait()
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	if result := feed.State().Result; result.Cancelled {
		return nil, fmt.Errorf("%s: %s", result.Reason, result.Message)
	}
	return feed, nil
}

// hold plays the seat of play, and returns [io.EOF] after the result.
func (h *hall) hold(ctx context.Context, feed *room.Feed, player *bot.Seat, play *matchreport.Play) error {
	seat, viewer := play.Seat, play.Seat
	if !h.plan.Game.Secrets && !player.ReadsPrivateParts() {
		viewer = room.Spectator // a seat's own events would each need a copy of the view
	}
	var snapshot wsproto.Snapshot
	searcher := housebot.NewSearcher(h.hub, feed)
	player.OfferSearch(func(ctx context.Context, random *rand.Rand) (json.RawMessage, error) {
		return searcher.Choose(ctx, snapshot, random)
	})
	for seen, answered := 0, 0; ; {
		events, err := feed.Next(ctx, viewer, seen)
		if err != nil {
			return err
		}
		for _, event := range events {
			_ = player.Observe(event) // the runner has already passed any fault to OnFault
			play.Add(event)
		}
		seen += len(events)
		var onTurn bool
		snapshot, onTurn = feed.OpenTurn(seat)
		if onTurn && snapshot.Sequence == seen && snapshot.State.Turn != answered {
			answered = snapshot.State.Turn
			h.answer(ctx, snapshot, player)
		}
	}
}

// answer asks the player until an action is accepted, or the turn is over.
func (h *hall) answer(ctx context.Context, snapshot wsproto.Snapshot, player *bot.Seat) {
	state, private := snapshot.State, snapshot.Private
	turn := client.Turn{
		Room:    client.Room{RoomID: state.RoomID, GameID: state.GameID, Seat: private.Seat},
		Number:  state.Turn,
		Players: state.Players, Options: state.Options, Phase: state.Phase, Clocks: state.Clocks,
		State: state.State, Private: private.State, LegalActions: rawjson.Elements(private.LegalActions),
	}
	inTime, cancel := context.WithDeadline(ctx, state.Deadline.Time)
	defer cancel()
	for {
		command := room.Command{Verb: room.Resign, RoomID: state.RoomID, PlayerID: state.Players[turn.Seat].ID}
		move, fault := player.Choose(inTime, turn)
		if fault != nil && fault.Forfeits() {
			_, _ = h.hub.Do(ctx, command) // it is refused only if the match is over already
		}
		if move.Action == nil {
			return
		}
		command.Verb, command.Play = room.Act, wsproto.Play{Action: move.Action, Turn: state.Turn, Note: move.Note, Eval: move.Eval}
		ack, err := h.hub.Do(ctx, command)
		if ack.Accepted || err != nil { // a refusal leaves the turn to its deadline, if that has not passed
			return
		}
		mover := state.Players[turn.Seat]
		fmt.Fprintf(h.bots.logs[mover.ID], "parlor: the action %.200s of %s was rejected: %s\n", move.Action, mover.Name, ack.Message)
		if state.Options.IllegalMove == wsproto.IllegalMoveForfeit {
			return
		}
		turn.Rejections = append(turn.Rejections, wsproto.Error{Code: ack.Reason, Message: ack.Message})
	}
}

// archiveLog is the log of a game whose feeds give no record. It holds each finished room
// until that is taken, and nothing else.
type archiveLog struct {
	roomlog.Discard
	byRoom sync.Map // of []byte
}

func (l *archiveLog) Finish(ending roomlog.Ending, done func(error)) {
	l.byRoom.Store(ending.Summary.RoomID, slices.Concat(ending.Head, ending.Tail(nil)))
	done(nil)
}

func (l *archiveLog) take(roomID string) []byte {
	stored, _ := l.byRoom.LoadAndDelete(roomID)
	archive, _ := stored.([]byte)
	return archive
}
