package client

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/cenkalti/backoff/v5"

	"github.com/parlor/parlor/wsproto"
)

const (
	defaultHeartbeat = 5 * time.Second
	// resendDelay is the wait before a hello or a queue frame that was refused for now is sent again.
	resendDelay = 250 * time.Millisecond
	// rememberEnded is how long an ended room is remembered. A room_assigned frame or the
	// answer to Challenge can arrive after the room's result, and must not make the
	// session play the room again.
	rememberEnded = 2 * callTimeout
)

// ErrClosed is the error of [Session.Wait], and of calls that were under way, after
// [Session.Close].
var ErrClosed = errors.New("the session is closed")

// Session is a bot at play. It holds one socket, and a goroutine for each room that
// it plays. It is safe for concurrent use.
type Session struct {
	client Client
	bot    Bot

	ctx      context.Context
	stop     context.CancelCauseFunc
	running  sync.WaitGroup
	welcomed chan struct{} // closed at the first welcome
	playerID string        // set before welcomed is closed

	mu      sync.Mutex
	link    *link // nil while disconnected
	matches map[string]*match
	tickets map[string][]ticket // by game, oldest first
	// admitted counts the matches that the bot has agreed to play and that are not over.
	admitted int
	// skew is how far the server's clock is ahead of this machine's, plus the time
	// that a frame takes to reach it. Subtracting it from a deadline gives the last
	// local time at which to send.
	skew time.Duration
	// pendingLogs is filled by logLater and emptied by receive.
	pendingLogs []logEntry
}

// Connect opens a socket and plays the player's rooms, present and future, until
// ctx ends or [Session.Close] is called. It fails if the server cannot be reached
// now. Later it reconnects for as long as it takes, unless the key is refused.
func (c *Client) Connect(ctx context.Context, bot Bot) (*Session, error) {
	if bot.Choose == nil {
		return nil, errors.New("the bot has no Choose function")
	}
	if bot.Heartbeat <= 0 {
		bot.Heartbeat = defaultHeartbeat
	}
	bot.Logger = cmp.Or(bot.Logger, slog.Default())
	s := &Session{
		client: *c, bot: bot, welcomed: make(chan struct{}),
		matches: make(map[string]*match), tickets: make(map[string][]ticket),
	}
	s.ctx, s.stop = context.WithCancelCause(ctx)
	s.running.Go(func() {
		err := s.stayConnected()
		s.mu.Lock() // keeps track from starting a match after Wait has returned
		defer s.mu.Unlock()
		s.stop(err)
	})
	select {
	case <-s.welcomed:
		return s, nil
	case <-s.ctx.Done():
		return nil, s.Wait()
	}
}

// PlayerID returns the id of the player that the session plays as.
func (s *Session) PlayerID() string { return s.playerID }

// Wait blocks until the session has ended and the bot's functions have returned, so
// those functions must call neither Wait nor Close. The error is never nil: it is
// [ErrClosed], the cause of the context's end, a refusal of the key as a
// [*wsproto.Error], or one that wraps an error of [Bot].Choose or Prepare.
func (s *Session) Wait() error {
	<-s.ctx.Done()
	s.running.Wait()
	return context.Cause(s.ctx)
}

// Close ends the session and waits for it. Unfinished matches go on, with their
// clocks running, and the player's next session picks them up.
func (s *Session) Close() {
	s.stop(ErrClosed)
	_ = s.Wait()
}

// Challenge makes a room, plays its match and returns the result. Players are ids
// or names in seat order, such as "house:random", and must include this one;
// with none, the other seats are open. Options may be nil.
//
// It retries while the server is down or busy. If ctx ends first, the answer to the
// request is lost, or the server cannot tell whether it made the room, Challenge fails,
// and a room that was made is still played.
func (s *Session) Challenge(ctx context.Context, gameID string, options map[string]any, players ...string) (wsproto.MatchResult, error) {
	ctx, cancel := s.withSession(ctx)
	defer cancel()
	body := map[string]any{"gameId": gameID, "players": players, "options": options}
	var made struct {
		Room wsproto.RoomState `json:"room"`
	}
	for delays := newBackoff(); ; {
		err := s.client.Call(ctx, http.MethodPost, "/api/rooms", body, &made)
		if err == nil {
			break
		}
		// A repeat of a request that took effect would make a second room.
		retryable := neverSent(err) || isTemporary(wsproto.CodeOf(err)) && !hasUnknownOutcome(err)
		if retryable {
			sleep(ctx, delays.NextBackOff())
		}
		if !retryable || ctx.Err() != nil {
			return wsproto.MatchResult{}, cmp.Or(context.Cause(ctx), err)
		}
	}
	s.mu.Lock()
	m := s.track(made.Room.RoomID, gameID, wsproto.SourceChallenge)
	s.mu.Unlock()
	return m.wait(ctx)
}

func neverSent(err error) bool {
	failed, ok := errors.AsType[*net.OpError](err)
	return ok && failed.Op == "dial"
}

// withSession returns a context that also ends with the session.
func (s *Session) withSession(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	unhook := context.AfterFunc(s.ctx, func() { cancel(context.Cause(s.ctx)) })
	return ctx, func() {
		unhook()
		cancel(nil)
	}
}

// The methods below must be called with the session's lock held.

// send queues a frame, or drops it while disconnected. Nothing is lost by that:
// resume works out afresh what must be sent on the next connection.
func (s *Session) send(request wsproto.Request) {
	if s.link != nil {
		s.link.send(request)
	}
}

// later calls do after a delay, with the session's lock held.
func (s *Session) later(pause time.Duration, do func()) {
	time.AfterFunc(pause, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		do()
	})
}

// discover starts playing a room that the server has announced, if the bot plays
// its game.
func (s *Session) discover(roomID, gameID string, source wsproto.Source) {
	if len(s.bot.Games) == 0 || slices.Contains(s.bot.Games, gameID) || len(s.tickets[gameID]) > 0 {
		s.track(roomID, gameID, source)
	}
}

// track returns a room's match, and begins to play it if it is new.
func (s *Session) track(roomID, gameID string, source wsproto.Source) *match {
	if m := s.matches[roomID]; m != nil {
		return m
	}
	m := newMatch(s, roomID, gameID)
	if s.ctx.Err() != nil {
		return m // Wait may have returned, so nothing more may start
	}
	s.matches[roomID] = m
	m.join()
	s.running.Go(m.run)
	if source == wsproto.SourceQueue {
		s.redeemTicket(m)
	}
	return m
}

func newBackoff() *backoff.ExponentialBackOff {
	// The longest delay is short because a turn's clock may be running.
	return &backoff.ExponentialBackOff{
		InitialInterval: 50 * time.Millisecond, MaxInterval: 2 * time.Second, Multiplier: 2, RandomizationFactor: 0.5,
	}
}

// sleep reports whether the time passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

// signal wakes the receiver of a channel with a buffer of one. It never blocks.
func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
