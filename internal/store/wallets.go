package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/service/betting"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/season"
	"github.com/parlor/parlor/wsproto"
)

const selectWallet = `
	SELECT balance, granted_at, (SELECT COALESCE(SUM(amount), 0) FROM bets WHERE player_id = $1 AND status = 'open')
	FROM wallets WHERE player_id = $1`

func scanWallet(r row) (betting.Wallet, error) {
	var (
		wallet    betting.Wallet
		grantedAt int64
	)
	err := r.Scan(&wallet.Balance, &grantedAt, &wallet.Staked)
	if errors.Is(err, sql.ErrNoRows) {
		return betting.Wallet{}, nil
	}
	wallet.GrantedAt = time.UnixMilli(grantedAt)
	return wallet, err
}

// Wallet implements [betting.Store].
func (s *Store) Wallet(ctx context.Context, playerID string) (betting.Wallet, error) {
	wallet, err := scanWallet(s.readers.QueryRowContext(ctx, selectWallet, playerID))
	return wallet, annotate("reading a wallet", err)
}

// Grant implements [betting.Store].
func (s *Store) Grant(playerID string, now time.Time) (wallet betting.Wallet, err error) {
	err = s.writer.do(func(tx *tx) (err error) {
		wallet, err = grantDue(tx, playerID, now)
		return err
	})
	return wallet, annotate("filling a wallet", err)
}

// grantDue opens or tops up a wallet if that is due, and returns the wallet.
func grantDue(tx *tx, playerID string, now time.Time) (betting.Wallet, error) {
	wallet, err := scanWallet(tx.queryRow(selectWallet, playerID))
	grant, due := wallet.GrantDue(now)
	if err != nil || !due {
		return wallet, err
	}
	_, err = tx.exec(`
		INSERT INTO wallets (player_id, granted_at) VALUES ($1, $2)
		ON CONFLICT (player_id) DO UPDATE SET granted_at = $2`, playerID, now.UnixMilli())
	if err != nil {
		return wallet, err
	}
	wallet.Balance, wallet.GrantedAt = wallet.Balance+grant.Amount, now
	return wallet, postEntry(tx, playerID, grant)
}

// postEntry adds an entry to the ledger, and its amount to the wallet.
func postEntry(tx *tx, playerID string, entry betting.Entry) error {
	if _, err := tx.exec(`UPDATE wallets SET balance = balance + $1 WHERE player_id = $2`, entry.Amount, playerID); err != nil {
		return err
	}
	_, err := tx.exec(`INSERT INTO ledger (player_id, kind, amount, room_id, created_at) VALUES ($1, $2, $3, $4, $5)`,
		playerID, string(entry.Kind), entry.Amount, entry.RoomID, entry.At.UnixMilli())
	return err
}

// Ledger implements [betting.Store].
func (s *Store) Ledger(ctx context.Context, query history.Query) ([]betting.Entry, bool, error) {
	entries, err := queryAll(ctx, s, func(rows *sql.Rows) (entry betting.Entry, err error) {
		var at int64
		err = rows.Scan(&entry.Kind, &entry.Amount, &entry.RoomID, &at)
		entry.At = wsproto.TimeOf(time.UnixMilli(at))
		return entry, err
	}, `SELECT kind, amount, room_id, created_at FROM ledger WHERE player_id = $1 ORDER BY number DESC`+pageClause(query), query.PlayerID)
	return page(entries, query, annotate("reading a wallet's ledger", err))
}

// Bettors implements [betting.Store].
func (s *Store) Bettors(ctx context.Context, of season.Season, query history.Query) ([]betting.Standing, bool, error) {
	totals, args := `wallets`, []any{}
	if !of.IsZero() {
		totals, args = `(SELECT * FROM season_bets WHERE season = $1)`, []any{of.Number}
	}
	standings, err := queryAll(ctx, s, func(rows *sql.Rows) (b betting.Standing, err error) {
		err = rows.Scan(&b.Rank, &b.PlayerID, &b.Name, &b.Profit, &b.Bets, &b.Wins)
		return b, err
	}, `
		SELECT RANK() OVER (ORDER BY w.profit DESC), w.player_id, p.name, w.profit, w.decided, w.wins
		FROM `+totals+` w JOIN players p ON p.id = w.player_id WHERE w.decided > 0 AND NOT p.banned
		ORDER BY w.profit DESC, w.player_id`+pageClause(query), args...)
	return page(standings, query, annotate("reading the ranking of bettors", err))
}

// PruneLedger replaces each wallet's entries from before the cutoff by one that carries their sum.
func (s *Store) PruneLedger(ctx context.Context, cutoff time.Time) error {
	type oldEntries struct {
		playerID string
		last     int64
	}
	for {
		batch, err := queryAll(ctx, s, func(rows *sql.Rows) (old oldEntries, err error) {
			err = rows.Scan(&old.playerID, &old.last)
			return old, err
		}, `
			SELECT player_id, MAX(number) FROM ledger WHERE kind <> 'carried' AND created_at < $1
			GROUP BY player_id LIMIT $2`, cutoff.UnixMilli(), pruneBatch)
		if err != nil || len(batch) == 0 {
			return annotate("finding old entries of the ledger", err)
		}
		for _, old := range batch {
			if err := s.writer.do(func(tx *tx) error { return carryEntries(tx, old.playerID, old.last) }); err != nil {
				return annotate("deleting old entries of the ledger", err)
			}
		}
	}
}

// carryEntries folds a wallet's earlier entries into the one with that number.
func carryEntries(tx *tx, playerID string, number int64) error {
	_, err := tx.exec(`
		UPDATE ledger SET kind = 'carried', room_id = '', amount = (SELECT SUM(amount) FROM ledger WHERE player_id = $1 AND number <= $2)
		WHERE number = $2`, playerID, number)
	if err != nil {
		return err
	}
	_, err = tx.exec(`DELETE FROM ledger WHERE player_id = $1 AND number < $2`, playerID, number)
	return err
}
