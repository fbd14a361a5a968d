package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/parlor/parlor/wsproto"
)

func init() {
	retentionRules = append(retentionRules, retentionRule{tables: []string{"fault_reports"}})
}

// SaveFaultReport implements the Store of package fault.
func (s *Store) SaveFaultReport(r wsproto.FaultReport, leagueID string) error {
	err := s.writer.do(func(tx *tx) error {
		_, err := tx.exec(`
			INSERT INTO fault_reports (room_id, player_id, seat, league_id, kind, cause, stderr, reported_at)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
			ON CONFLICT (room_id, player_id) DO UPDATE
			SET kind = excluded.kind, cause = excluded.cause, stderr = excluded.stderr, reported_at = excluded.reported_at`,
			r.RoomID, r.PlayerID, r.Seat, leagueID, r.Kind, r.Cause, r.Stderr, r.ReportedAt.UnixMilli())
		return err
	})
	return annotate("saving the report of a fault", err)
}

const selectFaultReports = `SELECT room_id, player_id, seat, kind, cause, stderr, reported_at FROM fault_reports `

func scanFaultReport(rows *sql.Rows) (r wsproto.FaultReport, err error) {
	var reportedAt int64
	err = rows.Scan(&r.RoomID, &r.PlayerID, &r.Seat, &r.Kind, &r.Cause, &r.Stderr, &reportedAt)
	r.ReportedAt = wsproto.TimeOf(time.UnixMilli(reportedAt))
	return r, err
}

// RoomFaultReports implements the Store of package fault.
func (s *Store) RoomFaultReports(ctx context.Context, roomID string) ([]wsproto.FaultReport, error) {
	reports, err := queryAll(ctx, s, scanFaultReport, selectFaultReports+`WHERE room_id = $1 ORDER BY seat`, roomID)
	return reports, annotate("reading the faults of a match", err)
}

// LeagueFaultReports implements the Store of package league.
func (s *Store) LeagueFaultReports(ctx context.Context, leagueID, playerID string) ([]wsproto.FaultReport, error) {
	reports, err := queryAll(ctx, s, scanFaultReport,
		selectFaultReports+`WHERE league_id = $1 AND ($2 = '' OR player_id = $2) ORDER BY seat`, leagueID, playerID)
	return reports, annotate("reading the faults of a league", err)
}
