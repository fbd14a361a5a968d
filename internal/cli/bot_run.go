package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// botRun seats a bot in the rooms of a session, and tells how they go.
type botRun struct {
	bot  *bot.Runner
	api  *client.Client
	fail context.CancelCauseFunc
	// Set by begin.
	session *client.Session
	gameID  string

	mu       sync.Mutex
	out      io.Writer
	seats    map[string]*botSeat // by room
	outcomes map[history.Outcome]int
	// underWay counts the matches that have started, and finished those of them that are over.
	underWay, finished int
	// changed has a value when a match has finished since the last look.
	changed chan struct{}
}

type botSeat struct {
	*bot.Seat
	// opponents is set when the match starts.
	opponents *string
}

func newBotRun(b *bot.Runner, api *client.Client, out io.Writer, fail context.CancelCauseFunc) *botRun {
	return &botRun{
		bot: b, api: api, out: out, fail: fail,
		seats: make(map[string]*botSeat), outcomes: make(map[history.Outcome]int), changed: make(chan struct{}, 1),
	}
}

func (r *botRun) begin(session *client.Session, gameID string) {
	r.session, r.gameID = session, gameID
	r.say("playing %s as %s on %s", gameID, session.PlayerID(), r.api.Server)
}

func (r *botRun) say(format string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	fmt.Fprintf(r.out, format+"\n", args...)
}

func (r *botRun) seatIn(place client.Room) *botSeat {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.seats[place.RoomID] == nil {
		r.seats[place.RoomID] = &botSeat{Seat: r.bot.Sit(place.Seat, rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64())))}
	}
	return r.seats[place.RoomID]
}

// choose stops the run at a fault, even one that is found only after the deadline.
func (r *botRun) choose(ctx context.Context, turn client.Turn) (any, error) {
	move, fault := r.seatIn(turn.Room).Choose(ctx, turn)
	if fault != nil && (fault.Fatal || fault.Forfeits()) {
		r.fail(fault)
	}
	return move.Action, nil
}

func (r *botRun) observe(place client.Room, event wsproto.Event) {
	seat := r.seatIn(place)
	seat.Observe(event)
	switch event.Type {
	case wsproto.TypeMatchStarted:
		var started wsproto.MatchStarted
		_ = json.Unmarshal(event.Payload, &started) // it is only for show
		var names []string
		for _, other := range slices.DeleteFunc(started.Players, func(p wsproto.Player) bool { return p.Seat == place.Seat }) {
			names = append(names, other.Name)
		}
		seat.opponents = new(strings.Join(names, ", "))
		r.say("started against %s: %s/live/%s", *seat.opponents, r.api.Server, place.RoomID)
		r.mu.Lock()
		defer r.mu.Unlock()
		r.underWay++
	case wsproto.TypeMatchResult:
		seat.Leave()
		var result wsproto.MatchResult
		_ = json.Unmarshal(event.Payload, &result) // the session reports it if it is damaged
		r.say("%s", describeResult(result, place.Seat, seat.opponents))
		r.mu.Lock()
		defer r.mu.Unlock()
		delete(r.seats, place.RoomID)
		if r.outcomes[history.OutcomeOf(result, place.Seat)]++; seat.opponents != nil {
			r.underWay, r.finished = r.underWay-1, r.finished+1
		}
		select {
		case r.changed <- struct{}{}:
		default:
		}
	}
}

func describeResult(result wsproto.MatchResult, seat int, opponents *string) string {
	text := map[history.Outcome]string{history.Win: "won", history.Draw: "drew", history.Loss: "lost", history.Cancelled: "called off"}[history.OutcomeOf(result, seat)]
	if opponents != nil {
		text += " against " + *opponents
	}
	text += " (" + result.Reason + ")"
	if seat < len(result.Ratings) {
		text += fmt.Sprintf(", rating %d (%+d)", result.Ratings[seat].After, result.Ratings[seat].Delta)
	}
	return text
}

// answerChallenge accepts one that is welcome, unless the bot has enough matches.
func (r *botRun) answerChallenge(state wsproto.RoomState, welcome bool, matches int) bool {
	if !welcome {
		r.say("declined a challenge from %s; --accept or --accept-from would take it", cmp.Or(state.CreatedBy, "the admin"))
		return false
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return matches == 0 || r.finished+r.underWay < matches
}

// waitUntil checks a condition, with the lock, after each match.
func (r *botRun) waitUntil(ctx context.Context, holds func() bool) error {
	for {
		r.mu.Lock()
		done := holds()
		r.mu.Unlock()
		if done {
			return nil
		}
		select {
		case <-r.changed:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// sumUp is for after the session has ended.
func (r *botRun) sumUp() {
	if r.finished > 1 {
		r.say("%d won, %d drawn, %d lost", r.outcomes[history.Win], r.outcomes[history.Draw], r.outcomes[history.Loss])
	}
	if r.underWay > 0 {
		r.say("unfinished matches: %d; run the bot again before their clocks run out, and it plays on", r.underWay)
	}
}
