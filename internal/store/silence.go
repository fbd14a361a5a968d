package store

import (
	"context"
	"errors"
	"time"
)

// silenceWatch ends its context if the database says nothing for too long. Unlike a
// deadline, it does not limit how much a query may return.
type silenceWatch struct {
	ctx    context.Context
	cancel context.CancelCauseFunc
	limit  time.Duration
	// timer is nil if there is no limit.
	timer *time.Timer
}

func watchSilence(ctx context.Context, limit time.Duration) silenceWatch {
	if limit == 0 {
		return silenceWatch{ctx: ctx}
	}
	ctx, cancel := context.WithCancelCause(ctx)
	return silenceWatch{ctx, cancel, limit, time.AfterFunc(limit, func() { cancel(errSilent) })}
}

func (w silenceWatch) heard() {
	if w.timer != nil {
		w.timer.Reset(w.limit)
	}
}

func (w silenceWatch) stop() {
	if w.timer != nil {
		w.timer.Stop()
		w.cancel(nil)
	}
}

// explain returns errSilent in place of whatever error the watch has caused in the driver.
func (w silenceWatch) explain(err error) error {
	if err != nil && errors.Is(context.Cause(w.ctx), errSilent) {
		return errSilent
	}
	return err
}
