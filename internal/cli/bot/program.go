package bot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/mattn/go-shellwords"
)

// program is a command and its processes. Each plays one match at a time and is
// kept for the next, so a slow match delays no other and few processes start.
type program struct {
	command   string
	args, env []string
	stderr    io.Writer
	// greet, if set, prepares a new process.
	greet func(context.Context, *process) error

	mu        sync.Mutex
	all, idle []*process
}

// open reads the command, and starts its first process.
func (p *program) open(ctx context.Context, command string, stderr io.Writer) error {
	p.command, p.stderr = strings.TrimSpace(command), stderr
	if runtime.GOOS == "windows" {
		command = filepath.ToSlash(command) // a backslash would be read as an escape
	}
	parser := shellwords.NewParser()
	env, args, err := parser.ParseWithEnvs(command)
	switch {
	case err != nil:
		return p.fault(errors.New("cannot be split into words; check its quotes and brackets"))
	case parser.Position >= 0:
		return p.fault(errors.New(`is not run by a shell; for |, >, ; or && write it as: sh -c '…'`))
	case len(args) == 0:
		return errors.New("the bot's command is empty")
	}
	// Debian puts chess engines where only some users' PATH looks.
	if _, err := exec.LookPath(args[0]); errors.Is(err, exec.ErrNotFound) {
		if path, err := exec.LookPath("/usr/games/" + args[0]); err == nil {
			args[0] = path
		}
	}
	ownSetting := func(variable string) bool { return strings.HasPrefix(variable, "PARLOR_") } // such as the key
	p.args, p.env = args, append(slices.DeleteFunc(os.Environ(), ownSetting), env...)

	first, err := p.take(ctx)
	if err != nil {
		return p.fault(err)
	}
	p.release(first)
	return nil
}

// fault begins the sentence that err completes.
func (p *program) fault(err error) error { return fmt.Errorf("the bot %#q %w", p.command, err) }

func (p *program) warn(format string, args ...any) {
	fmt.Fprintf(p.stderr, "parlor: %v\n", p.fault(fmt.Errorf(format, args...)))
}

// take returns a process that is in no match.
func (p *program) take(ctx context.Context) (*process, error) {
	p.mu.Lock()
	if last := len(p.idle) - 1; last >= 0 {
		defer p.mu.Unlock()
		taken := p.idle[last]
		p.idle = p.idle[:last]
		return taken, nil
	}
	p.mu.Unlock()

	started, err := startProcess(p.args, p.env, p.stderr)
	if err != nil {
		return nil, fmt.Errorf("cannot be started: %w", err)
	}
	if p.greet != nil {
		if err := p.greet(ctx, started); err != nil {
			started.stop()
			return nil, err
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.all = append(p.all, started)
	return started, nil
}

func (p *program) release(idle *process) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, idle)
}

func (p *program) discard(spent *process) {
	spent.stop()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.all = slices.DeleteFunc(p.all, func(other *process) bool { return other == spent })
}

// Close implements [Bot].
func (p *program) Close() {
	var stopping sync.WaitGroup
	for _, running := range p.all {
		stopping.Go(running.stop)
	}
	stopping.Wait()
}

// lease is a player's hold on a process, from its first turn to the result.
type lease struct {
	program *program
	process *process // nil until it is needed
}

// acquire reports whether the process is new to this match.
func (l *lease) acquire(ctx context.Context) (isNew bool, err error) {
	if l.process != nil {
		return false, nil
	}
	l.process, err = l.program.take(ctx)
	return true, err
}

func (l *lease) release() {
	if l.process != nil {
		l.program.release(l.process)
		l.process = nil
	}
}

// giveUp drops a process that did not answer, and whose late answer would be taken
// for the next turn's. It returns an error unless the turn merely ended first.
func (l *lease) giveUp(ctx context.Context, why error) error {
	if l.process != nil {
		l.program.discard(l.process)
		l.process = nil
	}
	if ctx.Err() == nil || !errors.Is(why, ctx.Err()) {
		return l.program.fault(why)
	}
	if timedOut(ctx) {
		l.program.warn("did not answer before the deadline, and will be started afresh")
	}
	return nil
}

func timedOut(ctx context.Context) bool {
	return errors.Is(context.Cause(ctx), context.DeadlineExceeded)
}
