package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/betting"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

var _ betting.Store = (*Store)(nil)

// Bets go with their match. Wallets keep the totals that the ranking needs.
func init() {
	retentionRules = append(retentionRules, retentionRule{tables: []string{"bets"}})
}

const selectBets = `SELECT bet_id, room_id, player_id, seat, amount, placed_at, status, payout FROM bets `

func scanBet(r row) (bet betting.Bet, err error) {
	var placedAt int64
	err = r.Scan(&bet.ID, &bet.RoomID, &bet.PlayerID, &bet.Seat, &bet.Amount, &placedAt, &bet.Status, &bet.Payout)
	bet.PlacedAt = wsproto.TimeOf(time.UnixMilli(placedAt))
	return bet, err
}

// PlaceBet implements [betting.Store].
func (s *Store) PlaceBet(bet betting.Bet, sequence int) (receipt betting.Receipt, err error) {
	err = s.writer.do(func(tx *tx) error {
		unchanged, err := s.backend.holdWaitingRoom(tx, bet.RoomID, sequence)
		if err != nil || !unchanged {
			return cmp.Or(err, betting.ErrRoomChanged)
		}
		receipt, err = placeBet(tx, bet)
		return err
	})
	return receipt, annotate("placing a bet", err)
}

func placeBet(tx *tx, bet betting.Bet) (betting.Receipt, error) {
	wallet, err := grantDue(tx, bet.PlayerID, bet.PlacedAt.Time)
	if err != nil {
		return betting.Receipt{}, err
	}
	earlier, err := scanBet(tx.queryRow(selectBets+`WHERE room_id = $1 AND player_id = $2 AND bet_id = $3`, bet.RoomID, bet.PlayerID, bet.ID))
	if !errors.Is(err, sql.ErrNoRows) {
		return betting.Receipt{Bet: earlier, Balance: wallet.Balance, Duplicate: true}, cmp.Or(err, bet.CheckRepeat(earlier))
	}

	var betsInRoom, ownBets int
	err = tx.queryRow(`SELECT COUNT(*), COUNT(*) FILTER (WHERE player_id = $2) FROM bets WHERE room_id = $1`,
		bet.RoomID, bet.PlayerID).Scan(&betsInRoom, &ownBets)
	if err != nil {
		return betting.Receipt{}, err
	}
	if err := bet.CheckMeans(wallet, betsInRoom, ownBets); err != nil {
		return betting.Receipt{}, err
	}
	_, err = tx.exec(`INSERT INTO bets (room_id, player_id, bet_id, seat, amount, placed_at) VALUES ($1, $2, $3, $4, $5, $6)`,
		bet.RoomID, bet.PlayerID, bet.ID, bet.Seat, bet.Amount, bet.PlacedAt.UnixMilli())
	if err != nil {
		return betting.Receipt{}, err
	}
	stake := betting.Entry{Kind: betting.Stake, Amount: -bet.Amount, RoomID: bet.RoomID, At: bet.PlacedAt}
	return betting.Receipt{Bet: bet, Balance: wallet.Balance - bet.Amount}, postEntry(tx, bet.PlayerID, stake)
}

// Bets implements [betting.Store].
func (s *Store) Bets(ctx context.Context, roomID, playerID string) ([]betting.Bet, error) {
	bets, err := queryAll(ctx, s, func(rows *sql.Rows) (betting.Bet, error) { return scanBet(rows) },
		selectBets+`WHERE room_id = $1 AND player_id = $2 ORDER BY number`, roomID, playerID)
	return bets, annotate("reading a player's bets", err)
}

// Pools implements [betting.Store].
func (s *Store) Pools(ctx context.Context, roomID string, exceptPlayerIDs []string) ([]betting.Pool, error) {
	query, args := `SELECT seat, SUM(amount), COUNT(*) FROM bets WHERE room_id = $1`, []any{roomID}
	for _, id := range exceptPlayerIDs {
		args = append(args, id)
		query += fmt.Sprintf(` AND player_id <> $%d`, len(args))
	}
	pools, err := queryAll(ctx, s, func(rows *sql.Rows) (pool betting.Pool, err error) {
		err = rows.Scan(&pool.Seat, &pool.Amount, &pool.Bets)
		return pool, err
	}, query+` GROUP BY seat`, args...)
	return pools, annotate("adding up a room's bets", err)
}

// RoomsWithOpenBets implements [betting.Store].
func (s *Store) RoomsWithOpenBets(ctx context.Context) ([]string, error) {
	roomIDs, err := queryAll(ctx, s, func(rows *sql.Rows) (id string, err error) {
		err = rows.Scan(&id)
		return id, err
	}, `SELECT DISTINCT room_id FROM bets WHERE status = 'open'`)
	return roomIDs, annotate("listing the rooms with open bets", err)
}

// SettleBets implements [betting.Store].
func (s *Store) SettleBets(claim aftermath.Claim, matches []history.Match) error {
	err := s.follow(claim, func(tx *tx) error {
		for _, match := range matches {
			if err := settleBets(tx, match); err != nil {
				return err
			}
		}
		return nil
	})
	return annotate("settling bets", err)
}

// RefundBets implements [betting.Store].
func (s *Store) RefundBets(roomID string) error {
	err := s.writer.do(func(tx *tx) error {
		var finished bool
		if err := tx.queryRow(`SELECT EXISTS (SELECT 1 FROM matches WHERE id = $1)`, roomID).Scan(&finished); err != nil || finished {
			return err
		}
		return settleBets(tx, history.Match{RoomID: roomID})
	})
	return annotate("refunding the bets on a lost room", err)
}

// settleBets pays out the open bets on a match. Doing it again changes nothing.
func settleBets(tx *tx, match history.Match) error {
	var bets []betting.Bet
	err := tx.each(func(rows *sql.Rows) error {
		bet, err := scanBet(rows)
		bets = append(bets, bet)
		return err
	}, selectBets+`WHERE room_id = $1 AND status = 'open' ORDER BY number`, match.RoomID)
	if err != nil {
		return err
	}
	betting.Settle(bets, match)
	for _, bet := range bets {
		if err := payOut(tx, bet); err != nil {
			return err
		}
	}
	if len(bets) == 0 {
		return nil
	}
	return countSeasonBets(tx, match.RoomID)
}

// countSeasonBets adds the bets on a match, which have just been settled, to their bettors' totals for its season.
func countSeasonBets(tx *tx, roomID string) error {
	_, err := tx.exec(`
		INSERT INTO season_bets (season, player_id, decided, wins, profit)
		SELECT seasons.number, b.player_id, COUNT(*), COUNT(*) FILTER (WHERE b.status = 'won'), SUM(b.payout - b.amount)
		FROM matches m JOIN seasons ON seasons.number = `+seasonOfMatch(`m.number`)+` JOIN bets b ON b.room_id = m.id
		WHERE m.id = $1 AND b.status IN ('won', 'lost') GROUP BY seasons.number, b.player_id
		ON CONFLICT (season, player_id) DO UPDATE SET decided = season_bets.decided + excluded.decided,
			wins = season_bets.wins + excluded.wins, profit = season_bets.profit + excluded.profit`, roomID)
	return err
}

// payOut stores a bet that has just been settled, and what follows from it for its wallet.
func payOut(tx *tx, bet betting.Bet) error {
	_, err := tx.exec(`UPDATE bets SET status = $1, payout = $2 WHERE room_id = $3 AND player_id = $4 AND bet_id = $5`,
		string(bet.Status), *bet.Payout, bet.RoomID, bet.PlayerID, bet.ID)
	if err != nil {
		return err
	}
	entry := betting.Entry{Kind: betting.Refund, Amount: *bet.Payout, RoomID: bet.RoomID, At: wsproto.TimeOf(time.Now())}
	if bet.Status == betting.Refunded {
		return postEntry(tx, bet.PlayerID, entry)
	}
	_, err = tx.exec(`
		UPDATE wallets SET profit = profit + $1, decided = decided + 1, wins = wins + CASE WHEN $2 THEN 1 ELSE 0 END WHERE player_id = $3`,
		*bet.Payout-bet.Amount, bet.Status == betting.Won, bet.PlayerID)
	if err != nil || bet.Status == betting.Lost {
		return err
	}
	entry.Kind = betting.Payout
	return postEntry(tx, bet.PlayerID, entry)
}
