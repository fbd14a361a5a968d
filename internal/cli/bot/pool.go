package bot

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/parlor/parlor/internal/cli/bot/command"
	"github.com/parlor/parlor/internal/cli/bot/process"
)

// pool is the processes of one program. Each plays one match at a time and is kept
// for the next, so a slow match delays no other and few processes start.
type pool struct {
	runner *Runner
	spec   process.Spec
	// caveat is that of the program's command, and is printed when a process first starts.
	caveat string
	// greet returns once a new process is ready for a turn. If ctx ends first, its error
	// says what the process failed to do, as in "did not answer uci".
	greet func(ctx context.Context, started *instance) error

	ctx      context.Context // ends at close
	shutDown context.CancelFunc
	running  sync.WaitGroup

	mu   sync.Mutex
	idle []*instance
}

// open reads the program's command.
func (p *pool) open(runner *Runner, text string) error {
	config := runner.config
	if strings.TrimSpace(text) == "" {
		return errors.New("the bot's command is empty")
	}
	parsed, err := command.Parse(text, config.Dir)
	if err != nil {
		return fmt.Errorf("the bot %#q %w", config.Name, err)
	}
	p.runner, p.caveat = runner, parsed.Caveat
	p.spec.Args, p.spec.Env = parsed.Args, environment(config.LLM.KeyVariable, parsed.Env)
	p.spec.Dir, p.spec.Log = config.Dir, config.Log
	p.ctx, p.shutDown = context.WithCancel(context.Background())
	if config.Plugins == "" {
		return nil
	}
	plugins, err := filepath.Abs(config.Plugins) // the program may run in another folder
	if err != nil {
		return fmt.Errorf("finding the folder of plugins: %w", err)
	}
	p.spec.Env = slices.Insert(p.spec.Env, 0, "PARLOR_PLUGINS="+plugins) // the command's own setting comes later, and wins
	return nil
}

// environment is this process's, without Parlor's own settings, such as the key, and
// without the variable that has a model's key. It tells a program that it is under a
// runner, and where the parlor command is.
func environment(modelKey string, extra []string) []string {
	env := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "PARLOR_") || modelKey != "" && strings.HasPrefix(variable, modelKey+"=")
	})
	env = append(env, "PARLOR_RUNNER=1")
	if self, err := os.Executable(); err == nil {
		env = append(env, "PARLOR_BIN="+self)
	}
	return append(env, extra...)
}

func (p *pool) close() {
	p.shutDown()
	p.running.Wait()
}

// instance is one process of a pool, from before it starts. It starts in the
// background, so a turn or a ready check that ends does not undo the work.
type instance struct {
	ready chan struct{} // closed once the process is prepared, or err is set
	err   error
	*process.Process
	// retire stops the process, and ended is closed once that is done.
	retire context.CancelFunc
	ended  chan struct{}

	// The rest is for the player that holds the instance.

	// used reports that the process has been sent something since its greeting.
	used bool
	// answered reports that it has answered a turn.
	answered bool
	// early is an action from a program that printed it and ended without reading.
	early string
	// successor starts when this process ends.
	successor *instance
}

// start returns an instance whose process starts once that of predecessor, if there is
// one, has ended. The two may share files.
func (p *pool) start(predecessor *instance) *instance {
	ctx, retire := context.WithCancel(p.ctx)
	started := &instance{ready: make(chan struct{}), ended: make(chan struct{}), retire: retire}
	var predecessorEnded <-chan struct{}
	if predecessor != nil {
		predecessorEnded = predecessor.ended
	}
	p.running.Go(func() {
		if predecessorEnded != nil {
			<-predecessorEnded
		}
		started.err = p.launch(ctx, started)
		close(started.ready)
		if started.Process == nil {
			close(started.ended)
			return
		}
		defer started.Close()
		if started.err != nil {
			started.Stop()
		}
		stopWhenRetired := context.AfterFunc(ctx, started.Stop)
		<-started.Exited()
		stopWhenRetired()
		close(started.ended)
		<-ctx.Done() // its last lines may not have been read yet
	})
	return started
}

func (p *pool) launch(ctx context.Context, started *instance) (err error) {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if p.caveat != "" {
		p.runner.warnOnceOf("its command", "%s", p.caveat)
	}
	started.Process, err = process.Start(p.spec)
	if err != nil {
		return asFault(err, Startup)
	}
	return p.withinStartupTime(ctx, func(ctx context.Context) error { return p.greet(ctx, started) })
}

// withinStartupTime runs a step of preparation. Its error is ctx's, or a [*Fault].
func (p *pool) withinStartupTime(ctx context.Context, step func(context.Context) error) error {
	allowed := p.runner.config.StartupTime
	patience, cancel := context.WithTimeout(ctx, allowed)
	defer cancel()
	err := step(patience)
	_, ended := errors.AsType[*process.Exit](err)
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case patience.Err() != nil && !ended:
		return faultf(Startup, "%v within %v; --startup-time allows more", err, allowed)
	}
	return asFault(err, Startup)
}

// asFault gives an error the kind, unless it is a fault already or the end of a program.
func asFault(err error, kind FaultKind) *Fault {
	if fault, ok := errors.AsType[*Fault](err); ok {
		return fault
	}
	if exit, ok := errors.AsType[*process.Exit](err); ok && !exit.NotStarted {
		return faultf(Crash, "%v", exit)
	}
	return faultf(kind, "%v", err)
}

// endedCleanly reports whether the error is that of a program that exited with status 0.
func endedCleanly(err error) bool {
	exit, ok := errors.AsType[*process.Exit](err)
	return ok && exit.Status == ""
}

// lease is a player's hold on one of a pool's instances.
type lease struct {
	pool *pool
	held *instance // nil until it is needed
}

// await takes an instance if none is held, and waits until it has started.
func (l *lease) await(ctx context.Context) error {
	if l.held == nil {
		l.held = l.pool.take()
	}
	select {
	case <-l.held.ready:
		return l.held.err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// prepareWith waits for a process. One that has played before must pass refresh. If it
// fails that, it is replaced, and the match that it was wanted for is not lost.
func (l *lease) prepareWith(ctx context.Context, refresh func(context.Context) error) error {
	err := l.await(ctx)
	if err != nil || !l.held.used && (l.held.Err() == nil || l.held.early != "") {
		return err
	}
	err = l.held.Err()
	if err == nil {
		err = l.pool.withinStartupTime(ctx, refresh)
	}
	if err == nil || ctx.Err() != nil {
		return err
	}
	exit := l.held.Err()
	stderr := l.restart()
	if !endedCleanly(exit) {
		fault := asFault(err, Startup)
		fault.Stderr = stderr
		l.pool.runner.report(fault)
	}
	return l.await(ctx)
}

// successorOf returns the instance that starts as soon as the given one ends.
func (p *pool) successorOf(current *instance) *instance {
	if current.successor == nil {
		current.successor = p.start(current)
	}
	return current.successor
}

func (l *lease) restart() (stderr []string) {
	spent := l.held
	if spent == nil || !spent.isReady() {
		return nil // it is being restarted already
	}
	if spent.Process != nil {
		stderr = spent.Stderr()
	}
	// A program that could not even start is tried again only when it is next needed.
	l.held = nil
	if spent.err == nil {
		l.held = l.pool.successorOf(spent)
	}
	spent.retire()
	return stderr
}

func (l *lease) leave() {
	if l.held == nil {
		return
	}
	l.pool.mu.Lock()
	defer l.pool.mu.Unlock()
	l.pool.idle = append(l.pool.idle, l.held)
	l.held = nil
}

// take returns an instance that is in no match, and prefers one that is ready.
func (p *pool) take() *instance {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.idle) == 0 {
		return p.start(nil)
	}
	index := max(0, slices.IndexFunc(p.idle, (*instance).isReady))
	taken := p.idle[index]
	p.idle = slices.Delete(p.idle, index, index+1)
	return taken
}

func (i *instance) isReady() bool {
	select {
	case <-i.ready:
		return true
	default:
		return false
	}
}
