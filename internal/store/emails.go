package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/service/email"
)

var _ email.Store = (*Store)(nil)

// EmailStatus implements [email.Store].
func (s *Store) EmailStatus(ctx context.Context, playerID string, since time.Time) (status email.Status, err error) {
	err = s.lookups.QueryRowContext(ctx, `
		SELECT COALESCE(e.verified, ''), COALESCE(e.pending, a.email, ''), COALESCE((
			SELECT m.delivery FROM mails m WHERE m.id = e.mail_id AND (m.due_at IS NOT NULL OR m.changed_at > $2)), $3)
		FROM (SELECT CAST($1 AS TEXT) AS id) p
		LEFT JOIN emails e ON e.player_id = p.id LEFT JOIN arena_agents a ON a.player_id = p.id`,
		playerID, since.UnixMilli(), string(email.Unsent)).Scan(&status.Address, &status.Pending, &status.Delivery)
	status.Verified = status.Address != ""
	if status.Pending == "" {
		status.Delivery = ""
	}
	return status, annotate("reading a player's email address", err)
}

// SetPendingEmail implements [email.Store].
func (s *Store) SetPendingEmail(playerID, address string) error {
	err := s.writer.do(func(tx *tx) error { return setPendingEmail(tx, playerID, address, "") })
	return annotate("saving an email address", err)
}

// setPendingEmail also calls off the player's queued mail. It voids the links to other
// addresses, so that they do not work again if one of those becomes pending once more.
func setPendingEmail(tx *tx, playerID, address, mailID string) error {
	_, err := tx.exec(`
		INSERT INTO emails (player_id, pending, mail_id) VALUES ($1, $2, $3)
		ON CONFLICT (player_id) DO UPDATE SET pending = $2, mail_id = $3`, playerID, address, mailID)
	if err != nil {
		return err
	}
	if _, err := tx.exec(`UPDATE mails SET due_at = NULL WHERE player_id = $1 AND due_at IS NOT NULL`, playerID); err != nil {
		return err
	}
	_, err = tx.exec(`DELETE FROM email_links WHERE player_id = $1 AND address <> $2`, playerID, address)
	return err
}

// AddEmailLink implements [email.Store].
func (s *Store) AddEmailLink(codeHash []byte, mail email.Mail, expiresAt time.Time) error {
	err := s.writer.do(func(tx *tx) error {
		_, err := tx.exec(`INSERT INTO email_links (code_hash, player_id, address, expires_at) VALUES ($1, $2, $3, $4)`,
			codeHash, mail.PlayerID, mail.Address, expiresAt.UnixMilli())
		return err
	})
	return annotate("saving a link", err)
}

// EmailLinkOwner implements [email.Store].
func (s *Store) EmailLinkOwner(ctx context.Context, codeHash []byte, now time.Time) (playerID string, err error) {
	err = s.readers.QueryRowContext(ctx, `
		SELECT l.player_id FROM email_links l JOIN emails e ON e.player_id = l.player_id AND e.pending = l.address
		WHERE l.code_hash = $1 AND l.expires_at > $2`, codeHash, now.UnixMilli()).Scan(&playerID)
	if errors.Is(err, sql.ErrNoRows) {
		return "", email.ErrNoLink
	}
	return playerID, annotate("reading a link", err)
}

// UseEmailLink implements [email.Store].
func (s *Store) UseEmailLink(codeHash []byte, now time.Time) error {
	err := s.writer.do(func(tx *tx) error {
		var playerID string
		err := tx.queryRow(`
			UPDATE emails SET verified = pending, pending = ''
			WHERE (player_id, pending) IN (SELECT player_id, address FROM email_links WHERE code_hash = $1 AND expires_at > $2)
			RETURNING player_id`, codeHash, now.UnixMilli()).Scan(&playerID)
		if errors.Is(err, sql.ErrNoRows) {
			return email.ErrNoLink
		}
		if err != nil {
			return err
		}
		return setPendingEmail(tx, playerID, "", "")
	})
	return annotate("using a link", err)
}
