package reversiclub

import (
	"context"
	"errors"
	"maps"
	"sync"
	"time"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// This file turns polls into readiness. A poll lapses after ReadyTTL, whereas a seat that
// has told its room that it is ready stays so. The club therefore tells the room only when
// that decides the ready check, and a bot that has vanished by then is a no-show.

// lastCall is how long before the end of a ready check the bots that are polling are made
// ready, though their opponents are missing. The command must reach the room in time, and
// may have to cross the cluster.
const lastCall = 3 * time.Second

// polls knows which seats have polled lately. The zero value is ready to use. It is safe
// for concurrent use.
type polls struct {
	mu      sync.Mutex
	runs    map[seatKey]pollRun
	sweptAt time.Time
}

// pollRun is a series of polls, none of which lapsed before the next.
type pollRun struct{ first, last time.Time }

func (r pollRun) hasLapsed() bool { return time.Since(r.last) > ReadyTTL }

func (p *polls) note(seat seatKey) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.runs == nil {
		p.runs = make(map[seatKey]pollRun)
	}
	run, now := p.runs[seat], time.Now()
	if run.hasLapsed() {
		run.first = now
	}
	run.last = now
	p.runs[seat] = run
	if now.Sub(p.sweptAt) > ReadyTTL {
		p.sweptAt = now
		maps.DeleteFunc(p.runs, func(_ seatKey, run pollRun) bool { return run.hasLapsed() })
	}
}

// of returns the seat's latest run. For a seat with none, that has lapsed.
func (p *polls) of(seat seatKey) pollRun {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.runs[seat]
}

// Poll notes that the seat's bot is there, which makes it ready for the next [ReadyTTL] if
// the match has been accepted. It returns the match as that leaves it.
func (c *Club) Poll(ctx context.Context, m *Match, seat int) (*Match, error) {
	if m.Status != wsproto.StatusWaiting || !m.Accepted() {
		return m, nil
	}
	c.notePoll(seatKey{m.ID, seat})
	if err := c.confirmPolls(ctx, m.feed); err != nil {
		return nil, err
	}
	return c.read(ctx, m.feed)
}

// readPolls adds what the room may not know yet to a match that has not started.
func (c *Club) readPolls(m *Match) {
	for seat := range m.Players {
		run := c.polled.of(seatKey{m.ID, seat})
		m.Players[seat].Polling = !run.hasLapsed()
		if !run.hasLapsed() && run.first.After(m.UpdatedAt) {
			m.UpdatedAt = run.first
		}
	}
}

// confirmPolls tells the room of the seats that are polling, if the time for that has come.
func (c *Club) confirmPolls(ctx context.Context, feed *room.Feed) error {
	state := feed.State()
	if state.Status != wsproto.StatusWaiting || time.Now().Before(state.Options.ScheduledAt.Time) {
		return nil
	}
	var polling []wsproto.Player
	anyMissing := false
	for _, p := range state.Players {
		switch {
		case p.Ready:
		case !c.polled.of(seatKey{state.RoomID, p.Seat}).hasLapsed():
			polling = append(polling, p)
		case !hasDeclined(feed, p.Seat):
			anyMissing = true
		}
	}
	// Leaving a match from the queue costs rating only if the opponent is ready, so there
	// the room must know at once.
	if anyMissing && state.Source != wsproto.SourceQueue && time.Until(state.Deadline.Time) > lastCall {
		return nil
	}
	for _, p := range polling {
		_, err := c.Hub.Do(ctx, room.Command{Verb: room.Ready, RoomID: state.RoomID, PlayerID: p.ID})
		if err != nil && wsproto.CodeOf(err) != wsproto.CodeMatchFinished {
			return err
		}
	}
	return nil
}

func hasDeclined(feed *room.Feed, seat int) bool {
	events, _ := feed.Events(room.Spectator, 0) // 0 is never ahead
	for e := range events {
		if e.Type == wsproto.TypePlayerDeclined && seatIn(e) == seat {
			return true
		}
	}
	return false
}

// watchReadyCheck confirms polls at the moments that no poll marks: the booked time, the
// last call, and an answer from a player on another API.
func (c *Club) watchReadyCheck(ctx context.Context, feed *room.Feed) {
	for state := feed.State(); state.Status == wsproto.StatusWaiting; state = feed.State() {
		// The next moment is picked first, so that it cannot slip by during the commands.
		waiting, cancel := untilFirstOf(ctx, state.Options.ScheduledAt.Time, state.Deadline.Add(-lastCall))
		if err := c.confirmPolls(ctx, feed); err != nil && ctx.Err() == nil {
			c.Logger.Warn("cannot make a polling bot ready; its next poll will", "room", state.RoomID, "error", err)
		}
		_, err := feed.Next(waiting, room.Spectator, state.Sequence)
		cancel()
		if err != nil && !errors.Is(err, context.DeadlineExceeded) {
			return
		}
	}
}

// untilFirstOf returns a context that ends at the first of the moments that is yet to come,
// if any is.
func untilFirstOf(ctx context.Context, moments ...time.Time) (context.Context, context.CancelFunc) {
	for _, moment := range moments {
		if time.Until(moment) > 0 {
			return context.WithDeadline(ctx, moment)
		}
	}
	return context.WithCancel(ctx)
}
