package store

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"time"
)

// This file is the writer's session in PostgreSQL: its locks, its transactions, and
// what a new session can learn of the one that it replaces.

// Advisory locks, which are per database.
const (
	// presenceLock is held alone by a single server or a process that migrates, and shared by
	// a cluster's nodes. Every release must use this key, or an upgrade would overlook it.
	presenceLock = 0x7061726c_0001
	// tablesLock is shared by the transactions that take named locks, and held alone by one
	// that needs everything.
	tablesLock = 0x7061726c_0002
)

// sessionEndPoll is how often a new session looks whether an old one has ended.
const sessionEndPoll = 20 * time.Millisecond

// writerSession is one connection of the writer. Each of its transactions stores its
// own number in the session's row of the table writers. So after a connection is lost,
// the row says which transactions took effect.
type writerSession struct {
	id string
	// begun is the number of the newest transaction, and confirmed that of the newest
	// one that PostgreSQL has said it committed.
	begun, confirmed int64
}

func (b *postgresBackend) connect(ctx context.Context) (*tx, error) {
	ctx, cancel := context.WithTimeout(ctx, connectLimit+writeLimit+b.presencePatience())
	defer cancel()
	conn, err := b.db.Conn(ctx)
	if err != nil {
		return nil, err
	}
	t := newTx(conn, writeLimit)
	if err := b.openSession(ctx, conn); err != nil {
		t.close()
		return nil, err
	}
	return t, nil
}

func (b *postgresBackend) openSession(ctx context.Context, conn *sql.Conn) error {
	// With synchronous_commit off, a commit returns before it is on disk; stricter settings
	// stay. PostgreSQL has had idle_session_timeout since version 14.
	_, err := conn.ExecContext(ctx, `
		SELECT set_config(name, 'on', false) FROM pg_settings WHERE name = 'synchronous_commit' AND setting = 'off'
		UNION ALL SELECT set_config(name, $1, false) FROM pg_settings WHERE name = 'idle_session_timeout'`,
		milliseconds(idleWriterLimit))
	if err != nil {
		return err
	}
	if err := endEarlierSessions(ctx, conn); err != nil {
		return err
	}
	if err := b.takePresenceLock(ctx, conn); err != nil {
		return err
	}
	// This write comes before the look at the previous session. Once it has committed,
	// so has all that came before it, on a synchronous standby too. It keeps that
	// session's row, which the next attempt needs if this one fails.
	next := writerSession{id: rand.Text()}
	_, err = conn.ExecContext(ctx, `
		WITH older AS (DELETE FROM writers WHERE node = $2 AND id <> $3)
		INSERT INTO writers (id, node, commits) VALUES ($1, $2, 0)`, next.id, b.node, b.session.id)
	if err != nil {
		return err
	}
	outcome, err := b.judgeSession(ctx, conn)
	if err != nil {
		return err
	}
	// Nothing may fail after this, or the next attempt would judge the wrong session.
	b.session, b.verdict = next, outcome
	return nil
}

// presencePatience is how long to wait for another process's presence lock. At the
// start, that may be the lock of this server's previous run, if its machine lost power
// and PostgreSQL has yet to end its session.
func (b *postgresBackend) presencePatience() time.Duration {
	if b.session.id == "" {
		return vanishedWriterPatience
	}
	return 0
}

func (b *postgresBackend) takePresenceLock(ctx context.Context, conn *sql.Conn) error {
	giveUp := time.Now().Add(b.presencePatience())
	return poll(ctx, func() (taken bool, err error) {
		err = conn.QueryRowContext(ctx, `
			SELECT CASE WHEN $1 THEN pg_try_advisory_lock_shared($2) ELSE pg_try_advisory_lock($2) END`,
			b.clustered, presenceLock).Scan(&taken)
		if err == nil && !taken && !time.Now().Before(giveUp) {
			err = errors.New("another parlor process is using it; to share a database, give every node --nats")
		}
		return taken, err
	})
}

// poll repeats an attempt until it is done or fails, or ctx ends.
func poll(ctx context.Context, attempt func() (done bool, err error)) error {
	for {
		done, err := attempt()
		if done || err != nil {
			return err
		}
		select {
		case <-time.After(sessionEndPoll):
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// endEarlierSessions ends the sessions that this node's writer has given up, and waits
// until they are gone. PostgreSQL may not have noticed that their connections were lost.
// They would then keep their locks, and could still receive a COMMIT that was delayed.
func endEarlierSessions(ctx context.Context, conn *sql.Conn) error {
	return poll(ctx, func() (gone bool, err error) {
		err = conn.QueryRowContext(ctx, `
			SELECT count(pg_terminate_backend(pid)) = 0 FROM pg_stat_activity JOIN pg_locks USING (pid)
			WHERE application_name = current_setting('application_name') AND pid <> pg_backend_pid()
			AND locktype = 'advisory' AND (classid::bigint << 32 | objid::bigint) = $1`, presenceLock).Scan(&gone)
		return gone, err
	})
}

// judgeSession says what became of the last transaction of a session that has ended.
func (b *postgresBackend) judgeSession(ctx context.Context, conn *sql.Conn) (verdict, error) {
	var stored int64
	err := conn.QueryRowContext(ctx, `SELECT commits FROM writers WHERE id = $1`, b.session.id).Scan(&stored)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return unknown, nil
	case err != nil:
		return unknown, err
	case stored == b.session.begun:
		return committed, nil
	case stored < b.session.confirmed:
		b.logger.Error("the database has gone back in time, as when a standby that lags is promoted", "lostCommits", b.session.confirmed-stored)
	}
	return rolledBack, nil
}

func (b *postgresBackend) lastCommit() verdict { return b.verdict }

func (b *postgresBackend) begin(tx *tx, batch []job) error {
	if _, err := tx.exec(`BEGIN ISOLATION LEVEL READ COMMITTED`); err != nil {
		return err
	}
	b.session.begun++
	counted, err := tx.exec(`UPDATE writers SET commits = $1 WHERE id = $2`, b.session.begun, b.session.id)
	if err != nil {
		return err
	}
	if counted == 0 {
		return errors.New("this session's row in the table writers has been deleted")
	}
	if !b.clustered {
		return nil // the presence lock keeps every other writer out
	}
	return takeLocks(tx, locksOf(batch))
}

func (b *postgresBackend) commit(tx *tx) (inDoubt bool, err error) {
	if _, err := tx.exec(`COMMIT`); err != nil {
		return true, err
	}
	b.session.confirmed = b.session.begun
	return false, nil
}

// probe has nothing to do, because begin has written already.
func (b *postgresBackend) probe(*tx) error { return nil }
