package store

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/parlor/parlor/wsproto"
)

// writer is the one goroutine that writes. It commits whatever is waiting, from
// all callers, in one transaction.
type writer struct {
	db      *sql.DB
	tx      tx
	logger  *slog.Logger
	failing atomic.Bool
	stopped chan struct{}

	mu      sync.Mutex
	filled  sync.Cond
	waiting []*job
	closed  bool
}

// job is one caller's write.
type job struct {
	run func(*tx) error
	// isolated gives the job a savepoint, so that it can fail alone.
	isolated bool
	err      error
	done     sync.WaitGroup
}

var errUnavailable = wsproto.Errorf(wsproto.CodeStorageUnavailable, "the server cannot save just now, so nothing was changed; try again")

func newWriter(ctx context.Context, db *sql.DB, logger *slog.Logger) (*writer, error) {
	conn, err := db.Conn(ctx)
	if err != nil {
		return nil, err
	}
	w := &writer{db: db, tx: tx{conn, make(map[string]*sql.Stmt)}, logger: logger, stopped: make(chan struct{})}
	w.filled.L = &w.mu
	go w.run()
	return w, nil
}

// do runs a function in a transaction, and returns once that is durable. If the
// function fails, its changes alone are undone.
func (w *writer) do(run func(*tx) error) error { return w.submit(&job{run: run, isolated: true}) }

func (w *writer) submit(j *job) error {
	j.done.Add(1)
	w.mu.Lock()
	if w.closed {
		w.mu.Unlock()
		return errUnavailable
	}
	w.waiting = append(w.waiting, j)
	w.mu.Unlock()
	w.filled.Signal()
	j.done.Wait()
	return j.err
}

func (w *writer) run() {
	defer close(w.stopped)
	for batch := w.take(); len(batch) > 0; batch = w.take() {
		err := w.commit(batch)
		w.report(err)
		for _, j := range batch {
			if err != nil {
				j.err = errUnavailable
			}
			j.done.Done()
		}
	}
}

// take waits for jobs. It returns none once the writer is closed and drained.
func (w *writer) take() []*job {
	w.mu.Lock()
	for len(w.waiting) == 0 && !w.closed {
		w.filled.Wait()
	}
	w.mu.Unlock()
	runtime.Gosched() // lets rooms that are ready to run join this commit
	w.mu.Lock()
	defer w.mu.Unlock()
	batch := w.waiting
	w.waiting = make([]*job, 0, len(batch))
	return batch
}

func (w *writer) commit(batch []*job) (err error) {
	if _, err := w.tx.exec(`BEGIN IMMEDIATE`); err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_, _ = w.tx.exec(`ROLLBACK`) // after some errors SQLite has done so already
		}
	}()
	for _, j := range batch {
		if err := w.runJob(j); err != nil {
			return err
		}
	}
	_, err = w.tx.exec(`COMMIT`)
	return err
}

// runJob returns an error only if the whole transaction is lost.
func (w *writer) runJob(j *job) error {
	if !j.isolated {
		return j.run(&w.tx)
	}
	if _, err := w.tx.exec(`SAVEPOINT job`); err != nil {
		return err
	}
	if j.err = j.run(&w.tx); isDiskFault(j.err) {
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
	<-w.stopped
	return errors.Join(w.tx.close(), w.db.Close())
}
