//go:build e2e && unix

// Package shelltest runs commands in bash as a user would type them, with no network.
package shelltest

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// patience only keeps a broken test from hanging. It allows for a build with an empty cache.
const patience = 20 * time.Minute

// Terminal keeps its folder and its variables from one script to the next.
type Terminal struct {
	// Dir is the working folder.
	Dir string

	t   testing.TB
	env []string
}

// New opens a terminal in a folder. Its servers listen on free ports, its players' keys
// are its own, and Go, pip and npm download nothing.
func New(t testing.TB, dir string) *Terminal {
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "PARLOR_") })
	term := &Terminal{Dir: dir, t: t, env: inherited}
	term.Export("GOPROXY=off", "GOTOOLCHAIN=local", "PIP_NO_INDEX=1", "npm_config_offline=true", "npm_config_update_notifier=false",
		"PARLOR_LISTEN=127.0.0.1:0", "PARLOR_KEY_DIR="+t.TempDir())
	return term
}

// Export sets variables, each given as NAME=value.
func (term *Terminal) Export(variables ...string) { term.env = append(term.env, variables...) }

// PrependToPath has the terminal look for programs in a folder first.
func (term *Terminal) PrependToPath(dir string) {
	term.t.Helper()
	term.Run(`PATH=%q:"$PATH"`, dir)
}

// Run returns what a script printed. Each of its commands must succeed.
func (term *Terminal) Run(format string, args ...any) string {
	term.t.Helper()
	script, state := fmt.Sprintf(format, args...), filepath.Join(term.t.TempDir(), "state")
	output, err := term.command(fmt.Sprintf("set -a\n%s\nenv -0 >%q", script, state)).CombinedOutput()
	require.NoError(term.t, err, "%s\n%s", script, output)

	variables, err := os.ReadFile(state)
	require.NoError(term.t, err)
	term.env = strings.FieldsFunc(string(variables), func(r rune) bool { return r == 0 })
	for _, variable := range term.env {
		if dir, ok := strings.CutPrefix(variable, "PWD="); ok {
			term.Dir = dir
		}
	}
	return string(output)
}

// Refused returns what a script printed before it exited with 1.
func (term *Terminal) Refused(format string, args ...any) string {
	term.t.Helper()
	output, err := term.command(fmt.Sprintf(format, args...)).CombinedOutput()
	require.EqualError(term.t, err, "exit status 1", "%s", output)
	return string(output)
}

var localURL = regexp.MustCompile(`http://127\.0\.0\.1:\d+`)

// Start runs a script that serves until it is stopped, or the test ends. It returns the URL
// in the first line that the script prints.
func (term *Terminal) Start(script string) (url string, stop func()) {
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
	url = localURL.FindString(line)
	require.NotEmpty(term.t, url, "%s did not start: %s", script, line)
	return url, stop
}

// Serve is [Terminal.Start] for a Parlor server, which later commands then play on.
func (term *Terminal) Serve(script string) (url string, stop func()) {
	term.t.Helper()
	url, stop = term.Start(script)
	term.Export("PARLOR_SERVER=" + url)
	return url, stop
}

func (term *Terminal) command(script string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	term.t.Cleanup(cancel)
	// A script that fails stops its background jobs, which would otherwise hold its output open.
	const stopJobs = "trap 'kill $(jobs -p) 2>/dev/null || :' EXIT\n"
	command := exec.CommandContext(ctx, "bash", "-euo", "pipefail", "-c", stopJobs+script)
	command.Dir, command.Env = term.Dir, term.env
	// A script's children stop with it.
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	return command
}
