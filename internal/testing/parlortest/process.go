package parlortest

import (
	"cmp"
	"context"
	"io"
	"os"
	"os/exec"
	"regexp"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
)

const actAsParlor = "PARLORTEST_ACT_AS_PARLOR"

// otherBinary is the environment variable that names a parlor binary to test in place
// of this source, such as an earlier release on which a new test should fail.
const otherBinary = "PARLORTEST_BINARY"

// canActAsParlor is set by [Main]. Without it, a test binary that is started as the
// command would run its tests, and so start itself again without end.
var canActAsParlor bool

// Main is a TestMain that checks for leaked goroutines. It also lets the test
// binary stand in for the parlor command, with these games added, which saves
// building one.
func Main(m *testing.M, games ...engine.Game) {
	if os.Getenv(actAsParlor) != "" {
		parlor.Main(games...)
	}
	canActAsParlor = true
	// net/http lingers for half a second on a connection whose request it did not read.
	goleak.VerifyTestMain(m, goleak.IgnoreAnyFunction("net/http.(*conn).closeWriteAndWait"))
}

// Command returns "parlor args…", in a package whose TestMain is [Main]. The
// process is killed when the test ends.
func Command(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	require.True(t, canActAsParlor, "this package's TestMain must call parlortest.Main")
	self, err := os.Executable()
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	t.Cleanup(cancel)
	command := exec.CommandContext(ctx, cmp.Or(os.Getenv(otherBinary), self), args...)
	// The race detector would otherwise sleep for a second at exit.
	command.Env = append(os.Environ(), actAsParlor+"=1", "GORACE=atexit_sleep_ms=0 halt_on_error=1")
	return command
}

var listening = regexp.MustCompile(`listening on (\S+)`)

// StartProcess runs "parlor serve" with more flags, as a process of its own that
// can be killed. See [Command].
func StartProcess(t testing.TB, flags ...string) *Server {
	t.Helper()
	s := newServer(t, "")
	s.start = func() {
		command := Command(t, append([]string{"serve", "--data", s.Data, "--listen", s.address()}, flags...)...)
		t.Cleanup(s.Stop) // cleanups run in reverse, so this stops the server before Command's kills it
		command.Stderr = io.MultiWriter(t.Output(), &s.log)
		stdout, err := command.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, command.Start())
		greeting := make([]byte, 4096)
		n, _ := stdout.Read(greeting) // the server prints its greeting with one write
		go func() { _, _ = io.Copy(io.Discard, stdout) }()
		s.Greeting = string(greeting[:n])
		match := listening.FindStringSubmatch(s.Greeting)
		require.NotNil(t, match, "the server did not start")
		s.URL, s.child = match[1], command
		s.stop = func() {
			require.NoError(t, command.Process.Signal(syscall.SIGTERM))
			require.NoError(t, command.Wait())
		}
	}
	s.start()
	return s
}

// Process returns the process of a server from [StartProcess].
func (s *Server) Process() *os.Process { return s.child.Process }

// Log returns what a server from [StartProcess] wrote to standard error. Call it
// while the server is down.
func (s *Server) Log() string { return s.log.String() }

// Kill ends a server from [StartProcess] with SIGKILL. [Server.Restart] starts it again.
func (s *Server) Kill() {
	s.t.Helper()
	require.NoError(s.t, s.child.Process.Kill())
	_ = s.child.Wait() // it reports the signal
	s.stop = nil
	s.Stop()
}
