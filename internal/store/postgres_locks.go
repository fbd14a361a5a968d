package store

import "context"

// This file is how the nodes of a cluster take the locks of locks.go, and how they learn
// which match numbers may still be on their way to a commit.

// maxLocks bounds the locks of a transaction. PostgreSQL has room for 64 for each connection
// by default, shared between all of them, and a node has over a dozen connections.
const maxLocks = 512

// divide keeps rooms and services in separate transactions. Otherwise a result would hold
// the lock of a queue, say, and another node's result that came with a ticket would wait for it.
func (b *postgresBackend) divide(jobs []job) (now, later []job) {
	if !b.clustered {
		return jobs, nil
	}
	locks := 0
	for _, j := range jobs {
		if j.locks.service == jobs[0].locks.service && locks < maxLocks {
			now = append(now, j)
			locks += len(j.locks.keys)
		} else {
			later = append(later, j)
		}
	}
	return now, later
}

// takeLocks comes before a transaction's jobs. Every node takes tablesLock first and then
// the keys in ascending order, so no two can deadlock. The statement limit bounds the wait.
func takeLocks(tx *tx, locks lockSet) error {
	if locks.everything {
		_, err := tx.exec(`SELECT pg_advisory_xact_lock($1)`, tablesLock)
		return err
	}
	if len(locks.keys) == 0 {
		return nil
	}
	_, err := tx.exec(`
		SELECT CASE WHEN key = $1 THEN pg_advisory_xact_lock_shared(key) ELSE pg_advisory_xact_lock(key) END
		FROM unnest($1::bigint || $2::bigint[]) AS key`, tablesLock, locks.keys)
	if err != nil || !locks.numbersMatch {
		return err
	}
	// Nobody waits for this lock. Its key tells other nodes that numbers above the present
	// highest are about to be used, for as long as the transaction lasts and however it ends.
	_, err = tx.exec(`SELECT pg_advisory_xact_lock_shared($1 | `+highestMatch+`)`, numbersLockTag)
	return err
}

// committedThrough returns the highest stored number, or the lowest that an open transaction
// has announced in takeLocks, whichever is less.
//
// The statement sees the matches as of its start, but pg_locks as of a later moment. Any number
// below the highest was drawn before that start, by a transaction that had announced itself
// already. So either its lock is seen, or it has ended and the caller's next query sees its match.
func (b *postgresBackend) committedThrough(ctx context.Context, r readers) (number int64, err error) {
	if !b.clustered {
		return readHighestMatch(ctx, r)
	}
	err = r.QueryRowContext(ctx, `
		SELECT LEAST(`+highestMatch+`, MIN(key - $1)) FROM (
			SELECT classid::bigint << 32 | objid::bigint AS key FROM pg_locks
			WHERE locktype = 'advisory' AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
		) held WHERE key BETWEEN $1 AND $2`, numbersLockTag, numbersLockTag|lockValueMask).Scan(&number)
	return number, err
}
