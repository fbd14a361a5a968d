// Package webhook delivers signed notices to players' URLs. A delivery is stored
// until it arrives or is given up, so a restart may repeat one but loses none.
package webhook

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/parlor/parlor/internal/lib/outbox"
	"github.com/parlor/parlor/internal/service/outbound"
)

const (
	signatureHeader = "X-Arena-Signature"
	timeout         = 10 * time.Second
	maxInFlight     = 64
)

// retryDelays follow the first, second and third failure.
var retryDelays = []time.Duration{5 * time.Second, 15 * time.Second, 30 * time.Second}

// Delivery is one body on its way to one URL.
type Delivery struct {
	// Entry's ID identifies the notice, so that storing it again adds no second delivery.
	outbox.Entry
	Target    outbound.Target
	Body      []byte
	Signature string
}

// New returns a delivery that is due now, signed with HMAC-SHA256.
func New(id string, target outbound.Target, secret string, body []byte) Delivery {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write(body)
	return Delivery{Entry: outbox.Entry{ID: id, DueAt: time.Now()}, Target: target, Body: body, Signature: hex.EncodeToString(mac.Sum(nil))}
}

// Store keeps deliveries.
type Store interface {
	AddDelivery(Delivery) error
	// NextDeliveries and MoveDelivery are Next and Move of [outbox.Config].
	NextDeliveries(ctx context.Context, limit int) ([]Delivery, error)
	MoveDelivery(from, to outbox.Entry) (bool, error)
	DeleteDelivery(id string) error
}

// Poster makes one call, as [outbound.Client] does.
type Poster interface {
	Post(ctx context.Context, target outbound.Target, header http.Header, body []byte) (status int, reply []byte, err error)
}

// Sender makes the deliveries in a store. It is safe for concurrent use.
type Sender struct {
	*outbox.Sender[Delivery]
	store  Store
	poster Poster
	logger *slog.Logger
}

// NewSender returns a sender that does nothing until it runs.
func NewSender(store Store, poster Poster, logger *slog.Logger) *Sender {
	s := &Sender{store: store, poster: poster, logger: logger.With("work", "webhooks")}
	s.Sender = outbox.NewSender(outbox.Config[Delivery]{
		Next: store.NextDeliveries, Move: store.MoveDelivery, Deliver: s.post, Finish: s.finish,
		Timeout: timeout, RetryDelays: retryDelays, MaxInFlight: maxInFlight, Logger: s.logger,
	})
	return s
}

// Send returns once the delivery is stored.
func (s *Sender) Send(d Delivery) error {
	defer s.Wake()
	return s.store.AddDelivery(d)
}

func (s *Sender) post(ctx context.Context, d Delivery) error {
	status, _, err := s.poster.Post(ctx, d.Target, http.Header{signatureHeader: {d.Signature}}, d.Body)
	switch {
	case status/100 == 2:
		return nil
	case err != nil:
		return err
	default:
		return fmt.Errorf("the answer had the status %d", status)
	}
}

func (s *Sender) finish(d Delivery, failure error) error {
	if failure != nil {
		s.logger.Info("gave up a delivery", "delivery", d.ID, "error", failure)
	}
	return s.store.DeleteDelivery(d.ID)
}
