package sighting

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

// ledger keeps the connections of the last report. The real store is tested in e2e/cluster.
type ledger struct {
	Store
	written map[string]int
	err     error
}

func (l *ledger) ReportSightings(_ context.Context, _ string, _ time.Time, sightings []Sighting) error {
	l.written = make(map[string]int)
	for _, seen := range sightings {
		l.written[seen.Subject] = seen.Connections
	}
	return l.err
}

func (*ledger) ForgetSightings(context.Context, time.Time) error { return nil }

func TestANodeReportsOnlyWhatHasChangedOrMayHaveBeenLost(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := new(ledger)
		board := NewBoard(store, "node")
		var present []Sighting
		board.Add(func(time.Time) []Sighting { return present })
		report := func(connections map[string]int) map[string]int {
			present, store.written = nil, nil
			for subject, count := range connections {
				present = append(present, Sighting{Subject: subject, Connections: count})
			}
			board.Report(t.Context())
			return store.written
		}

		assert.Nil(t, report(nil), "an idle node writes nothing")
		assert.Equal(t, map[string]int{"a": 1, "b": 2}, report(map[string]int{"a": 1, "b": 2}))
		assert.Equal(t, map[string]int{}, report(map[string]int{"a": 1, "b": 2}), "it says that they are still there")
		assert.Equal(t, map[string]int{"b": 0}, report(map[string]int{"a": 1}))

		store.err = errors.New("the answer was lost")
		report(map[string]int{"a": 2, "c": 1})
		store.err = nil
		assert.Equal(t, map[string]int{"a": 1, "c": 0}, report(map[string]int{"a": 1}))

		<-time.After(renewInterval + time.Second)
		assert.Equal(t, map[string]int{"a": 1}, report(map[string]int{"a": 1}))
	})
}
