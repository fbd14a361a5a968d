package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/parlor/parlor/internal/lib/outbox"
	"github.com/parlor/parlor/internal/service/webhook"
)

var _ webhook.Store = (*Store)(nil)

// AddDelivery implements [webhook.Store].
func (s *Store) AddDelivery(d webhook.Delivery) error {
	err := s.writer.do(func(tx *tx) error { return insertDelivery(tx, d) })
	return annotate("saving a webhook", err)
}

func insertDelivery(tx *tx, d webhook.Delivery) error {
	_, err := tx.exec(`
		INSERT INTO webhooks (id, url, loopback, body, signature, due_at) VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING`,
		d.ID, d.Target.URL, d.Target.Loopback, string(d.Body), d.Signature, d.DueAt.UnixMilli())
	return err
}

// NextDeliveries implements [webhook.Store].
func (s *Store) NextDeliveries(ctx context.Context, limit int) ([]webhook.Delivery, error) {
	deliveries, err := queryAll(ctx, s, func(rows *sql.Rows) (d webhook.Delivery, err error) {
		var dueAt int64
		err = rows.Scan(&d.ID, &d.Target.URL, &d.Target.Loopback, &d.Body, &d.Signature, &d.Attempts, &dueAt)
		d.DueAt = time.UnixMilli(dueAt)
		return d, err
	}, `SELECT id, url, loopback, body, signature, attempts, due_at FROM webhooks ORDER BY due_at LIMIT $1`, limit)
	return deliveries, annotate("listing the webhooks that are due next", err)
}

// MoveDelivery implements [webhook.Store].
func (s *Store) MoveDelivery(from, to outbox.Entry) (bool, error) {
	moved, err := s.moveEntry("webhooks", from, to)
	return moved, annotate("rescheduling a webhook", err)
}

// DeleteDelivery implements [webhook.Store].
func (s *Store) DeleteDelivery(id string) error {
	err := s.writer.do(func(tx *tx) error {
		_, err := tx.exec(`DELETE FROM webhooks WHERE id = $1`, id)
		return err
	})
	return annotate("deleting a webhook", err)
}
