// Package outbox delivers stored messages, and tries again on a schedule when that fails.
// A message stays stored until it arrives or is given up, so a restart may repeat one but
// loses none. Several processes may share a store: each attempt is made by only one.
package outbox

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/lib/worker"
)

// leaseMargin is how long a lease outlasts its attempt's timeout. A message that is under
// way is postponed by a lease. No other process starts it meanwhile, and if this one
// crashes, it becomes due again.
const leaseMargin = 5 * time.Second

// ErrRefused is wrapped in an attempt's error to say that trying again cannot help.
var ErrRefused = errors.New("refused for good")

// Entry is a message's place in the schedule. Embedding it makes a type a [Message].
type Entry struct {
	// ID identifies the message.
	ID string
	// Attempts counts those that have failed.
	Attempts int
	DueAt    time.Time
}

func (e Entry) entry() Entry { return e }

// Message is any type that embeds an [Entry].
type Message interface{ entry() Entry }

// Config says how one kind of message is stored and delivered.
type Config[M Message] struct {
	// Next lists the messages that are soonest due.
	Next func(ctx context.Context, limit int) ([]M, error)
	// Move stores a message's new entry. It reports false, and changes nothing, if the
	// stored entry is no longer the old one.
	Move func(from, to Entry) (bool, error)
	// Deliver makes one attempt, and must return soon after ctx ends.
	Deliver func(ctx context.Context, message M) error
	// Finish takes a message out of the schedule. failure is nil if it has arrived.
	Finish func(message M, failure error) error

	// Timeout bounds one attempt.
	Timeout time.Duration
	// RetryDelays follow the first failure, the second, and so on. One more is final.
	RetryDelays []time.Duration
	MaxInFlight int
	Logger      *slog.Logger
}

// Sender delivers the messages of one store. It is safe for concurrent use.
type Sender[M Message] struct {
	config   Config[M]
	loop     worker.Loop
	slots    chan struct{}
	inFlight sync.WaitGroup
}

// NewSender returns a sender that does nothing until it runs.
func NewSender[M Message](config Config[M]) *Sender[M] {
	return &Sender[M]{config: config, loop: worker.NewLoop(), slots: make(chan struct{}, config.MaxInFlight)}
}

// Wake has the sender look for new messages. It never blocks.
func (s *Sender[M]) Wake() { s.loop.Wake() }

// Run delivers until ctx ends. It may be called again once it has returned.
func (s *Sender[M]) Run(ctx context.Context) {
	s.loop.Run(ctx, s.config.Logger, s.startDue)
	s.inFlight.Wait()
}

// startDue starts the messages that are due, up to MaxInFlight at once. Each attempt
// wakes the loop when it ends.
func (s *Sender[M]) startDue(ctx context.Context) (next time.Time, err error) {
	messages, err := s.config.Next(ctx, cap(s.slots)-len(s.slots))
	if err != nil {
		return next, err
	}
	for _, message := range messages {
		due := message.entry()
		if due.DueAt.After(time.Now()) {
			return due.DueAt, nil
		}
		leased := Entry{due.ID, due.Attempts, time.Now().Add(s.config.Timeout + leaseMargin)}
		ours, err := s.config.Move(due, leased)
		if err != nil {
			return next, err
		}
		if !ours {
			continue
		}
		s.slots <- struct{}{}
		s.inFlight.Go(func() {
			if err := s.attempt(ctx, message, leased); err != nil {
				s.config.Logger.Warn("cannot note how a delivery went, so it will be repeated", "delivery", due.ID, "error", err)
			}
			<-s.slots
			s.Wake()
		})
	}
	return next, nil
}

func (s *Sender[M]) attempt(ctx context.Context, message M, leased Entry) error {
	bounded, cancel := context.WithTimeout(ctx, s.config.Timeout)
	defer cancel()
	failure := s.config.Deliver(bounded, message)
	switch {
	case failure == nil:
		return s.config.Finish(message, nil)
	case ctx.Err() != nil:
		return nil // the server is stopping, which is not the receiver's fault
	case errors.Is(failure, ErrRefused), leased.Attempts >= len(s.config.RetryDelays):
		return s.config.Finish(message, failure)
	default:
		retryAt := time.Now().Add(s.config.RetryDelays[leased.Attempts])
		_, err := s.config.Move(leased, Entry{leased.ID, leased.Attempts + 1, retryAt})
		return err
	}
}
