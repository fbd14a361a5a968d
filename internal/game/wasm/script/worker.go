package script

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/lib/syspath"
)

const (
	// idleTime is how long a worker's process waits for another call.
	idleTime = time.Minute
	// silenceLimit is how long a process may write nothing during a call. A busy one
	// reports many times a second, so only a stopped or wedged process reaches it.
	silenceLimit  = 10 * time.Second
	maxStrayBytes = 500
)

// Worker runs a program in a child process, for one call at a time. It starts the process
// when it is needed, and ends it when it is idle. The process also ends with this one.
type Worker struct {
	program Program
	onNote  func(string)

	mu      sync.Mutex // held during a call, against the idle timer
	process *process   // nil when there is none
	idle    *time.Timer
}

// NewWorker returns a worker that has no process yet. If the program takes notes, onNote gets
// each of them, on the goroutine that called [Worker.Ask].
func NewWorker(program Program, onNote func(string)) *Worker {
	return &Worker{program: program, onNote: onNote}
}

// errLost marks the end of a process that gave no reason.
var errLost = errors.New("its worker process ended")

// Ask returns the reply to a request of the plugin ABI, which must be one line. If the call
// turns out slow, it asks onSlow, unless that is nil, whether the call may go on.
func (w *Worker) Ask(request []byte, onSlow func() error) ([]byte, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	askOnce := func() error {
		ask := onSlow
		onSlow = nil
		if ask == nil {
			return nil
		}
		return ask()
	}
	reply, err := w.attempt(request, askOnce)
	if errors.Is(err, errLost) {
		// Something else may have killed the process, which should cost no match. A call has
		// no side effects, so it can be made again.
		reply, err = w.attempt(request, askOnce)
	}
	if w.idle == nil {
		w.idle = time.AfterFunc(idleTime, w.Close)
	}
	w.idle.Reset(idleTime)
	return reply, err
}

func (w *Worker) attempt(request []byte, onSlow func() error) (reply []byte, err error) {
	var input []byte
	if w.process == nil {
		input, _ = json.Marshal(w.program) // its fields always encode
		input = append(input, '\n')
		w.process, err = startProcess(w.program.ReplyBytes)
		if err != nil {
			return nil, fmt.Errorf("starting its worker process: %w", err)
		}
	}
	stopWatching := w.process.watchSize(w.program.MemoryBytes)
	reply, err = w.process.exchange(append(append(input, request...), '\n'), onSlow, w.onNote)
	wasKilled := stopWatching()
	if wasKilled {
		reply, err = nil, w.program.inBuiltIn(w.program.errMemory())
	}
	if err != nil {
		w.stopProcess()
	}
	return reply, err
}

// Reusable is always true, since no call leaves anything behind.
func (w *Worker) Reusable() bool { return true }

// Close ends the worker's process, and waits for that. A later call starts another.
func (w *Worker) Close() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.idle != nil {
		w.idle.Stop()
	}
	w.stopProcess()
}

func (w *Worker) stopProcess() {
	if w.process != nil {
		w.process.stop()
		w.process = nil
	}
}

// process is a worker's child. It needs no goroutine on this side.
type process struct {
	command       *exec.Cmd
	input, output *os.File
	lines         *bufio.Scanner
}

func startProcess(replyBytes int) (*process, error) {
	executable, err := syspath.Executable()
	if err != nil {
		return nil, err
	}
	childInput, input, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer childInput.Close()
	output, childOutput, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, input.Close())
	}
	defer childOutput.Close()
	command := &exec.Cmd{
		Path: executable, Args: []string{workerName}, Env: append(os.Environ(), "GOMAXPROCS=1"),
		Stdin: childInput, Stdout: childOutput, Stderr: childOutput, SysProcAttr: processAttributes(),
	}
	if err := command.Start(); err != nil {
		return nil, errors.Join(err, input.Close(), output.Close())
	}
	lines := bufio.NewScanner(output)
	lines.Buffer(nil, replyBytes+bufio.MaxScanTokenSize)
	return &process{command, input, output, lines}, nil
}

func (p *process) exchange(input []byte, onSlow func() error, onNote func(string)) ([]byte, error) {
	// Killing the process ends a blocked read or write, also where pipes have no deadlines.
	silence := time.AfterFunc(silenceLimit, p.kill)
	defer silence.Stop()
	_, _ = p.input.Write(input) // if the process has gone, its output says why
	return readReply(p.lines, onNote, func() error {
		silence.Reset(silenceLimit)
		return onSlow()
	})
}

// readReply reads a worker's output up to the end of one call.
func readReply(lines *bufio.Scanner, onNote func(string), onSlow func() error) ([]byte, error) {
	var stray []byte
	for lines.Scan() {
		line := lines.Bytes()
		switch {
		case len(line) == 0:
		case line[0] == tagReply:
			return bytes.Clone(line[1:]), nil
		case line[0] == tagFailure:
			return nil, errors.New(string(line[1:]))
		case line[0] == tagNote && onNote != nil:
			onNote(string(line[1:]))
		case line[0] == tagSlow:
			if err := onSlow(); err != nil {
				return nil, err
			}
		case len(stray) < maxStrayBytes:
			stray = fmt.Appendf(stray, "\n%.*s", maxStrayBytes, line)
		}
	}
	return nil, fmt.Errorf("%w%s", errLost, stray)
}

func (p *process) kill() { _ = p.command.Process.Kill() } // it may have ended already

func (p *process) stop() {
	p.kill()
	_ = p.command.Wait() // reports the kill
	_ = errors.Join(p.input.Close(), p.output.Close())
}
