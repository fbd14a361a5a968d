package app

import (
	"bytes"
	"time"

	"github.com/parlor/parlor/internal/roomlog"
)

// writeBehind is a log that answers first and writes a little later, so that its
// server broadcasts before it commits. A test builds a server with it laid over
// the source, to show that the audit notices.
type writeBehind struct {
	roomlog.Log
	writes chan func()
}

func newWriteBehind(log roomlog.Log) roomlog.Log {
	w := writeBehind{log, make(chan func(), 1024)}
	go func() {
		for write := range w.writes {
			write()
		}
	}()
	return w
}

func (w writeBehind) Append(update roomlog.Update, done func(error)) {
	update.Data = bytes.Clone(update.Data)
	due := time.After(50 * time.Millisecond)
	w.writes <- func() {
		<-due
		w.Log.Append(update, func(error) {})
	}
	done(nil)
}

// Finish only keeps its place in line.
func (w writeBehind) Finish(ending roomlog.Ending, done func(error)) {
	w.writes <- func() { w.Log.Finish(ending, done) }
}
