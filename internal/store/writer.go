package store

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// writer is the one goroutine that writes. It commits whatever is waiting, from
// all callers, in one transaction.
type writer struct {
	backend  backend
	logger   *slog.Logger
	tx       *tx // nil after a failure, until the next commit connects again
	failing  atomic.Bool
	failedAt atomic.Int64 // Unix milliseconds

	// lifetime ends once the writer has stopped, and with it any wait to resolve a doubt.
	lifetime context.Context
	running  sync.WaitGroup

	mu      sync.Mutex
	filled  sync.Cond
	waiting []job
	closed  bool
}

// job is one caller's write.
type job struct {
	run func(*tx) error
	// tables marks a job that does more than append to the log. It gets a
	// savepoint, so that it can fail alone.
	tables bool
	// done is told err once the commit is over. It must not block.
	done func(error)
	err  error
}

var errUnavailable = wsproto.Errorf(wsproto.CodeStorageUnavailable, "the server cannot save just now, so nothing was changed; try again")

func newWriter(ctx context.Context, b backend, logger *slog.Logger) (*writer, error) {
	w := &writer{backend: b, logger: logger}
	w.filled.L = &w.mu
	if err := w.connect(ctx); err != nil {
		return nil, err
	}
	lifetime, stop := context.WithCancel(context.Background())
	w.lifetime = lifetime
	w.running.Go(func() {
		defer stop()
		w.run()
	})
	return w, nil
}

func (w *writer) connect(ctx context.Context) error {
	conn, err := w.backend.connect(ctx)
	if err == nil {
		w.tx = &tx{conn, make(map[string]*sql.Stmt)}
	}
	return err
}

func (w *writer) disconnect() {
	if w.tx != nil {
		w.tx.close()
		w.tx = nil
	}
}

// do runs a function in a transaction, and returns once that is durable. If the
// function fails, its changes alone are undone.
func (w *writer) do(run func(*tx) error) error {
	done := make(chan error, 1)
	w.submit(job{run: run, tables: true, done: func(err error) { done <- err }})
	return <-done
}

// submit does not wait.
func (w *writer) submit(j job) {
	w.mu.Lock()
	if w.closed {
		w.mu.Unlock()
		j.done(errUnavailable)
		return
	}
	w.waiting = append(w.waiting, j)
	w.mu.Unlock()
	w.filled.Signal()
}

func (w *writer) run() {
	defer w.disconnect()
	for batch := w.take(); len(batch) > 0; batch = w.take() {
		err := w.stage(batch)
		var committed func(context.Context) bool
		if err == nil {
			committed, err = w.backend.commit(w.tx)
		}
		w.report(err)
		if err != nil {
			w.disconnect()
		}
		if committed == nil {
			release(batch, err == nil)
		} else {
			// These callers wait for the truth. Later ones are refused at once.
			w.running.Go(func() { release(batch, committed(w.lifetime)) })
		}
	}
}

func release(batch []job, committed bool) {
	for _, j := range batch {
		if !committed {
			j.err = errUnavailable
		}
		j.done(j.err)
	}
}

// take waits for jobs. It returns none once the writer is closed and drained.
func (w *writer) take() []job {
	w.mu.Lock()
	for len(w.waiting) == 0 && !w.closed {
		w.filled.Wait()
	}
	w.mu.Unlock()
	runtime.Gosched() // lets rooms that are ready to run join this commit
	w.mu.Lock()
	defer w.mu.Unlock()
	batch := w.waiting
	w.waiting = make([]job, 0, len(batch))
	return batch
}

// stage runs a batch in a new transaction, which it leaves open.
func (w *writer) stage(batch []job) error {
	tables := slices.ContainsFunc(batch, func(j job) bool { return j.tables })
	if w.tx != nil && w.backend.begin(w.tx, tables) != nil {
		w.disconnect() // it may have been lost while it was idle
	}
	if w.tx == nil {
		if err := w.connect(w.lifetime); err != nil {
			return err
		}
		if err := w.backend.begin(w.tx, tables); err != nil {
			return err
		}
	}
	for i := range batch {
		if err := w.runJob(&batch[i]); err != nil {
			return err
		}
	}
	return nil
}

// runJob returns an error only if the whole transaction is lost.
func (w *writer) runJob(j *job) error {
	if !j.tables {
		if j.err = j.run(w.tx); errors.Is(j.err, room.ErrExists) || errors.Is(j.err, room.ErrNotOwner) {
			return nil // a refusal has written nothing
		}
		return j.err
	}
	if _, err := w.tx.exec(`SAVEPOINT job`); err != nil {
		return err
	}
	if j.err = j.run(w.tx); isDiskFault(j.err) || isConnectionFault(j.err) {
		return j.err
	} else if j.err != nil {
		if _, err := w.tx.exec(`ROLLBACK TO job`); err != nil {
			return errors.Join(j.err, err)
		}
	}
	_, err := w.tx.exec(`RELEASE job`)
	return err
}

// report logs when commits begin to fail and when they recover, not each failure.
func (w *writer) report(err error) {
	if err != nil {
		w.failedAt.Store(time.Now().UnixMilli())
	}
	switch wasFailing := w.failing.Swap(err != nil); {
	case err != nil && !wasFailing:
		w.logger.Error("cannot write to the database; changes are refused until it recovers", "error", err)
	case err == nil && wasFailing:
		w.logger.Info("the database can be written again")
	}
}

func (w *writer) close() error {
	w.mu.Lock()
	w.closed = true
	w.mu.Unlock()
	w.filled.Signal()
	w.running.Wait()
	return nil
}
