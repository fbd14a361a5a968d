package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/parlor/parlor/internal/cluster/sighting"
)

// These statements are for the nodes of a cluster. They commit by themselves, so that
// rooms never wait for them. Reports and reads use the connections of lookups: behind
// clients' heavy queries they would fail, and a connected player would be taken to have gone.

var _ sighting.Store = (*Store)(nil)

// ReportSightings implements [sighting.Store].
func (s *Store) ReportSightings(ctx context.Context, node string, at time.Time, sightings []sighting.Sighting) error {
	// The first row is the node's own.
	subjects, connections, seenAt := []string{""}, []int64{0}, []int64{at.UnixMilli()}
	for _, seen := range sightings {
		subjects = append(subjects, seen.Subject)
		connections = append(connections, int64(seen.Connections))
		seenAt = append(seenAt, seen.At.UnixMilli())
	}
	_, err := countRows(ctx, s.lookups.untimed(), `
		INSERT INTO sightings (subject, node, connections, seen_at)
		SELECT DISTINCT ON (subject) subject, $1, connections, seen_at
		FROM unnest($2::text[], $3::bigint[], $4::bigint[]) AS given (subject, connections, seen_at)
		ON CONFLICT (subject, node) DO UPDATE SET connections = excluded.connections, seen_at = excluded.seen_at`,
		node, subjects, connections, seenAt)
	return annotate("reporting who is connected", err)
}

// SightingsElsewhere implements [sighting.Store].
func (s *Store) SightingsElsewhere(ctx context.Context, node, subject string) (sightings []sighting.Sighting, err error) {
	err = s.lookups.each(ctx, func(rows *sql.Rows) error {
		seen, at := sighting.Sighting{Subject: subject}, int64(0)
		err := rows.Scan(&seen.Connections, &at)
		seen.At = time.UnixMilli(at)
		sightings = append(sightings, seen)
		return err
	}, `
		SELECT seen.connections, CASE WHEN seen.connections > 0 THEN report.seen_at ELSE seen.seen_at END
		FROM sightings seen JOIN sightings report ON report.subject = '' AND report.node = seen.node
		WHERE seen.subject = $2 AND seen.node <> $1`, node, subject)
	return sightings, annotate("reading who is connected", err)
}

// ForgetSightings implements [sighting.Store].
func (s *Store) ForgetSightings(ctx context.Context, before time.Time) error {
	_, err := countRows(ctx, s.readers, `DELETE FROM sightings WHERE seen_at < $1`, before.UnixMilli())
	return annotate("forgetting who was connected", err)
}
