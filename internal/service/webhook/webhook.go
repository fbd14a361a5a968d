// Package webhook delivers signed notices to players' URLs. A delivery is stored
// until it arrives or is given up, so a restart may repeat one but loses none.
package webhook

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/lib/worker"
	"github.com/parlor/parlor/internal/service/outbound"
)

const (
	signatureHeader = "X-Arena-Signature"
	timeout         = 10 * time.Second
	// A delivery that is under way is postponed by lease. No other node starts it
	// meanwhile, and if this node crashes, it becomes due again.
	lease       = timeout + 5*time.Second
	maxInFlight = 64
)

// retryDelays follow the first, second and third failure.
var retryDelays = []time.Duration{5 * time.Second, 15 * time.Second, 30 * time.Second}

// Delivery is one body on its way to one URL.
type Delivery struct {
	// ID identifies the notice, so that storing it again adds no second delivery.
	ID        string
	Target    outbound.Target
	Body      []byte
	Signature string
	// Attempts counts those that have failed.
	Attempts int
	DueAt    time.Time
}

// New returns a delivery that is due now, signed with HMAC-SHA256.
func New(id string, target outbound.Target, secret string, body []byte) Delivery {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write(body)
	return Delivery{ID: id, Target: target, Body: body, Signature: hex.EncodeToString(mac.Sum(nil)), DueAt: time.Now()}
}

// Store keeps deliveries.
type Store interface {
	AddDelivery(Delivery) error
	// NextDeliveries lists the soonest due.
	NextDeliveries(ctx context.Context, limit int) ([]Delivery, error)
	// MoveDelivery sets a delivery's attempts and time, and reports false if
	// somebody else has changed them since it was read.
	MoveDelivery(d Delivery, attempts int, dueAt time.Time) (Delivery, bool, error)
	DeleteDelivery(id string) error
}

// Poster makes one call, as [outbound.Client] does.
type Poster interface {
	Post(ctx context.Context, target outbound.Target, header http.Header, body []byte) (status int, reply []byte, err error)
}

// Sender makes the deliveries in a store. It is safe for concurrent use.
type Sender struct {
	store  Store
	poster Poster
	logger *slog.Logger

	loop     worker.Loop
	slots    chan struct{}
	inFlight sync.WaitGroup
}

// NewSender returns a sender that does nothing until it runs.
func NewSender(store Store, poster Poster, logger *slog.Logger) *Sender {
	return &Sender{
		store: store, poster: poster, logger: logger.With("work", "webhooks"),
		loop: worker.NewLoop(), slots: make(chan struct{}, maxInFlight),
	}
}

// Send returns once the delivery is stored.
func (s *Sender) Send(d Delivery) error {
	defer s.Wake()
	return s.store.AddDelivery(d)
}

// Wake has the sender look for deliveries that were stored without [Sender.Send].
func (s *Sender) Wake() { s.loop.Wake() }

// Run delivers until ctx ends.
func (s *Sender) Run(ctx context.Context) {
	s.loop.Run(ctx, s.logger, s.startDue)
	s.inFlight.Wait()
}

// startDue starts the deliveries that are due, up to maxInFlight at once. Each attempt
// wakes the loop when it ends.
func (s *Sender) startDue(ctx context.Context) (next time.Time, err error) {
	deliveries, err := s.store.NextDeliveries(ctx, maxInFlight-len(s.slots))
	if err != nil {
		return next, err
	}
	for _, d := range deliveries {
		if d.DueAt.After(time.Now()) {
			return d.DueAt, nil
		}
		d, ours, err := s.store.MoveDelivery(d, d.Attempts, time.Now().Add(lease))
		if err != nil {
			return next, err
		}
		if ours {
			s.slots <- struct{}{}
			s.inFlight.Go(func() {
				if err := s.attempt(ctx, d); err != nil {
					s.logger.Warn("cannot note how a delivery went, so it will be repeated", "delivery", d.ID, "error", err)
				}
				<-s.slots
				s.Wake()
			})
		}
	}
	return next, nil
}

func (s *Sender) attempt(ctx context.Context, d Delivery) error {
	bounded, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	status, _, failure := s.poster.Post(bounded, d.Target, http.Header{signatureHeader: {d.Signature}}, d.Body)
	switch {
	case status/100 == 2:
	case ctx.Err() != nil:
		return nil // the server is stopping, which is not the receiver's fault
	case d.Attempts < len(retryDelays):
		_, _, err := s.store.MoveDelivery(d, d.Attempts+1, time.Now().Add(retryDelays[d.Attempts]))
		return err
	default:
		s.logger.Info("gave up a delivery", "delivery", d.ID, "status", status, "error", failure)
	}
	return s.store.DeleteDelivery(d.ID)
}
