package outage

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func pass(d time.Duration) { <-time.After(d) }

func TestOnlyAnOutageThatEndsAfterTheStartOverlaps(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var tracker Tracker
		early := time.Now()
		pass(time.Second)
		tracker.ReportSince("test", early)
		late := time.Now()
		pass(time.Second)
		assert.True(t, tracker.Overlaps(early, time.Now()))
		assert.False(t, tracker.Overlaps(late, time.Now()))
	})
}

func TestACallIsAnOutageIfItFailsOrIsSlow(t *testing.T) {
	for _, test := range []struct {
		takes          time.Duration
		failed, outage bool
	}{{Tolerance - 1, false, false}, {1, true, true}, {Tolerance, false, true}, {time.Hour, false, true}} {
		synctest.Test(t, func(t *testing.T) {
			var tracker Tracker
			start, call := time.Now(), tracker.Begin("test")
			timer := time.AfterFunc(test.takes, func() { call.End(test.failed) })
			defer timer.Stop()
			assert.Equal(t, test.outage, tracker.Overlaps(start, start), "%+v", test)
			assert.LessOrEqual(t, time.Since(start), Tolerance)
		})
	}
}

func TestAPauseCountsBeforeTheTimerHasNoticedIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var reported []string
		tracker := Tracker{Observe: func(o Outage) { reported = append(reported, o.Cause) }}
		tracker.WatchPauses()
		defer tracker.UnwatchPauses()
		start := time.Now()
		pass(time.Minute + tickInterval/2)
		assert.False(t, tracker.Overlaps(start, time.Now()))

		tracker.pauses.timer.Stop() // no timer fires in a paused process
		pass(time.Second)
		assert.True(t, tracker.Overlaps(start, time.Now()))
		tracker.tick()
		assert.True(t, tracker.Overlaps(start, time.Now()))
		assert.Equal(t, []string{"paused"}, reported)
	})
}

func TestAnotherProcesssOutageCountsHereButIsNotPassedOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var here, there Tracker
		start := time.Now()
		pass(time.Second)
		there.ReportSince("test", start)
		end := time.Now()
		pass(time.Second)

		silence := here.AwaitStatus("test", there.Status())
		assert.Equal(t, end, here.LastEnd())
		pass(Tolerance)
		assert.Equal(t, time.Now(), here.LastEnd(), "it has fallen silent")
		silence.End(false)
		assert.Equal(t, Status{}, here.Status())
	})
}

func TestACallThatHangsInAnotherProcessCountsHere(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var here, there Tracker
		start := time.Now()
		there.Begin("test")
		pass(Tolerance)
		here.AwaitStatus("test", there.Status())
		assert.True(t, here.LastEnd().After(start))
	})
}
