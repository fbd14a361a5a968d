//go:build e2e && unix

// Package daemontest runs a real PostgreSQL and a real NATS on loopback, for tests.
package daemontest

import (
	"bufio"
	"crypto/rand"
	"fmt"
	"io"
	mathrand "math/rand/v2"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"
)

// Daemon is a server that keeps its port and data across restarts, and is stopped
// when the test ends.
type Daemon struct {
	// URL is where it listens.
	URL string

	t       testing.TB
	command func() *exec.Cmd
	// ready is what it logs once it takes connections, and quit stops it at once.
	ready   string
	quit    os.Signal
	running *exec.Cmd
}

// Start starts a daemon that was stopped.
func (d *Daemon) Start() {
	d.t.Helper()
	d.running = d.command()
	log, err := d.running.StderrPipe()
	require.NoError(d.t, err)
	require.NoError(d.t, d.running.Start())
	var said strings.Builder
	for lines := bufio.NewScanner(log); !strings.Contains(said.String(), d.ready); {
		require.True(d.t, lines.Scan(), "%s did not start:\n%s", d.running.Path, &said)
		said.WriteString(lines.Text() + "\n")
	}
	go func() { _, _ = io.Copy(io.Discard, log) }()
}

// Stop ends the daemon as a crash would.
func (d *Daemon) Stop() {
	if d.running != nil {
		_ = d.running.Process.Signal(d.quit)
		_ = d.running.Wait() // it reports the signal
		d.running = nil
	}
}

// freePort picks below the range that the system hands out, so that no other
// socket is given the port while its daemon is down.
func freePort(t testing.TB) string {
	for attempt := 0; ; attempt++ {
		port := strconv.Itoa(20_000 + mathrand.IntN(12_000))
		listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:"+port)
		if err == nil {
			require.NoError(t, listener.Close())
			return port
		}
		require.Less(t, attempt, 100, err)
	}
}

// find looks on the PATH, and then where Debian puts the program.
func find(t testing.TB, name, debian string) string {
	if path, err := exec.LookPath(name); err == nil {
		return path
	}
	paths, _ := filepath.Glob(debian)
	require.NotEmpty(t, paths, "this test needs %s", name)
	return paths[len(paths)-1]
}

// NATS starts a NATS server.
func NATS(t testing.TB) *Daemon {
	t.Helper()
	program, port := find(t, "nats-server", "/usr/sbin/nats-server"), freePort(t)
	d := &Daemon{
		URL: "nats://127.0.0.1:" + port, t: t, ready: "Server is ready", quit: syscall.SIGKILL,
		command: func() *exec.Cmd { return exec.Command(program, "--addr", "127.0.0.1", "--port", port) },
	}
	t.Cleanup(d.Stop)
	d.Start()
	return d
}

// Postgres starts an empty PostgreSQL server. See [Daemon.NewDatabase].
func Postgres(t testing.TB) *Daemon {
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
	output, err := tool("initdb", "-D", dir, "-U", "parlor", "-A", "trust", "-E", "UTF8", "--no-sync").CombinedOutput()
	require.NoError(t, err, "%s", output)

	port := freePort(t)
	d := &Daemon{
		URL: "postgres://parlor@127.0.0.1:" + port + "/", t: t, ready: "ready to accept connections", quit: syscall.SIGQUIT,
		command: func() *exec.Cmd {
			return tool("postgres", "-D", dir, "-h", "127.0.0.1", "-p", port, "-k", "", "-c", "max_connections=300")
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
	conn, err := pgx.Connect(t.Context(), d.URL+"postgres?sslmode=disable")
	require.NoError(t, err)
	defer conn.Close(t.Context())
	name := "test_" + strings.ToLower(rand.Text())
	_, err = conn.Exec(t.Context(), "CREATE DATABASE "+name)
	require.NoError(t, err)
	return d.URL + name + "?sslmode=disable"
}
