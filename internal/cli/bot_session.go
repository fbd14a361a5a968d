package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// errToldToLeave ends a run without making it a failure.
var errToldToLeave = errors.New("told to leave")

// Run plays until the bot has had its matches. When ctx ends, the bot takes no more
// matches, but finishes those that it has.
func (c *botCommand) Run(ctx context.Context, env *Env) error {
	options, err := c.Room.options()
	if err != nil {
		return err
	}
	api, err := c.Account.reach(ctx)
	if err != nil {
		return err
	}
	game, err := c.findGame(ctx, api)
	if err != nil {
		return err
	}
	playing, stop := context.WithCancelCause(context.WithoutCancel(ctx))
	defer stop(nil)
	run := &botRun{
		api: api, gameID: c.Game, limit: c.Matches, terms: c.terms(), interrupted: ctx, stop: stop,
		stdout: &lockedWriter{w: env.Stdout}, stderr: &lockedWriter{w: env.Stderr},
		seats: make(map[string]*botSeat), outcomes: make(map[history.Outcome]int), changed: make(chan struct{}),
	}
	run.runner, err = c.openBot(env, run, game)
	if err != nil {
		return err
	}
	defer run.runner.Close()

	err = c.warmUp(ctx, run)
	if err == nil {
		err = c.playSession(playing, run, func(ctx context.Context) error { return c.findMatches(ctx, run, game.Defaults.Seats, options) })
	}
	if errors.Is(err, errToldToLeave) || ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx))) {
		err = nil // an interrupt is the usual way to stop
	}
	return run.sumUp(err)
}

// warmUp prepares the bot before anybody can be kept waiting for it. In a league it
// plays on if that fails, so that the organiser is told why it loses.
func (c *botCommand) warmUp(ctx context.Context, run *botRun) error {
	if c.League == "" {
		return run.warm(ctx)
	}
	err := run.runner.Warm(ctx)
	if fault, ok := errors.AsType[*bot.Fault](err); ok && !fault.Fatal {
		return nil
	}
	return err
}

// playSession signs in, and plays the matches that findMatches brings and any others
// that come. It leaves at once when playing ends.
func (c *botCommand) playSession(playing context.Context, run *botRun, findMatches func(context.Context) error) error {
	release, err := c.Account.signIn(run.interrupted, run.api, run.stderr)
	if err != nil {
		return err
	}
	defer release()
	var watching sync.WaitGroup
	defer watching.Wait()
	defer run.stop(nil)
	watching.Go(func() { leaveOnSignal(playing, run.stop) })

	run.session, err = run.api.Connect(playing, client.Bot{
		Prepare: run.prepare, Choose: run.choose, OnEvent: run.observe, OnLeave: run.leave,
		Accept: func(room wsproto.RoomState) bool {
			return run.answerChallenge(room, c.objectionTo(playing, run.api, room.CreatedBy))
		},
		Terms: run.terms, Games: []string{c.Game}, Logger: plainLogger(run.stderr),
	})
	if err != nil {
		return err
	}
	defer run.session.Close()
	watching.Go(func() { run.stop(run.session.Wait()) })
	run.say("playing %s as %s on %s", c.Game, run.session.PlayerID(), run.api.Server)

	seeking, stopSeeking := context.WithCancel(playing)
	defer stopSeeking()
	unhook := context.AfterFunc(run.interrupted, stopSeeking)
	defer unhook()
	err = findMatches(seeking)
	if err == nil {
		err = run.waitUntil(seeking, func() bool { return run.matchesAtHand() == 0 })
	}
	if err != nil && run.interrupted.Err() != nil && playing.Err() == nil {
		err = run.finishMatches(playing)
	}
	return cmp.Or(context.Cause(playing), err)
}

// finishMatches waits, after an interrupt, for the matches that leaving would lose.
func (r *botRun) finishMatches(playing context.Context) error {
	r.mu.Lock()
	count := r.matchesAtHand()
	r.mu.Unlock()
	if count > 0 {
		r.say("finishing the matches under way (%d); press Ctrl-C again to leave at once", count)
	}
	return r.waitUntil(playing, func() bool { return r.matchesAtHand() == 0 })
}

// leaveOnSignal stops a run at the second interrupt, or at SIGTERM, whose sender will
// not wait for a match to end. It returns when ctx ends.
func leaveOnSignal(ctx context.Context, stop context.CancelCauseFunc) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	defer signal.Stop(signals)
	for interrupted := false; ; interrupted = true {
		select {
		case received := <-signals:
			if interrupted || received == syscall.SIGTERM {
				stop(errToldToLeave)
			}
		case <-ctx.Done():
			return
		}
	}
}

func plainLogger(w io.Writer) *slog.Logger {
	return slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{ReplaceAttr: func(_ []string, attr slog.Attr) slog.Attr {
		if attr.Key == slog.TimeKey {
			attr.Value = slog.StringValue(attr.Value.Time().Format(time.TimeOnly))
		}
		return attr
	}}))
}
