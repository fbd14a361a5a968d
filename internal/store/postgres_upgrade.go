package store

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"time"
)

// This file keeps processes of different releases from sharing a database. They would take
// different locks, and one would abort the rooms whose rules only the other knows.
//
// Releases are told apart by their migrations. A process migrates only while no other has a
// writer. From then on an earlier release refuses to start, and triggers refuse the writes of
// one that was paused or cut off (migrations/postgres/00003_releases.sql).

// SchemaVersion counts the migrations that this release makes in PostgreSQL. Processes can
// share a database only if they have the same.
func SchemaVersion() int {
	// The patterns are well formed, so neither call fails.
	common, _ := fs.Glob(migrations, "migrations/*.sql")
	own, _ := fs.Glob(migrations, "migrations/postgres/*.sql")
	return len(common) + len(own)
}

var errEarlierRelease = errors.New("an earlier release of parlor is using it; " +
	"stop every node or server of that release, and then start this one, which will upgrade the database")

// excludeWriters keeps every other process's writer out, for as long as the connection lasts.
// It waits long enough for PostgreSQL to end the session of a process that has vanished.
func excludeWriters(ctx context.Context, conn *sql.Conn) error {
	giveUp := time.Now().Add(vanishedWriterPatience)
	return poll(ctx, func() (taken bool, err error) {
		err = conn.QueryRowContext(ctx, `SELECT pg_try_advisory_lock($1)`, presenceLock).Scan(&taken)
		if err == nil && !taken && time.Now().After(giveUp) {
			err = errEarlierRelease
		}
		return taken, err
	})
}
