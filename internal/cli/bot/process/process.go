// Package process runs a program that is spoken to in lines, and sees to it that
// neither the program nor anything that it starts outlives its caller.
//
// On Unix each program runs under a guard process (guard_unix.go), and on Windows
// in a job object (tree_windows.go).
package process

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// exitGrace is how long a program has to end once it has been asked to.
	exitGrace = time.Second
	// waitingLines is how many lines are read ahead. After that the program blocks.
	waitingLines = 256
)

// Spec says what to run.
type Spec struct {
	// Args begins with the program's path.
	Args []string
	Env  []string
	// Dir is the working folder. Empty means the caller's.
	Dir string
	// Farewell, if set, is the line that asks the program to end.
	Farewell string
	// Log gets standard error, and the lines that Keep turns down, one line a write.
	Log io.Writer
	// Keep picks the lines of output that [Process.Read] returns. Nil keeps all.
	Keep func(Line) bool
}

// Exit is the error of a program that has ended.
type Exit struct {
	// Status is empty after a success, and otherwise like "exit status 1".
	Status string `json:"status"`
	// NotStarted reports that the program never ran. Status says why.
	NotStarted bool `json:"notStarted"`
}

// Error completes a sentence about the program.
func (e *Exit) Error() string {
	switch {
	case e.NotStarted:
		return "cannot be started: " + e.Status
	case e.Status == "":
		return "ended without an answer"
	}
	return "crashed (" + e.Status + ")"
}

// pipe is the two ends of one of a program's standard streams.
type pipe struct{ reader, writer *os.File }

type pipes struct{ stdin, stdout, stderr pipe }

func (p *pipes) open() (err error) {
	for _, stream := range []*pipe{&p.stdin, &p.stdout, &p.stderr} {
		stream.reader, stream.writer, err = os.Pipe()
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *pipes) close() {
	closeFiles(p.stdin.reader, p.stdin.writer, p.stdout.reader, p.stdout.writer, p.stderr.reader, p.stderr.writer)
}

// closeFiles closes pipes, which may be nil or closed already.
func closeFiles(files ...*os.File) {
	for _, file := range files {
		_ = file.Close()
	}
}

// Process is a running program. Send, Read, Waiting and AwaitReading are for one
// goroutine at a time; the other methods are safe for concurrent use.
type Process struct {
	pipes
	tree *tree
	log  *outputLog
	// inputNeverBlocks reports that writeWhatFits may be used.
	inputNeverBlocks bool

	lines chan Line // closed after the last line
	// midLine reports that the last thing sent was the space of AwaitReading.
	midLine atomic.Bool

	abandon  sync.Once
	unwanted chan struct{} // closed once nobody will read lines
	exited   chan struct{}
	exit     *Exit // set before exited is closed
	finished chan struct{}
}

// Start runs a program. The caller must call [Process.Close].
func Start(spec Spec) (*Process, error) {
	p := &Process{
		log: &outputLog{out: spec.Log}, lines: make(chan Line, waitingLines),
		unwanted: make(chan struct{}), exited: make(chan struct{}), finished: make(chan struct{}),
	}
	err := p.open()
	if err == nil {
		p.tree, err = startTree(spec, &p.pipes)
	}
	if err != nil {
		p.close()
		return nil, &Exit{Status: err.Error(), NotStarted: true}
	}
	closeFiles(p.stdout.writer, p.stderr.writer)
	p.inputNeverBlocks = stopBlocking(p.stdin.writer)

	var reading sync.WaitGroup
	reading.Go(func() { p.readOutput(spec.Keep) })
	reading.Go(func() { scanLines(p.stderr.reader, p.log.addStderr) })
	go func() {
		p.exit = p.tree.wait()
		closeFiles(p.stdin.reader, p.stdin.writer)
		close(p.exited)
		// A process that escaped the tree could hold the output open for ever.
		giveUp := time.AfterFunc(exitGrace, p.close)
		reading.Wait()
		giveUp.Stop()
		p.close()
		close(p.finished)
	}()
	return p, nil
}

func (p *Process) readOutput(keep func(Line) bool) {
	defer close(p.lines)
	scanLines(newPipeReader(p.stdout.reader), func(line Line) {
		line.Text = strings.TrimSpace(line.Text)
		switch {
		case line.Text == "":
		case keep != nil && !keep(line):
			p.log.addStray(line)
		default:
			select {
			case p.lines <- line:
			case <-p.unwanted:
			}
		}
	})
}

// Send writes lines. If that fails, the next Read finds out why. If ctx ends while
// the program is not reading, the program is killed, since it has half a line.
func (p *Process) Send(ctx context.Context, lines ...string) {
	p.log.renewAllowance()
	p.midLine.Store(false)
	var data []byte
	for _, line := range lines {
		data = append(append(data, line...), '\n')
	}
	if p.inputNeverBlocks {
		data = data[writeWhatFits(p.stdin.writer, data):]
	}
	if len(data) == 0 {
		return
	}
	written := make(chan struct{})
	go func() {
		defer close(written)
		_, _ = p.stdin.writer.Write(data)
	}()
	select {
	case <-written:
	case <-ctx.Done():
		p.Kill()
	}
}

// Read returns the next line that is not blank, without the space around it. Its
// error is ctx's, or an [*Exit].
func (p *Process) Read(ctx context.Context) (Line, error) {
	select {
	case line, ok := <-p.lines:
		if ok {
			return line, nil
		}
	case <-ctx.Done():
		return Line{}, ctx.Err()
	}
	p.tree.stop() // it may have closed its output and still be running
	<-p.finished
	return Line{}, p.exit
}

// Waiting takes the lines that have been printed and not yet read.
func (p *Process) Waiting() []Line {
	lines := make([]Line, len(p.lines))
	for i := range lines {
		lines[i] = <-p.lines
	}
	return lines
}

// AwaitReading returns once the program is reading its input. It finds that out by
// writing a space, which means nothing before a line of JSON, and watching the pipe
// drain. Its error is ctx's, or an [*Exit].
func (p *Process) AwaitReading(ctx context.Context) error {
	// A program takes all that is in the pipe at once. So the space shows that it has
	// come back for more only if the pipe was empty.
	err := p.awaitDrained(ctx)
	if err == nil {
		p.midLine.Store(true)
		_, _ = io.WriteString(p.stdin.writer, " ") // if it has ended, the wait says so
		err = p.awaitDrained(ctx)
	}
	if errors.Is(err, os.ErrClosed) {
		p.tree.stop()
		<-p.exited
		return p.exit
	}
	return err
}

// Exited is closed once the program and all that it started have ended.
func (p *Process) Exited() <-chan struct{} { return p.exited }

// Err returns an [*Exit] if the program has ended, and otherwise nil.
func (p *Process) Err() error {
	select {
	case <-p.exited:
		return p.exit
	default:
		return nil
	}
}

// Stderr returns the last lines of standard error.
func (p *Process) Stderr() []string {
	if p.Err() != nil {
		// Its last words may still be in the pipe.
		select {
		case <-p.finished:
		case <-time.After(exitGrace):
		}
	}
	return p.log.lastStderr()
}

// Stray returns the last line that [Spec].Keep has turned down since the last Send, or "".
func (p *Process) Stray() string { return p.log.lastStray() }

// Logf adds a line to the program's log.
func (p *Process) Logf(format string, args ...any) {
	p.log.add(Line{Text: fmt.Sprintf(format, args...)})
}

// Stop asks the program to end, with its farewell and the end of its input, and kills
// it if it has not done so within a second. It does not wait.
func (p *Process) Stop() {
	if p.midLine.Load() {
		// The end of input would turn the space into a last line, on which a program
		// that expects JSON would fail.
		p.Kill()
		return
	}
	p.tree.stop()
}

// Kill ends the program at once. It does not wait.
func (p *Process) Kill() { p.tree.kill() }

// Close stops the program, and waits until it has ended and its log is written.
func (p *Process) Close() {
	p.abandon.Do(func() { close(p.unwanted) })
	p.Stop()
	<-p.finished
}
