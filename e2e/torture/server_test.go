//go:build e2e && unix

package torture_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// program returns the parlor command that is to be tested.
func program(t *testing.T) string {
	if other := os.Getenv("PARLORTEST_BINARY"); other != "" {
		return other
	}
	return build(t)
}

// build compiles the parlor command.
func build(t *testing.T, flags ...string) (program string) {
	program = filepath.Join(t.TempDir(), "parlor")
	args := append(append([]string{"build", "-o", program}, flags...), "../../cmd/parlor")
	output, err := exec.CommandContext(t.Context(), "go", args...).CombinedOutput()
	require.NoError(t, err, "%s", output)
	return program
}

// buildWriteBehind compiles it with testdata/write_behind.go around its log.
func buildWriteBehind(t *testing.T) (program string) {
	const honest, hasty = "Log: db,", "Log: newWriteBehind(db),"
	wiring, err := os.ReadFile("../../internal/app/app.go")
	require.NoError(t, err)
	require.Contains(t, string(wiring), honest)
	write := func(content string) string {
		path := filepath.Join(t.TempDir(), "overlay")
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		return path
	}
	overlay, err := json.Marshal(object{"Replace": object{
		"../../internal/app/app.go":          write(strings.Replace(string(wiring), honest, hasty, 1)),
		"../../internal/app/write_behind.go": "testdata/write_behind.go",
	}})
	require.NoError(t, err)
	return build(t, "-overlay", write(string(overlay)))
}

// server is "parlor serve" on one data folder. Each start takes a new port, since
// anybody may take the old one while it is down.
type server struct {
	t        *testing.T
	balancer *balancer
	command  []string
	data     string
	log      *os.File

	process *exec.Cmd
	address string
}

func (r *run) newServer(program string, flags ...string) *server {
	s := &server{t: r.t, balancer: r.balancer, data: r.t.TempDir()}
	s.command = append([]string{
		program, "serve", "--listen", "127.0.0.1:0", "--data", s.data, "--jwt-secret", r.secret,
		"--game-option", fmt.Sprint(queueGame, ".turnSec=", ampleSec), "--game-option", fmt.Sprint(queueGame, ".readySec=", ampleSec),
	}, flags...)
	var err error
	s.log, err = os.CreateTemp(r.t.ArtifactDir(), "server-*.log")
	require.NoError(r.t, err)
	r.t.Cleanup(func() {
		s.end(os.Kill)
		assert.Empty(r.t, crashLine.FindAllString(s.said(), 5), s.log.Name())
		_ = s.log.Close()
	})
	r.servers = append(r.servers, s)
	return s
}

var crashLine = regexp.MustCompile(`.*(panic[: ]|fatal error|DATA RACE).*`)

func (s *server) said() string {
	text, _ := os.ReadFile(s.log.Name())
	return string(text)
}

// launch starts the process without waiting for it.
func (s *server) launch() (stdout io.Reader) {
	s.process = exec.Command(s.command[0], s.command[1:]...)
	s.process.Stderr = s.log
	stdout, err := s.process.StdoutPipe()
	require.NoError(s.t, err)
	require.NoError(s.t, s.process.Start())
	return stdout
}

var listening = regexp.MustCompile(`listening on http://(\S+)`)

func (s *server) start() {
	greeting, _ := bufio.NewReader(s.launch()).ReadString('\n')
	match := listening.FindStringSubmatch(greeting)
	if match == nil {
		require.FailNow(s.t, "the server did not start", s.said())
	}
	s.address = match[1]
	s.balancer.add(s.address)
}

func (s *server) signal(signal os.Signal) { require.NoError(s.t, s.process.Process.Signal(signal)) }

// exitLimit is how long a server may take to stop, whatever state its links are in.
const exitLimit = 20 * time.Second

// end returns once the process is gone.
func (s *server) end(signal os.Signal) {
	if s.process == nil {
		return
	}
	s.balancer.remove(s.address)
	s.signal(signal)
	process := s.process.Process
	watchdog := time.AfterFunc(exitLimit, func() { _ = process.Kill() })
	_ = s.process.Wait() // it reports the signal
	s.process = nil
	assert.True(s.t, watchdog.Stop(), "the server did not stop within %v", exitLimit)
}

// dumpGoroutines ends the server, which first writes to its log what it was waiting for.
func (s *server) dumpGoroutines() { s.end(syscall.SIGQUIT) }

// freeze returns once the process is paused.
func (s *server) freeze() (wake func()) {
	s.signal(syscall.SIGSTOP)
	_, err := syscall.Wait4(s.process.Process.Pid, nil, syscall.WUNTRACED, nil)
	require.NoError(s.t, err)
	return func() { s.signal(syscall.SIGCONT) }
}

func (s *server) adminKey() string {
	key, err := os.ReadFile(filepath.Join(s.data, "admin.key"))
	require.NoError(s.t, err)
	return strings.TrimSpace(string(key))
}
