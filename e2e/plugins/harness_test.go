//go:build e2e

// Package plugins_test builds games as their authors would, with no network, and
// plays them on real servers.
package plugins_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

var checkout, _ = filepath.Abs("../..")

// terminal runs commands as a user would type them.
type terminal struct {
	t   testing.TB
	dir string
	env []string
}

// newTerminal begins in an empty folder outside the repository, with parlor on its PATH.
func newTerminal(t testing.TB) *terminal {
	t.Helper()
	bin := t.TempDir()
	term := newOfflineTerminal(t, checkout)
	term.prependToPath(bin)
	term.run("go build -o %q ./cmd/parlor", bin)
	term.dir = t.TempDir()
	return term
}

func newOfflineTerminal(t testing.TB, dir string) *terminal {
	return &terminal{t, dir, append(os.Environ(),
		"GOPROXY=off", "GOTOOLCHAIN=local", "PARLOR_LISTEN=127.0.0.1:0", "PARLOR_KEY_DIR="+t.TempDir())}
}

func (term *terminal) prependToPath(dir string) {
	term.env = append(term.env, "PATH="+dir+string(filepath.ListSeparator)+os.Getenv("PATH"))
}

func (term *terminal) command(script string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(context.Background(), 20*time.Minute)
	term.t.Cleanup(cancel)
	command := exec.CommandContext(ctx, "bash", "-euo", "pipefail", "-c", script)
	command.Dir, command.Env = term.dir, term.env
	// A script's children stop with it.
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	return command
}

// run returns what a script printed, and follows it if it changes folder.
func (term *terminal) run(format string, args ...any) string {
	term.t.Helper()
	script, where := fmt.Sprintf(format, args...), filepath.Join(term.t.TempDir(), "pwd")
	output, err := term.command(fmt.Sprintf("%s\nprintf %%s \"$PWD\" >%q", script, where)).CombinedOutput()
	require.NoError(term.t, err, "%s\n%s", script, output)
	dir, err := os.ReadFile(where)
	require.NoError(term.t, err)
	term.dir = string(dir)
	return string(output)
}

// refused returns what a script printed before it exited with 1.
func (term *terminal) refused(format string, args ...any) string {
	term.t.Helper()
	output, err := term.command(fmt.Sprintf(format, args...)).CombinedOutput()
	require.EqualError(term.t, err, "exit status 1", "%s", output)
	return string(output)
}

var listening = regexp.MustCompile(`listening on (\S+)`)

// serve starts a server, which later commands play on.
func (term *terminal) serve(script string) (url string, stop func()) {
	term.t.Helper()
	command := term.command(script)
	command.Stderr = term.t.Output()
	stdout, err := command.StdoutPipe()
	require.NoError(term.t, err)
	require.NoError(term.t, command.Start())
	stop = sync.OnceFunc(func() {
		_ = syscall.Kill(-command.Process.Pid, syscall.SIGTERM)
		_, _ = io.Copy(io.Discard, stdout) // it closes when all of them have gone
		_ = command.Wait()
	})
	term.t.Cleanup(stop)
	line, _ := bufio.NewReader(stdout).ReadString('\n')
	match := listening.FindStringSubmatch(line)
	require.NotNil(term.t, match, "%s did not start", script)
	term.env = append(term.env, "PARLOR_SERVER="+match[1])
	return match[1], stop
}

const buildPlugin = "GOOS=wasip1 GOARCH=wasm go build -buildmode=c-shared"

// buildHostile writes hostile.wasm into a folder, with one of its variables set by the linker.
func buildHostile(t testing.TB, dir, setting string) string {
	t.Helper()
	file := filepath.Join(dir, "hostile.wasm")
	term := &terminal{t, checkout, append(os.Environ(), "GOPROXY=off")}
	term.run("%s -ldflags '-X main.%s' -o %q ./e2e/plugins/testdata/hostile", buildPlugin, setting, file)
	return file
}

func get(t *testing.T, url string) parlortest.JSON {
	t.Helper()
	response, err := http.Get(url)
	require.NoError(t, err)
	defer http.DefaultClient.CloseIdleConnections()
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Equal(t, http.StatusOK, response.StatusCode, "%s", body)
	return parlortest.JSON(body)
}
