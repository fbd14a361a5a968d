package bot

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"
)

const (
	// maxLineBytes leaves room for the rest of a frame of 64 KiB.
	maxLineBytes = 60 << 10
	// exitGrace is how long a program has to end once its input has.
	exitGrace = time.Second
)

// errEnded reports that a process will print no more.
var errEnded = errors.New("ended")

// process is a running program that is spoken to in lines.
type process struct {
	stdin  io.WriteCloser
	stdout *os.File
	lines  chan string // closed after the last
	// overlong is set before lines is closed, if a line was too long to read.
	overlong bool

	kill   context.CancelFunc
	exited chan struct{}
	status *os.ProcessState // set by then

	// answered reports that it has played a move.
	answered bool
}

func startProcess(args, env []string, stderr io.Writer) (*process, error) {
	ctx, kill := context.WithCancel(context.Background())
	p := &process{lines: make(chan string), kill: kill, exited: make(chan struct{})}
	command := exec.CommandContext(ctx, args[0], args[1:]...)
	command.Env, command.Stderr, command.WaitDelay = env, stderr, exitGrace
	includeChildren(command)
	if err := p.start(command); err != nil {
		kill()
		return nil, err
	}
	go p.scan(ctx)
	go func() {
		defer close(p.exited)
		_ = command.Wait()   // the state says how it ended
		_ = command.Cancel() // for any children that it has left behind
		p.status = command.ProcessState
	}()
	return p, nil
}

// start makes a pipe of its own for the output, since Wait would close the
// command's before its last lines were read.
func (p *process) start(command *exec.Cmd) error {
	ours, theirs, err := os.Pipe()
	if err != nil {
		return err
	}
	defer theirs.Close()
	p.stdout, command.Stdout = ours, theirs
	if p.stdin, err = command.StdinPipe(); err == nil {
		err = command.Start()
	}
	if err != nil {
		_ = ours.Close()
	}
	return err
}

// scan passes on each line that is not blank.
func (p *process) scan(ctx context.Context) {
	defer close(p.lines)
	scanner := bufio.NewScanner(p.stdout)
	scanner.Buffer(nil, maxLineBytes)
	for scanner.Scan() {
		if line := strings.TrimSpace(strings.TrimPrefix(scanner.Text(), "\ufeff")); line != "" {
			select {
			case p.lines <- line:
			case <-ctx.Done():
				return
			}
		}
	}
	p.overlong = errors.Is(scanner.Err(), bufio.ErrTooLong)
}

// send writes lines. If that fails, the next read finds out why.
func (p *process) send(ctx context.Context, lines ...string) {
	unblock := context.AfterFunc(ctx, func() { _ = p.stdin.Close() })
	defer unblock()
	_, _ = io.WriteString(p.stdin, strings.Join(lines, "\n")+"\n")
}

// read returns the next line. Its errors are ctx's, or complete a sentence about
// the program.
func (p *process) read(ctx context.Context) (string, error) {
	select {
	case line, ok := <-p.lines:
		if ok {
			return line, nil
		}
	case <-ctx.Done():
		return "", ctx.Err()
	}
	if p.overlong {
		return "", fmt.Errorf("printed a line of over %d KiB", maxLineBytes>>10)
	}
	if p.stop(); p.status.Success() {
		return "", fmt.Errorf("%w without an answer", errEnded)
	}
	return "", fmt.Errorf("crashed (%v)", p.status)
}

// unasked returns a line that is already waiting, if there is one.
func (p *process) unasked() string {
	select {
	case line := <-p.lines:
		return line
	default:
		return ""
	}
}

// lastWords ends the program's input, and returns what that makes it print.
func (p *process) lastWords() string {
	_ = p.stdin.Close()
	select {
	case line := <-p.lines:
		return line
	case <-time.After(exitGrace):
		p.kill()
		return ""
	}
}

// stop ends the program: by closing its input if that is enough. It may be repeated.
func (p *process) stop() {
	_ = p.stdin.Close()
	select {
	case <-p.exited:
	case <-time.After(exitGrace):
	}
	p.kill()
	<-p.exited
	_ = p.stdout.Close()
}
