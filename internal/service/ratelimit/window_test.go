package ratelimit

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestWindowSlidesAndCountsOnlyWhatItAllowed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := NewWindow(2, time.Minute)
		assert.Zero(t, w.Take("a"))
		<-time.After(20 * time.Second)
		assert.Zero(t, w.Take("a"))
		assert.Equal(t, 40*time.Second, w.Take("a"))
		assert.Zero(t, w.Take("b"))

		<-time.After(40 * time.Second)
		assert.Zero(t, w.Take("a"))
		assert.Equal(t, 20*time.Second, w.Take("a"))
		w.Refund("a")
		assert.Zero(t, w.Take("a"))
	})
}

func TestWindowForgetsIdleKeys(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := NewWindow(1, time.Minute)
		w.Take("a")
		w.Take("b")
		w.Refund("b")
		<-time.After(time.Minute)
		w.Take("c")
		assert.Len(t, w.events, 1)
	})
}
