package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"strconv"
	"time"

	"github.com/parlor/parlor/internal/service/collusion"
	"github.com/parlor/parlor/internal/service/collusion/detect"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

// isOpenOnMatches picks the open flags that are not about bets.
const isOpenOnMatches = `status = 'open' AND pair_flag = 0`

// RaiseFlag implements [collusion.Store].
func (s *Store) RaiseFlag(flag collusion.Flag, decided int64) (id int64, isNew bool, err error) {
	err = s.writer.do(func(tx *tx) error {
		key, giver := detect.KeyOf(flag.GameID, flag.GiverID, flag.ReceiverID)
		pair, err := readPair(tx, key)
		if err != nil || pair.Sides[giver].Decided != decided {
			return err
		}
		var kind detect.Kind
		err = scanIfAny(tx.queryRow(`SELECT id, kind FROM flags WHERE giver_id = $1 AND receiver_id = $2 AND game_id = $3 AND `+isOpenOnMatches,
			flag.GiverID, flag.ReceiverID, flag.GameID), &id, &kind)
		if err != nil {
			return err
		}
		isNew = id == 0
		// Every other kind says how the matches were lost, and so is the better evidence.
		if !isNew && flag.Kind == detect.OneSided && kind != detect.OneSided {
			return nil
		}
		id, err = saveFlag(tx, id, flag)
		return err
	})
	return id, isNew, annotate("raising a flag", err)
}

// RaiseBetFlag implements [collusion.Store].
func (s *Store) RaiseBetFlag(flag collusion.Flag) (id int64, isNew bool, err error) {
	err = s.writer.do(func(tx *tx) error {
		var pairStatus collusion.Status
		if err := tx.queryRow(`SELECT status FROM flags WHERE id = $1`, flag.PairFlagID).Scan(&pairStatus); err != nil {
			return err
		}
		status := collusion.Open
		err := scanIfAny(tx.queryRow(`SELECT id, status FROM flags WHERE bettor_id = $1 AND pair_flag = $2 AND pair_flag <> 0`,
			flag.BettorID, flag.PairFlagID), &id, &status)
		if err != nil || status != collusion.Open || pairStatus != collusion.Open {
			return err
		}
		isNew = id == 0
		id, err = saveFlag(tx, id, flag)
		return err
	})
	return id, isNew, annotate("raising a flag on bets", err)
}

// saveFlag renews the evidence of a flag, or adds one if the id is 0. It returns the id.
func saveFlag(tx *tx, id int64, flag collusion.Flag) (int64, error) {
	evidence, err := json.Marshal(flag.Evidence)
	if err != nil {
		return 0, err
	}
	if id != 0 {
		// The same matches are judged again and again. By now some may have been pruned, and the
		// evidence that still has their ids is the better.
		_, err = tx.exec(`UPDATE flags SET kind = $2, evidence = $3, last_match = $4 WHERE id = $1 AND (last_match < $4 OR kind <> $2)`,
			id, string(flag.Kind), string(evidence), flag.Evidence.LastMatch)
		return id, err
	}
	err = tx.queryRow(`
		INSERT INTO flags (kind, game_id, giver_id, receiver_id, bettor_id, pair_flag, evidence, last_match, raised_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) RETURNING id`,
		string(flag.Kind), flag.GameID, flag.GiverID, flag.ReceiverID, flag.BettorID, flag.PairFlagID,
		string(evidence), flag.Evidence.LastMatch, flag.RaisedAt.UnixMilli(),
	).Scan(&id)
	return id, err
}

const selectFlags = `
	SELECT f.id, f.kind, f.status, f.game_id, f.giver_id, f.receiver_id, f.bettor_id, f.pair_flag, f.rating_gain,
		f.evidence, f.raised_at, f.decided_at, c.sides
	FROM flags f CROSS JOIN collusion_pairs c
	WHERE c.game_id = f.game_id
	AND c.first_id = CASE WHEN f.giver_id < f.receiver_id THEN f.giver_id ELSE f.receiver_id END
	AND c.second_id = CASE WHEN f.giver_id < f.receiver_id THEN f.receiver_id ELSE f.giver_id END`

func scanFlag(r row) (f collusion.Flag, err error) {
	var (
		evidence, encodedSides []byte
		raisedAt               int64
		decidedAt              sql.NullInt64
		sides                  [2]detect.Side
	)
	err = r.Scan(&f.ID, &f.Kind, &f.Status, &f.GameID, &f.GiverID, &f.ReceiverID, &f.BettorID, &f.PairFlagID, &f.RatingGain,
		&evidence, &raisedAt, &decidedAt, &encodedSides)
	if err != nil {
		return f, err
	}
	err = errors.Join(json.Unmarshal(evidence, &f.Evidence), json.Unmarshal(encodedSides, &sides))
	f.RaisedAt = wsproto.TimeOf(time.UnixMilli(raisedAt))
	if decidedAt.Valid {
		f.DecidedAt = wsproto.TimeOf(time.UnixMilli(decidedAt.Int64))
	} else if f.Kind != detect.Bets {
		_, giver := detect.KeyOf(f.GameID, f.GiverID, f.ReceiverID)
		f.RatingGain = sides[giver].Owed()
	}
	return f, err
}

// Flags implements [collusion.Store].
func (s *Store) Flags(ctx context.Context, status collusion.Status, query history.Query) ([]collusion.Flag, bool, error) {
	flags, err := queryAll(ctx, s, func(rows *sql.Rows) (collusion.Flag, error) { return scanFlag(rows) },
		selectFlags+` AND $1 IN ('', f.status) ORDER BY f.id DESC`+pageClause(query), string(status))
	return page(flags, query, annotate("listing flags", err))
}

// IsFlagged implements [collusion.Store].
func (s *Store) IsFlagged(ctx context.Context, playerID string) (flagged bool, err error) {
	err = s.readers.QueryRowContext(ctx, `
		SELECT EXISTS (SELECT 1 FROM flags WHERE giver_id = $1 AND `+isOpenOnMatches+`)
		OR EXISTS (SELECT 1 FROM flags WHERE receiver_id = $1 AND `+isOpenOnMatches+`)
		OR EXISTS (SELECT 1 FROM flags WHERE bettor_id = $1 AND pair_flag <> 0 AND status = 'open')`, playerID).Scan(&flagged)
	return flagged, annotate("looking for a player's flags", err)
}

// DecideFlag implements [collusion.Store]. No result commits beside it, so each
// either is in the ratings that this adjusts, or starts from those that it leaves.
func (s *Store) DecideFlag(id int64, decision collusion.Status, now time.Time) (flag collusion.Flag, err error) {
	err = s.writer.doHolding(allLocks, func(tx *tx) (err error) {
		flag, err = scanFlag(tx.queryRow(selectFlags+` AND f.id = $1`, id))
		if errors.Is(err, sql.ErrNoRows) {
			return collusion.ErrNoFlag(strconv.FormatInt(id, 10))
		}
		if err != nil {
			return err
		}
		if err := flag.Allows(decision); err != nil {
			return err
		}
		flag.Status, flag.DecidedAt = decision, wsproto.TimeOf(now)
		_, err = tx.exec(`UPDATE flags SET status = $2, decided_at = $3, rating_gain = $4 WHERE id = $1`,
			id, string(decision), now.UnixMilli(), flag.RatingGain)
		if err != nil || flag.Kind == detect.Bets {
			return err
		}
		return applyDecision(tx, flag)
	})
	return flag, annotate("deciding on a flag", err)
}

// applyDecision carries out the decision on a flag about matches.
func applyDecision(tx *tx, flag collusion.Flag) error {
	key, giver := detect.KeyOf(flag.GameID, flag.GiverID, flag.ReceiverID)
	pair, err := readPair(tx, key)
	if err != nil {
		return err
	}
	if flag.Status == collusion.TakenBack {
		err = moveRating(tx, flag.GameID, flag.ReceiverID, flag.GiverID, pair.TakeBack(giver), flag.DecidedAt.Time)
	} else {
		pair.Dismiss(giver)
		// Bets on honest matches are honest too.
		_, err = tx.exec(`UPDATE flags SET status = 'dismissed', decided_at = $2 WHERE pair_flag = $1 AND pair_flag <> 0 AND status = 'open'`,
			flag.ID, flag.DecidedAt.UnixMilli())
	}
	if err != nil {
		return err
	}
	return writePair(tx, pair)
}

// moveRating takes points from one rated player and gives them to another, and notes that in
// the history of both.
func moveRating(tx *tx, gameID, from, to string, points int, now time.Time) error {
	if points == 0 {
		return nil
	}
	for playerID, delta := range map[string]int{from: -points, to: points} {
		var rating int
		err := tx.queryRow(`UPDATE ratings SET rating = rating + $3 WHERE player_id = $1 AND game_id = $2 RETURNING rating`,
			playerID, gameID, delta).Scan(&rating)
		if err != nil {
			return err
		}
		// Demonstrations are passed over, since their numbers can be used again.
		_, err = tx.exec(`
			INSERT INTO rating_adjustments (player_id, game_id, number, after_match, delta, rating, made_at) VALUES ($1, $2,
				(SELECT COUNT(*) FROM rating_adjustments WHERE player_id = $1 AND game_id = $2),
				COALESCE((SELECT number FROM matches WHERE source <> 'demo' ORDER BY number DESC LIMIT 1), 0), $3, $4, $5)`,
			playerID, gameID, delta, rating, now.UnixMilli())
		if err != nil {
			return err
		}
	}
	return nil
}
