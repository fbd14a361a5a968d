package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/lib/outbox"
	"github.com/parlor/parlor/internal/service/email"
)

// AddMail implements [email.Store].
func (s *Store) AddMail(mail email.Mail, limits []email.Limit, forgetBefore time.Time) error {
	err := s.writer.do(func(tx *tx) error {
		// The counts are exact in a cluster too, because the writes of services are serialised.
		for _, limit := range limits {
			if err := checkMailLimit(tx, mail, limit); err != nil {
				return err
			}
		}
		if err := setPendingEmail(tx, mail.PlayerID, mail.Address, mail.ID); err != nil {
			return err
		}
		_, err := tx.exec(`
			INSERT INTO mails (id, player_id, address, mailbox, delivery, requested_at, changed_at, due_at)
			VALUES ($1, $2, $3, $4, $5, $6, $6, $6)`,
			mail.ID, mail.PlayerID, mail.Address, mail.Mailbox, string(email.Queued), mail.DueAt.UnixMilli())
		if err != nil {
			return err
		}
		if _, err := tx.exec(`DELETE FROM mails WHERE due_at IS NULL AND changed_at < $1`, forgetBefore.UnixMilli()); err != nil {
			return err
		}
		_, err = tx.exec(`DELETE FROM email_links WHERE expires_at <= $1`, mail.DueAt.UnixMilli())
		return err
	})
	return annotate("saving a mail", err)
}

// checkMailLimit looks for the mail that is as far back as the limit's count. If that is
// within the period, the limit is reached until it no longer is.
func checkMailLimit(tx *tx, mail email.Mail, limit email.Limit) error {
	const newestFirst = ` ORDER BY requested_at DESC LIMIT 1 OFFSET $1`
	var found row
	switch limit.Scope {
	case email.OfPlayer:
		found = tx.queryRow(`SELECT requested_at FROM mails WHERE player_id = $2`+newestFirst, limit.Count-1, mail.PlayerID)
	case email.OfMailbox:
		found = tx.queryRow(`SELECT requested_at FROM mails WHERE mailbox = $2`+newestFirst, limit.Count-1, mail.Mailbox)
	default:
		found = tx.queryRow(`SELECT requested_at FROM mails`+newestFirst, limit.Count-1)
	}
	var requestedAt int64
	err := found.Scan(&requestedAt)
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}
	if wait := time.UnixMilli(requestedAt).Add(limit.Period).Sub(mail.DueAt); wait > 0 {
		return limit.Refusal(wait)
	}
	return nil
}

// NextMail implements [email.Store].
func (s *Store) NextMail(ctx context.Context, limit int) ([]email.Mail, error) {
	mails, err := queryAll(ctx, s, func(rows *sql.Rows) (m email.Mail, err error) {
		var dueAt int64
		err = rows.Scan(&m.ID, &m.PlayerID, &m.Address, &m.Mailbox, &m.Attempts, &dueAt)
		m.DueAt = time.UnixMilli(dueAt)
		return m, err
	}, `SELECT id, player_id, address, mailbox, attempts, due_at FROM mails WHERE due_at IS NOT NULL ORDER BY due_at LIMIT $1`, limit)
	return mails, annotate("listing the mail that is due next", err)
}

// MoveMail implements [email.Store].
func (s *Store) MoveMail(from, to outbox.Entry) (bool, error) {
	moved, err := s.moveEntry("mails", from, to)
	return moved, annotate("rescheduling a mail", err)
}

// FinishMail implements [email.Store].
func (s *Store) FinishMail(id string, outcome email.Delivery, now time.Time) error {
	err := s.writer.do(func(tx *tx) error {
		_, err := tx.exec(`UPDATE mails SET delivery = $1, changed_at = $2, due_at = NULL WHERE id = $3`, string(outcome), now.UnixMilli(), id)
		return err
	})
	return annotate("noting how a mail went", err)
}
