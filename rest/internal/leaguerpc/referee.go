package leaguerpc

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/lib/worker"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Leagues is what a referee needs of [league.Service].
type Leagues interface {
	Entrant(ctx context.Context, leagueID, playerID string) (league.Entrant, error)
	NoteFault(leagueID string, fault league.Fault) error
	Sighted(playerID string)
}

// Referee plays the seats of league.v2 players. It follows their rooms, turns
// each ready check and turn into a call, and each answer into a command.
type Referee struct {
	hub     *room.Hub
	leagues Leagues
	outages *outage.Tracker
	logger  *slog.Logger
	client  *client
	mail    mail

	ctx       context.Context
	stop      context.CancelFunc
	following sync.WaitGroup
	// followed has, by player id, a channel that is closed once the player's room is left.
	// A league.v2 player has one match at a time.
	followed sync.Map
}

// NewReferee must be called before the hub recovers.
func NewReferee(hub *room.Hub, leagues Leagues, poster Poster, outages *outage.Tracker, logger *slog.Logger) *Referee {
	r := &Referee{hub: hub, leagues: leagues, outages: outages, logger: logger, client: newClient(poster)}
	r.ctx, r.stop = context.WithCancel(context.Background())
	r.mail = mail{ctx: r.ctx, client: r.client, answered: leagues.Sighted, boxes: make(map[string]*mailbox), deaf: newHabits[bool]()}
	hub.Observe(r.observe)
	return r
}

// Close drops the calls under way. Call it once the hub and the leagues have stopped.
func (r *Referee) Close() error {
	r.stop()
	r.following.Wait()
	r.mail.sending.Wait()
	return nil
}

func (r *Referee) observe(change room.Change) {
	if change.Kind != room.Created && change.Kind != room.Restored {
		return
	}
	fixture, ok := league.FixtureOf(change.Feed.Header())
	if !ok || !fixture.Sides[0].Called && !fixture.Sides[1].Called {
		return
	}
	// A restored room is about to emit clock_reset, which has its players called again.
	// Its earlier events are skipped.
	since := 0
	if change.Kind == room.Restored {
		since = change.Feed.State().Sequence
	}
	players, left := change.Feed.Players(), make(chan struct{})
	for _, player := range players {
		r.followed.Store(player.PlayerID, left)
	}
	r.following.Go(func() {
		defer func() {
			close(left)
			for _, player := range players {
				r.followed.CompareAndDelete(player.PlayerID, left) // the player may be followed anew by now
			}
		}()
		ctx, cancel := change.Within(r.ctx)
		defer cancel()
		r.follow(ctx, change.Feed, since, r.seats(ctx, change.Feed, fixture))
	})
}

// awaitGameOver is for a player whose match has finished. It returns once the result is in
// the player's mailbox, so that later messages follow it, or else after notifyTimeout.
func (r *Referee) awaitGameOver(player league.Entrant) {
	if left, ok := r.followed.Load(player.PlayerID); ok && player.IsCalled() {
		awaitClosed(r.ctx, left.(chan struct{}), notifyTimeout)
	}
}

// seats returns those of a room that are to be called.
func (r *Referee) seats(ctx context.Context, feed *room.Feed, fixture league.Fixture) (seats []*seat) {
	for index, player := range feed.Players() {
		if !fixture.Sides[index].Called {
			continue
		}
		entrant, err := r.entrant(ctx, fixture.LeagueID, player.PlayerID)
		if err != nil && ctx.Err() == nil {
			r.logger.Error("cannot look up a league player, so it is not called", "room", feed.Header().ID, "error", err)
		}
		if err == nil && !entrant.Banned {
			seats = append(seats, &seat{Referee: r, feed: feed, fixture: fixture, index: index, entrant: entrant})
		}
	}
	return seats
}

var lookupBackoff = worker.Backoff{Min: 250 * time.Millisecond, Max: 250 * time.Millisecond}

// entrant waits out an outage of the database, since a player who is not called loses.
func (r *Referee) entrant(ctx context.Context, leagueID, playerID string) (entrant league.Entrant, err error) {
	stopped := worker.Retry(ctx, r.logger.With("league", leagueID, "player", playerID), lookupBackoff, func() error {
		entrant, err = r.leagues.Entrant(ctx, leagueID, playerID)
		if wsproto.CodeOf(err) == wsproto.CodeStorageUnavailable {
			return err
		}
		return nil // success, or a failure that waiting does not mend
	})
	return entrant, cmp.Or(stopped, err)
}

// follow stays with a room to its end. Whenever the room moves on to something
// new, the calls about the old are dropped and all seats are called at once.
func (r *Referee) follow(ctx context.Context, feed *room.Feed, since int, seats []*seat) {
	cancelCalls := func() {}
	defer func() { cancelCalls() }()
	for {
		events, err := feed.Next(ctx, room.Spectator, since)
		if err != nil {
			return
		}
		since = events[len(events)-1].Sequence
		if !slices.ContainsFunc(events, changesPrompt) {
			continue
		}
		cancelCalls()
		for _, s := range seats {
			s.tell(events, seats)
		}
		cancelCalls = r.prompt(seats, since)
	}
}

func changesPrompt(event wsproto.Event) bool {
	switch event.Type {
	case wsproto.TypeRoomCreated, wsproto.TypeTurnStarted, wsproto.TypeClockReset, wsproto.TypeMatchResult:
		return true
	default:
		return false
	}
}

// prompt calls the seats, and returns the way to stop and wait for the calls.
func (r *Referee) prompt(seats []*seat, sequence int) (cancelCalls func()) {
	ctx, cancel := context.WithCancel(r.ctx)
	var calls sync.WaitGroup
	for _, s := range seats {
		calls.Go(func() { s.prompt(ctx, sequence) })
	}
	return func() {
		cancel()
		calls.Wait()
	}
}
