package cluster

import (
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// readBeforeStep returns what time.Now gave some time ago, if the wall clock has since been moved
// by step. Package time offers no way to part a time's two readings, so this sets its private field.
func readBeforeStep(t *testing.T, ago, step time.Duration) time.Time {
	monotonic := func(of *time.Time) *int64 {
		return (*int64)(reflect.ValueOf(of).Elem().FieldByName("ext").Addr().UnsafePointer())
	}
	now := time.Now()
	read := now.Add(-ago - step)
	*monotonic(&read) += int64(step)
	require.Equal(t, ago, now.Sub(read))
	require.Equal(t, ago+step, now.Round(0).Sub(read))
	return read
}

func TestALeaseLapsesThoughTheClockWasSetBack(t *testing.T) {
	var n Node
	n.renewedAt.set(readBeforeStep(t, leaseTerm, -time.Hour))
	assert.True(t, n.lapsed())
}

func TestALeaseLapsesWhileTheMachineSleeps(t *testing.T) {
	var n Node
	n.renewedAt.set(readBeforeStep(t, 0, time.Hour))
	assert.True(t, n.lapsed())
}

func TestASyncMakesUpForALapseThoughTheClockWasSetBackBetweenThem(t *testing.T) {
	var n Node
	n.renewedAt.set(time.Now().Add(time.Hour)) // so that it cannot lapse on a slow machine
	n.lapsedAt.set(readBeforeStep(t, time.Second, -time.Hour))
	assert.False(t, n.HoldsLeases())
	n.syncedAt.set(time.Now())
	assert.True(t, n.HoldsLeases())
}

func TestAServerWhoseSyncsFailIsNotReadyThoughTheClockWasSetBack(t *testing.T) {
	var s Solo
	s.syncedAt.set(readBeforeStep(t, 2*leaseTerm, -time.Hour))
	assert.ErrorContains(t, s.Ready(), "has not been able to read the leases")
}
