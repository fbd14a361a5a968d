//go:build e2e && unix

// Package daemontest runs a real PostgreSQL and a real NATS on loopback, for tests.
package daemontest

import (
	"bufio"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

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

// Start starts the daemon, unless it is running.
func (d *Daemon) Start() {
	d.t.Helper()
	if d.running != nil {
		return
	}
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

// Stop ends the daemon as a crash would, unless it is stopped.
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
		port := strconv.Itoa(20_000 + rand.IntN(12_000))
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
