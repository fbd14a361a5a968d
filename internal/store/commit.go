package store

import (
	"context"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/roomlog"
)

// This file is how the writer gets one batch of jobs into the database.

const (
	// After losing its connection during COMMIT, the writer tries for doubtPatience to
	// learn the outcome from a new one.
	doubtPatience = 3 * time.Second
	doubtRetry    = 200 * time.Millisecond
)

// write commits a batch. If that fails, it returns the answer for all of the batch's
// jobs: [roomlog.ErrNotSaved] or [roomlog.ErrMaybeSaved].
func (w *writer) write(batch []job) error {
	began, inDoubt := time.Now(), false
	err := w.stage(batch)
	if err == nil {
		inDoubt, err = w.backend.commit(w.tx)
	}
	w.logChange(err)
	if err == nil {
		return nil
	}
	w.disconnect()
	// The outage is reported now, because deadlines may pass while a doubt is resolved,
	// and again when that is over.
	w.outages.ReportSince(outageCause, began)
	if !inDoubt {
		return roomlog.ErrNotSaved
	}
	defer w.outages.ReportSince(outageCause, began)
	outcome := w.resolveDoubt()
	switch outcome {
	case committed:
		w.logChange(nil)
		return nil
	case rolledBack:
		return roomlog.ErrNotSaved
	default:
		return roomlog.ErrMaybeSaved
	}
}

// stage runs a batch in a new transaction, which it leaves open.
func (w *writer) stage(batch []job) error {
	if err := w.begin(batch); err != nil {
		return err
	}
	if postgres, ok := w.backend.(*postgresBackend); ok {
		if err := postgres.appendTogether(w.tx, batch); err != nil {
			return err
		}
	}
	for i := range batch {
		if batch[i].update != nil {
			continue
		}
		if err := w.runJob(&batch[i]); err != nil {
			return err
		}
	}
	return nil
}

// begin starts a transaction, on a new connection if the present one has been lost.
func (w *writer) begin(batch []job) error {
	if w.tx != nil {
		began := time.Now()
		err := w.backend.begin(w.tx, batch)
		if err == nil {
			return nil
		}
		w.disconnect()
		if errors.Is(err, errSilent) {
			w.outages.ReportSince(outageCause, began)
		}
	}
	if err := w.connect(w.lifetime); err != nil {
		return err
	}
	return w.backend.begin(w.tx, batch)
}

// runJob keeps a job's own error in the job. It returns one only if the whole
// transaction is lost.
func (w *writer) runJob(j *job) error {
	if !j.tables {
		j.err = j.run(w.tx)
		if errors.Is(j.err, roomlog.ErrExists) || errors.Is(j.err, roomlog.ErrNotOwner) {
			return nil // a refusal has written nothing
		}
		return j.err
	}
	if _, err := w.tx.exec(`SAVEPOINT job`); err != nil {
		return err
	}
	j.err = j.run(w.tx)
	if isDiskFault(j.err) || isConnectionFault(j.err) {
		return j.err
	}
	if j.err != nil {
		if _, err := w.tx.exec(`ROLLBACK TO job`); err != nil {
			return errors.Join(j.err, err)
		}
	}
	_, err := w.tx.exec(`RELEASE job`)
	return err
}

func (w *writer) resolveDoubt() verdict {
	if !w.backend.remote() {
		return unknown
	}
	ctx, cancel := context.WithTimeout(w.lifetime, doubtPatience)
	defer cancel()
	for {
		err := w.connect(ctx)
		if err == nil {
			return w.backend.lastCommit()
		}
		select {
		case <-time.After(doubtRetry):
		case <-ctx.Done():
			return unknown
		}
	}
}

func (w *writer) connect(ctx context.Context) (err error) {
	w.tx, err = w.backend.connect(ctx)
	return err
}

func (w *writer) disconnect() {
	if w.tx != nil {
		w.tx.close()
		w.tx = nil
	}
}

// logChange logs when commits begin to fail and when they recover, not each failure.
func (w *writer) logChange(err error) {
	wasFailing := w.failing.Swap(err != nil)
	switch {
	case err != nil && !wasFailing:
		w.logger.Error("cannot write to the database; changes are refused until it recovers", "error", err)
	case err == nil && wasFailing:
		w.logger.Info("the database can be written again")
	}
}
