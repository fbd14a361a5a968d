//go:build e2e && unix

package daemontest

import (
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"
)

// WriterGreeting is text that a Parlor server sends to PostgreSQL only when it opens
// the connection that it writes on. A relay can tell that connection by it.
const WriterGreeting = "pg_try_advisory_lock_shared"

// Postgres starts an empty PostgreSQL server. See [Daemon.NewDatabase].
func Postgres(t testing.TB) *Daemon {
	t.Helper()
	return startPostgres(t, "initdb", "-U", "parlor", "-A", "trust", "-E", "UTF8")
}

// startPostgres starts a server on a folder that one of PostgreSQL's tools fills.
func startPostgres(t testing.TB, fill string, fillArgs ...string) *Daemon {
	t.Helper()
	// Not the test's own folder, which only this user may enter.
	dir, err := os.MkdirTemp("", "parlor-postgres-") //nolint:usetesting // see above
	require.NoError(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	asOwner := unprivileged(t, dir)
	tool := func(name string, args ...string) *exec.Cmd {
		command := exec.Command(find(t, name, "/usr/lib/postgresql/*/bin/"+name), args...)
		command.Dir, command.SysProcAttr, command.Env = dir, asOwner, append(os.Environ(), "LC_ALL=C")
		return command
	}
	output, err := tool(fill, append(fillArgs, "-D", dir, "--no-sync")...).CombinedOutput()
	require.NoError(t, err, "%s", output)

	port := freePort(t)
	d := &Daemon{
		URL: "postgres://parlor@127.0.0.1:" + port + "/", t: t, ready: "is ready to accept", quit: syscall.SIGQUIT,
		command: func() *exec.Cmd {
			return tool("postgres", "-D", dir, "-h", "127.0.0.1", "-p", port, "-k", "",
				"-c", "max_connections=300", "-c", "wal_retrieve_retry_interval=100ms")
		},
	}
	t.Cleanup(d.Stop)
	d.Start()
	return d
}

// unprivileged gives the folder to a user whom PostgreSQL agrees to run as.
func unprivileged(t testing.TB, dir string) *syscall.SysProcAttr {
	if os.Geteuid() != 0 {
		return nil
	}
	owner, err := user.Lookup("postgres")
	require.NoError(t, err)
	var uid, gid uint32
	_, err = fmt.Sscan(owner.Uid+" "+owner.Gid, &uid, &gid)
	require.NoError(t, err)
	require.NoError(t, os.Chown(dir, int(uid), int(gid)))
	return &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uid, Gid: gid}}
}

// NewDatabase creates an empty database in a PostgreSQL server, and returns its URL.
func (d *Daemon) NewDatabase(t testing.TB) string {
	t.Helper()
	name := "test_" + strings.ToLower(rand.Text())
	d.exec(t, "CREATE DATABASE "+name)
	return d.URL + name + "?sslmode=disable"
}

// exec returns the number of rows that a statement gives.
func (d *Daemon) exec(t testing.TB, statement string) int64 {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), d.URL+"postgres?sslmode=disable")
	require.NoError(t, err)
	defer conn.Close(t.Context())
	tag, err := conn.Exec(t.Context(), statement)
	require.NoError(t, err)
	return tag.RowsAffected()
}

// Standby starts a copy of a PostgreSQL server that follows it asynchronously. The copy
// has all that was committed before the call.
func (d *Daemon) Standby() *Daemon {
	d.t.Helper()
	standby := startPostgres(d.t, "pg_basebackup", "-d", d.URL+"?sslmode=disable", "--write-recovery-conf", "--checkpoint=fast", "--no-manifest")
	d.awaitStandby("async")
	return standby
}

// SynchronousStandby is [Daemon.Standby] for a copy that every commit waits for.
func (d *Daemon) SynchronousStandby() *Daemon {
	d.t.Helper()
	standby := d.Standby()
	d.exec(d.t, `ALTER SYSTEM SET synchronous_standby_names = '*'`)
	d.exec(d.t, `SELECT pg_reload_conf()`)
	d.awaitStandby("sync")
	return standby
}

func (d *Daemon) awaitStandby(syncState string) {
	d.t.Helper()
	query := `SELECT FROM pg_stat_replication WHERE state = 'streaming' AND sync_state = '` + syncState + `'`
	for began := time.Now(); d.exec(d.t, query) == 0; <-time.After(50 * time.Millisecond) {
		require.Less(d.t, time.Since(began), time.Minute, "the standby did not connect")
	}
}

// Promote makes a standby a server in its own right, which takes writes.
func (d *Daemon) Promote() {
	d.t.Helper()
	promoted := d.exec(d.t, `SELECT WHERE pg_promote()`)
	require.EqualValues(d.t, 1, promoted, "the standby was not promoted")
}
