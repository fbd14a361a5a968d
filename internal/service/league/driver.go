package league

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/lib/worker"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// listenGrace delays round 1 if the server calls any of the players, because such a
// player may register before its own HTTP server is listening.
const listenGrace = 3 * time.Second

// takeoverGrace follows a match that was under way when its driver took the league over, if
// the server calls any of its players. Another node may run that room, and the result that it
// sends them must not be overtaken by this node's next invitation.
const takeoverGrace = time.Second

// stepBackoff stays short, since a whole league waits for the step that failed.
var stepBackoff = worker.Backoff{Min: time.Second, Max: 5 * time.Second}

// driver plays one league from its present state to its end. All of that state is
// stored, so another process can take over at any moment. If two drive a league at
// once, the only harm is that announcements are sent twice.
type driver struct {
	*Service
	leagueID  string
	announcer Announcer
	// began is when the driver took the league over, as precisely as a room's times are kept.
	began time.Time
	// revision is the latest that the runner has told of, and is for the runner alone.
	revision int
	// interrupted holds a token when there may be more to do than to wait for the rooms.
	interrupted chan struct{}
	// round is the one that the driver is in, and roundBegan when it got there.
	round      int
	roundBegan time.Time
	retired    bool

	// mu guards misses, by player id, while rooms are being waited for.
	mu     sync.Mutex
	misses map[string]miss
}

func (s *Service) newDriver(league League, announcer Announcer) *driver {
	return &driver{
		Service: s, leagueID: league.ID, announcer: announcer, revision: league.Revision, began: time.Now().Truncate(time.Millisecond),
		interrupted: make(chan struct{}, 1), misses: make(map[string]miss),
	}
}

func (d *driver) interrupt() {
	select {
	case d.interrupted <- struct{}{}:
	default:
	}
}

func (d *driver) run(ctx context.Context) {
	logger := d.logger.With("league", d.leagueID)
	for done := false; !done && ctx.Err() == nil; {
		stopped := worker.Retry(ctx, logger, stepBackoff, func() (err error) {
			done, err = d.step(ctx)
			// A league is not found if the database has gone back to before it was made.
			if wsproto.CodeOf(err) == wsproto.CodeRestarting || errors.Is(err, ErrNotFound) {
				done = true
				return nil
			}
			return err
		})
		if stopped != nil {
			return
		}
	}
}

// step does the next thing that the league needs.
func (d *driver) step(ctx context.Context) (done bool, err error) {
	report, err := d.load(ctx, d.leagueID)
	switch {
	case err != nil:
		return false, err
	case report.Status == Open:
		return true, nil
	case report.lacksFirstPlan():
		return false, d.planFirstRound(ctx, report)
	case len(report.closed) < len(report.Rounds):
		return false, d.playRound(ctx, report)
	case len(report.unfinished()) > 0:
		_, err := d.playMatches(ctx, report)
		return false, err
	case report.Status == Running:
		return false, d.store.FinishLeague(report.ID, report.Revision, time.Now())
	}
	d.announcer.LeagueFinished(ctx, report)
	if ctx.Err() != nil {
		return false, ctx.Err()
	}
	d.logger.Info("league finished", "league", report.ID, "champion", report.Standings[0].PlayerID)
	err = d.store.RetireLeague(report.ID)
	d.retired = err == nil
	return d.retired, err
}

// playRound closes the current round, unless it finds that there is more to play first.
func (d *driver) playRound(ctx context.Context, report *Report) error {
	if err := d.beginRound(ctx, report); err != nil {
		return err
	}
	allEnded, err := d.playMatches(ctx, report)
	if err != nil || !allEnded {
		return err
	}
	league, err := d.store.League(ctx, report.ID)
	if err != nil {
		return err
	}
	report, err = d.loadAfter(ctx, league, report.closed)
	if err != nil {
		return err
	}
	// The round is gone if the database has gone back to before it was paired.
	if len(report.Rounds) <= len(report.closed) || len(report.unfinished()) > 0 {
		return nil
	}
	return d.closeRound(ctx, report)
}

func (d *driver) beginRound(ctx context.Context, report *Report) error {
	round := report.Rounds[len(report.closed)]
	if round.Number == d.round {
		return nil
	}
	if round.Number == 1 && slices.ContainsFunc(report.Entrants, Entrant.IsCalled) {
		if err := worker.Sleep(ctx, time.Until(report.StartedAt.Add(listenGrace))); err != nil {
			return err
		}
	}
	d.round, d.roundBegan = round.Number, time.Now()
	if !slices.ContainsFunc(round.Matches, func(m Match) bool { return m.result != nil && !m.Walkover }) {
		d.announcer.RoundStarting(report, round)
	}
	return nil
}

// playMatches makes the rooms that are due, and waits until all have ended or it is interrupted.
// It stops waiting at the first failure, so that the next step can open that room while the
// others are still being played.
func (d *driver) playMatches(ctx context.Context, report *Report) (allEnded bool, err error) {
	openings, err := d.store.Openings(ctx, report.ID)
	if err != nil {
		return false, err
	}
	due, awaited := report.due()
	bookings := report.bookings(due, openings)
	waiting, stopWaiting := context.WithCancelCause(ctx)
	defer stopWaiting(nil)

	// The rooms are made side by side, so that they share a commit, and so that a player who is
	// slow to hear the news holds up no match but its own.
	var rooms sync.WaitGroup
	for i, b := range bookings {
		rooms.Go(func() {
			feed, err := d.openRoom(ctx, b)
			if err == nil {
				err = d.awaitEnd(waiting, feed, report.Format)
			}
			if err == nil {
				err = d.noteDeclines(ctx, due[i].ID, feed)
			}
			if err == nil && feed.Header().CreatedAt.Before(d.began) && slices.ContainsFunc(b.entrants, Entrant.IsCalled) {
				err = worker.Sleep(waiting, takeoverGrace)
			}
			if err == nil && slices.ContainsFunc(b.entrants, func(e Entrant) bool { return awaited[e.PlayerID] }) {
				d.interrupt() // a replay may be able to begin
			}
			if err != nil {
				stopWaiting(err)
			}
		})
	}
	ended := make(chan struct{})
	go func() {
		rooms.Wait()
		close(ended)
	}()
	select {
	case <-ended:
		err := context.Cause(waiting)
		return err == nil, err
	case <-d.interrupted:
		stopWaiting(nil)
		<-ended
		return false, nil // the next step meets any failure again
	}
}

// due returns the matches to play now. A player has one at a time, so a replay waits for
// its players' matches of the current round, and for the replays that were asked for before it.
// awaited has the ids of the players whose replays are waiting.
func (r *Report) due() (due []*Match, awaited map[string]bool) {
	matches := r.unfinished()
	slices.SortStableFunc(matches, func(a, b *Match) int { return cmp.Compare(a.request, b.request) })
	busy, awaited := make(map[string]bool), make(map[string]bool)
	for _, match := range matches {
		mustWait := slices.ContainsFunc(match.Players, func(id string) bool { return busy[id] })
		if !mustWait {
			due = append(due, match)
		}
		for _, id := range match.Players {
			busy[id], awaited[id] = true, mustWait
		}
	}
	return due, awaited
}

// openRoom makes the room unless it exists, and gives the match up for those who have left.
func (d *driver) openRoom(ctx context.Context, b booking) (*room.Feed, error) {
	feed, err := d.hub.Feed(ctx, b.ID)
	if wsproto.CodeOf(err) == wsproto.CodeRoomNotFound {
		d.announcer.MatchStarting(ctx, b.entrants)
		feed, err = d.hub.Create(ctx, b.Spec)
	}
	if err != nil {
		return nil, err
	}
	for _, entrant := range b.entrants {
		if entrant.Left == "" {
			continue
		}
		command := room.Command{Verb: room.Resign, RoomID: b.ID, PlayerID: entrant.PlayerID}
		if entrant.Left == Removed {
			command = room.Command{Verb: room.Abort, RoomID: b.ID, Text: removalMessage(entrant.PlayerID)}
		}
		_, err := d.hub.Do(ctx, command)
		if err != nil && wsproto.CodeOf(err) != wsproto.CodeMatchFinished {
			return nil, err
		}
	}
	return feed, nil
}

func (d *driver) awaitEnd(ctx context.Context, feed *room.Feed, format Format) error {
	if err := feed.Wait(ctx); err != nil {
		return err
	}
	state := feed.State()
	d.noteMisses(state)
	// A tie is played on without waiting for the rest of its round.
	if format == Knockout && state.Result.WinnerID == nil {
		d.interrupt()
	}
	return nil
}

func (d *driver) closeRound(ctx context.Context, report *Report) error {
	round := report.Rounds[len(report.closed)]
	var results []Result
	for _, match := range round.Matches {
		if match.request > 0 {
			continue
		}
		if err := d.markMisses(ctx, match); err != nil {
			return err
		}
		results = append(results, *match.result)
	}
	report.rank()
	if err := d.noteReturns(report, round.Number+1); err != nil {
		return err
	}
	next := report.planNextRound(round.Number + 1)
	if err := d.store.CloseRound(report.ID, round.Number, results, next); err != nil {
		return err
	}
	if report.Format == Swiss && next.Pairings == nil {
		report.RoundCount = round.Number
	}
	d.announcer.RoundFinished(report, round)
	return nil
}
