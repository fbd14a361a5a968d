//go:build unix

package process

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/parlor/parlor/internal/lib/syspath"
)

// The wait between two looks at a pipe grows from minDrainPoll to maxDrainPoll.
const (
	minDrainPoll = 100 * time.Microsecond
	maxDrainPoll = 10 * time.Millisecond
)

// tree is a program and its descendants, as the caller of their guard sees them.
type tree struct {
	guard *exec.Cmd
	// lifeline carries orders to the guard, and report brings back how the program ended.
	lifeline, report *os.File
	stdin            *os.File
}

func startTree(spec Spec, streams *pipes) (*tree, error) {
	self, err := syspath.Executable()
	if err != nil {
		return nil, err
	}
	lifelineReader, lifeline, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	report, reportWriter, err := os.Pipe()
	defer closeFiles(lifelineReader, reportWriter)
	if err != nil {
		closeFiles(lifeline)
		return nil, err
	}
	guard := &exec.Cmd{
		Path: self, Args: append([]string{guardName, spec.Farewell}, spec.Args...), Env: spec.Env, Dir: spec.Dir,
		Stdin: streams.stdin.reader, Stdout: streams.stdout.writer, Stderr: streams.stderr.writer,
		ExtraFiles: []*os.File{lifelineReader, reportWriter, streams.stdin.writer},
		// In a group of its own, the guard survives a signal to its caller's whole group.
		SysProcAttr: &syscall.SysProcAttr{Setpgid: true},
	}
	if err := guard.Start(); err != nil {
		closeFiles(lifeline, report)
		return nil, err
	}
	return &tree{guard: guard, lifeline: lifeline, stdin: streams.stdin.writer, report: report}, nil
}

func (t *tree) stop() {
	_, _ = t.lifeline.Write([]byte{orderStop}) // it fails only if the guard has ended
	closeFiles(t.stdin)
}

func (t *tree) kill() {
	_, _ = t.lifeline.Write([]byte{orderKill}) // it fails only if the guard has ended
}

func (t *tree) wait() *Exit {
	defer closeFiles(t.lifeline, t.report)
	exit := new(Exit)
	unreported := json.NewDecoder(t.report).Decode(exit)
	guardErr := t.guard.Wait()
	if unreported != nil {
		exit.Status = fmt.Sprint("its guard process ended: ", guardErr)
	}
	return exit
}

// awaitDrained returns once the program's input is empty, or [os.ErrClosed] if the
// program has ended. It asks the reading end, since macOS does not tell the writer.
func (p *Process) awaitDrained(ctx context.Context) error {
	reader, err := p.stdin.reader.SyscallConn()
	if err != nil {
		return os.ErrClosed
	}
	for pause := minDrainPoll; ; pause = min(2*pause, maxDrainPoll) {
		var unread int
		// If the system cannot say, unread stays 0 and the program counts as reading.
		closed := reader.Control(func(fd uintptr) { unread, _ = unix.IoctlGetInt(int(fd), ioctlUnreadBytes) })
		if closed != nil {
			return os.ErrClosed
		}
		if unread == 0 {
			return nil
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
