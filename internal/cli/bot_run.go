package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// startsSoon is how far off a scheduled match may be for an interrupted bot to stay for it.
const startsSoon = time.Minute

// botRun seats a bot in the rooms of a session, and tells how they go.
type botRun struct {
	api            *client.Client
	gameID         string
	stdout, stderr io.Writer // safe for concurrent use
	// limit is the number of matches after which challenges are declined, or 0.
	limit int
	terms client.Terms
	// interrupted is done once the bot is to take no more matches.
	interrupted context.Context
	// stop ends the run at once.
	stop context.CancelCauseFunc

	runner  *bot.Runner
	ledger  *bot.Ledger
	session *client.Session // for the goroutine that finds matches
	// reporting counts the faults that are on their way to the server.
	reporting sync.WaitGroup

	mu sync.Mutex
	// seats holds, by room, the matches that are accepted and not over.
	seats    map[string]*botSeat
	finished int
	outcomes map[history.Outcome]int
	faults   bot.Faults
	// changed is closed, and replaced, whenever seats changes.
	changed chan struct{}
}

type botSeat struct {
	// Seat and opponents are for the room's goroutine. Opponents is set at the start.
	*bot.Seat
	opponents *string
	// scheduledAt is guarded by the run's lock.
	scheduledAt time.Time
}

func (r *botRun) say(format string, args ...any) { fmt.Fprintf(r.stdout, format+"\n", args...) }

// announceChange must be called with the lock held.
func (r *botRun) announceChange() {
	close(r.changed)
	r.changed = make(chan struct{})
}

// nextChange is closed when a match is next accepted, or over.
func (r *botRun) nextChange() <-chan struct{} {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.changed
}

// waitUntil checks a condition, with the lock held, after each change.
func (r *botRun) waitUntil(ctx context.Context, holds func() bool) error {
	for {
		r.mu.Lock()
		done, changed := holds(), r.changed
		r.mu.Unlock()
		if done {
			return nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// hasEnough, isDone, isFull and matchesAtHand must be called with the lock held.

// hasEnough counts a match from when it is accepted, unless it is called off before its start.
func (r *botRun) hasEnough() bool {
	return r.limit > 0 && r.finished+len(r.seats) >= r.limit || r.ledger.IsSpent()
}

func (r *botRun) isDone() bool { return r.limit > 0 && r.finished >= r.limit || r.ledger.IsSpent() }

// isFull reports whether the bot has no use for another match just now.
func (r *botRun) isFull() bool {
	return r.hasEnough() || r.terms.MaxConcurrent > 0 && len(r.seats) >= r.terms.MaxConcurrent
}

// matchesAtHand counts those that leaving now would lose.
func (r *botRun) matchesAtHand() (count int) {
	for _, seat := range r.seats {
		if time.Until(seat.scheduledAt) < startsSoon {
			count++
		}
	}
	return count
}

// answerChallenge accepts one to which there is no objection, unless the bot has enough matches.
func (r *botRun) answerChallenge(state wsproto.RoomState, objection string) bool {
	if objection == "" {
		reserved := r.reserveSeat(state.RoomID)
		if reserved {
			return true
		}
		objection = "the bot takes no more matches"
	}
	r.say("declined a challenge from %s; %s", cmp.Or(state.CreatedBy, "the admin"), objection)
	return false
}

func (r *botRun) reserveSeat(roomID string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.hasEnough() || r.interrupted.Err() != nil {
		return false
	}
	r.seats[roomID] = new(botSeat)
	r.announceChange()
	return true
}

// seatIn returns the bot's seat in a room, and takes it if that is yet to do.
func (r *botRun) seatIn(room client.Room) *botSeat {
	r.mu.Lock()
	defer r.mu.Unlock()
	seat := r.seats[room.RoomID]
	if seat == nil {
		seat = new(botSeat)
		r.seats[room.RoomID] = seat
		r.announceChange()
	}
	if seat.Seat == nil {
		seat.Seat = r.runner.Sit(room.Seat, rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64())))
	}
	return seat
}

func (r *botRun) prepare(ctx context.Context, room client.Room, state wsproto.RoomState) error {
	if r.interrupted.Err() != nil && state.Source == wsproto.SourceLeague {
		// The league's next round is left for the bot's next run.
		<-ctx.Done()
		return ctx.Err()
	}
	seat := r.seatIn(room)
	r.mu.Lock()
	seat.scheduledAt = state.Options.ScheduledAt.Time
	r.mu.Unlock()
	err := seat.Prepare(ctx)
	if fault, ok := errors.AsType[*bot.Fault](err); ok {
		return r.actOn(fault, room)
	}
	return err
}

func (r *botRun) choose(ctx context.Context, turn client.Turn) (any, error) {
	move, fault := r.seatIn(turn.Room).Choose(ctx, turn)
	if fault != nil {
		return nil, r.actOn(fault, turn.Room)
	}
	return client.Move{Action: move.Action, Note: move.Note, Eval: move.Eval}, nil
}

// countFault hears of every fault, in a match or not.
func (r *botRun) countFault(fault *bot.Fault) {
	r.mu.Lock()
	r.faults.Add(fault)
	r.mu.Unlock()
	if fault.Fatal {
		r.stop(fault)
	}
}

// actOn tells the server of a fault in a match. It returns the resignation, if the
// fault calls for one. A fatal fault does not, so that a mended bot can play on.
func (r *botRun) actOn(fault *bot.Fault, room client.Room) error {
	report := fault.Report()
	if fault.Forfeits() && !fault.Fatal {
		return &client.Resignation{Fault: &report}
	}
	r.reporting.Go(func() {
		const patience = 5 * time.Second
		ctx, cancel := context.WithTimeout(context.Background(), patience)
		defer cancel()
		err := r.api.ReportFault(ctx, room.RoomID, report)
		if err != nil && wsproto.CodeOf(err) != wsproto.CodeNotFound { // an older server has no such route
			fmt.Fprintf(r.stderr, "parlor: the server was not told of that fault: %v\n", err)
		}
	})
	return nil
}

func (r *botRun) observe(room client.Room, event wsproto.Event) {
	seat := r.seatIn(room)
	if fault := seat.Observe(event); fault != nil {
		_ = r.actOn(fault, room) // the room has forfeited the seat already
	}
	switch event.Type {
	case wsproto.TypeMatchStarted:
		var started wsproto.MatchStarted
		_ = json.Unmarshal(event.Payload, &started) // it is only for show
		var names []string
		for _, other := range started.Players {
			if other.Seat != room.Seat {
				names = append(names, other.Name)
			}
		}
		seat.opponents = new(strings.Join(names, ", "))
		r.say("started against %s: %s/live/%s", *seat.opponents, r.api.Server, room.RoomID)
	case wsproto.TypeMatchResult:
		var result wsproto.MatchResult
		_ = json.Unmarshal(event.Payload, &result) // the session reports it if it is damaged
		r.say("%s", describeResult(result, room.Seat, seat.opponents))
		r.mu.Lock()
		defer r.mu.Unlock()
		r.outcomes[history.OutcomeOf(result, room.Seat)]++
	}
}

func (r *botRun) leave(room client.Room) {
	r.mu.Lock()
	seat := r.seats[room.RoomID]
	r.mu.Unlock()
	if seat == nil {
		return
	}
	if seat.Seat != nil {
		seat.Leave()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if seat.opponents != nil {
		r.finished++
	}
	delete(r.seats, room.RoomID)
	r.announceChange()
}

func describeResult(result wsproto.MatchResult, seat int, opponents *string) string {
	verbs := map[history.Outcome]string{history.Win: "won", history.Draw: "drew", history.Loss: "lost", history.Cancelled: "called off"}
	text := verbs[history.OutcomeOf(result, seat)]
	if opponents != nil {
		text += " against " + *opponents
	}
	text += " (" + result.Reason + ")"
	if seat < len(result.Ratings) {
		text += fmt.Sprintf(", rating %d (%+d)", result.Ratings[seat].After, result.Ratings[seat].Delta)
	}
	return text
}

// sumUp is for after the session has ended. Given how it ended, it returns the run's error.
func (r *botRun) sumUp(err error) error {
	r.reporting.Wait()
	if r.finished > 1 {
		r.say("%d won, %d drawn, %d lost", r.outcomes[history.Win], r.outcomes[history.Draw], r.outcomes[history.Loss])
	}
	r.ledger.Print(r.stdout)
	for _, warning := range bot.FallbackWarnings(r.ledger.Usage()) {
		r.say("%s", warning)
	}
	if len(r.seats) > 0 {
		r.say("unfinished matches: %d; run the bot again before their clocks run out, and it plays on", len(r.seats))
	}
	if _, fatal := errors.AsType[*bot.Fault](err); fatal || r.faults.Count() == 0 {
		return err
	}
	r.faults.Print(r.stderr, "the bot")
	return cmp.Or(err, fmt.Errorf("the bot had faults: %d", r.faults.Count()))
}
