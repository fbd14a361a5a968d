package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"time"

	"github.com/parlor/parlor/internal/service/achievement"
	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/wsproto"
)

var _ achievement.Store = (*Store)(nil)

// UpdateCareers implements [achievement.Store].
func (s *Store) UpdateCareers(claim aftermath.Claim, playerIDs []string, change func(string, *achievement.Career) []achievement.Award) error {
	err := s.follow(claim, func(tx *tx) error {
		for _, id := range playerIDs {
			career, err := scanCareer(tx.queryRow(selectCareer, id))
			if err != nil {
				return err
			}
			awards := change(id, &career)
			if err := saveCareer(tx, id, career, awards); err != nil {
				return err
			}
		}
		return nil
	})
	return annotate("counting achievements", err)
}

const selectCareer = `SELECT career FROM careers WHERE player_id = $1`

func scanCareer(r row) (career achievement.Career, err error) {
	var text []byte
	if err := scanIfAny(r, &text); err != nil || text == nil {
		return career, err
	}
	err = json.Unmarshal(text, &career)
	return career, err
}

func saveCareer(tx *tx, playerID string, career achievement.Career, awards []achievement.Award) error {
	text, err := json.Marshal(career)
	if err != nil {
		return err
	}
	for _, award := range awards {
		_, err := tx.exec(`
			INSERT INTO badges (player_id, badge_id, room_id, game_id, earned_at) VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING`,
			playerID, award.BadgeID, award.RoomID, award.GameID, award.EarnedAt.UnixMilli())
		if err != nil {
			return err
		}
	}
	_, err = tx.exec(`INSERT INTO careers (player_id, career) VALUES ($1, $2) ON CONFLICT (player_id) DO UPDATE SET career = excluded.career`,
		playerID, string(text))
	return err
}

// Career implements [achievement.Store]. It reads the career first, so that a goal which that
// has reached never lacks its badge.
func (s *Store) Career(ctx context.Context, playerID string) (achievement.Career, []achievement.Award, error) {
	career, err := scanCareer(s.readers.QueryRowContext(ctx, selectCareer, playerID))
	if err != nil {
		return career, nil, annotate("reading a career", err)
	}
	awards, err := queryAll(ctx, s, func(rows *sql.Rows) (award achievement.Award, err error) {
		var earnedAt int64
		err = rows.Scan(&award.BadgeID, &award.RoomID, &award.GameID, &earnedAt)
		award.EarnedAt = wsproto.TimeOf(time.UnixMilli(earnedAt))
		return award, err
	}, `SELECT badge_id, room_id, game_id, earned_at FROM badges WHERE player_id = $1`, playerID)
	return career, awards, annotate("reading badges", err)
}
