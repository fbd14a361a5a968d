package store

import (
	"context"
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/roomlog"
)

// keepAliveInterval is how often an idle writer tries its connection to a remote
// database. So a lost connection is replaced, and its locks are taken again, before
// a move needs them.
const keepAliveInterval = time.Second

// writer is the only goroutine that writes. It commits whatever is waiting, from all
// callers, in one transaction.
type writer struct {
	backend backend
	logger  *slog.Logger
	outages *outage.Tracker
	// tx is nil after a failure, until the next commit connects again.
	tx *tx

	// failing is set while the last commit is one that failed.
	failing atomic.Bool
	// owedSince is when the writer began its first attempt since its last success. It is
	// nil while the writer is idle and well.
	owedSince atomic.Pointer[time.Time]

	// lifetime ends when the store begins to close.
	lifetime    context.Context
	endLifetime context.CancelFunc
	running     sync.WaitGroup

	mu      sync.Mutex
	filled  sync.Cond
	waiting []job
	closed  bool
}

// job is one caller's write.
type job struct {
	run func(*tx) error
	// update takes the place of run for an append to a room in PostgreSQL, which writes all
	// those of a batch together.
	update *roomlog.Update
	// tables marks a job that does more than append to the log. It gets a savepoint, so
	// that it can fail without the rest of its transaction.
	tables bool
	// locks are what it needs in a cluster, where other writers run beside this one.
	locks lockSet
	// done is called with the job's outcome once the commit is over. It must not block.
	done func(error)
	err  error
}

func newWriter(ctx context.Context, b backend, config Config) (*writer, error) {
	w := &writer{backend: b, logger: config.Logger, outages: config.Outages}
	w.filled.L = &w.mu
	if err := w.connect(ctx); err != nil {
		return nil, err
	}
	w.lifetime, w.endLifetime = context.WithCancel(context.Background())
	w.running.Go(w.run)
	if b.remote() {
		w.running.Go(w.keepAlive)
	}
	return w, nil
}

// do runs a function in a transaction, and returns once that is durable. If the
// function fails, its changes alone are undone. It holds [serviceLocks].
func (w *writer) do(run func(*tx) error) error { return w.doHolding(serviceLocks, run) }

// doHolding is [writer.do] with other locks.
func (w *writer) doHolding(locks lockSet, run func(*tx) error) error {
	done := make(chan error, 1)
	w.submit(job{run: run, tables: true, locks: locks, done: func(err error) { done <- err }})
	return <-done
}

// probe makes a write that changes nothing, and waits for it until ctx ends.
func (w *writer) probe(ctx context.Context) error {
	done := make(chan error, 1)
	w.submit(job{run: w.backend.probe, done: func(err error) { done <- err }})
	select {
	case err := <-done:
		if err != nil {
			return roomlog.ErrNotSaved // the probe changes nothing, even if its commit is in doubt
		}
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// submit queues a job without waiting for it.
func (w *writer) submit(j job) {
	w.mu.Lock()
	if w.closed {
		w.mu.Unlock()
		j.done(roomlog.ErrNotSaved)
		return
	}
	w.waiting = append(w.waiting, j)
	w.mu.Unlock()
	w.filled.Signal()
}

func (w *writer) run() {
	defer w.disconnect()
	var batch []job
	for {
		batch = w.take(batch)
		if len(batch) == 0 {
			return
		}
		w.owedSince.CompareAndSwap(nil, new(time.Now()))
		failure := w.write(batch)
		if failure == nil {
			w.owedSince.Store(nil)
		}
		for _, j := range batch {
			if failure != nil {
				j.err = failure
			}
			j.done(j.err)
		}
		clear(batch)
	}
}

// take waits for jobs. It returns none once the writer is closed and has no more. It
// reuses the memory of the batch before, which may be nil.
func (w *writer) take(previous []job) []job {
	w.mu.Lock()
	for len(w.waiting) == 0 && !w.closed {
		w.filled.Wait()
	}
	w.mu.Unlock()
	runtime.Gosched() // lets rooms that are ready to run join this commit
	w.mu.Lock()
	defer w.mu.Unlock()
	batch, later := w.backend.divide(w.waiting)
	w.waiting = append(previous[:0], later...)
	return batch
}

func (w *writer) keepAlive() {
	for {
		select {
		case <-time.After(keepAliveInterval):
			_ = w.probe(w.lifetime) // the writer logs and reports its own failures
		case <-w.lifetime.Done():
			return
		}
	}
}

// stuckFor is how long the writer has been trying to commit without success.
func (w *writer) stuckFor() time.Duration {
	since := w.owedSince.Load()
	if since == nil {
		return 0
	}
	return time.Since(*since)
}

func (w *writer) close() {
	w.mu.Lock()
	w.closed = true
	w.mu.Unlock()
	w.filled.Signal()
	w.endLifetime()
	w.running.Wait()
}
