package housebot

import (
	"context"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/lib/worker"
)

func TestClientWithManyRoomsGetsNoMoreThanOneWithOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		queue := newCPUQueue(2)
		var order strings.Builder
		var rooms sync.WaitGroup
		for _, id := range strings.Split("aaaaaaaab", "") {
			rooms.Go(func() {
				for range 3 {
					queue.run(t.Context(), id, func() {
						order.WriteString(id)
						_ = worker.Sleep(t.Context(), time.Millisecond)
					})
				}
			})
			synctest.Wait()
		}
		rooms.Wait()
		assert.Equal(t, "ababab", order.String()[:6])
		assert.Empty(t, queue.clients)
	})
}

func TestHouseThinksOnHalfOfTheCores(t *testing.T) {
	for cores, want := range map[int]time.Duration{1: 16 * time.Second, 2: 8 * time.Second, 8: 2 * time.Second} {
		synctest.Test(t, func(t *testing.T) {
			queue, began := newCPUQueue(cores), time.Now()
			var rooms sync.WaitGroup
			for _, id := range strings.Split("abcdefgh", "") {
				rooms.Go(func() { queue.run(t.Context(), id, func() { _ = worker.Sleep(t.Context(), time.Second) }) })
			}
			rooms.Wait()
			assert.Equal(t, want, time.Since(began), "%d cores", cores)
		})
	}
}

func TestTaskWhoseTimeRunsOutInTheQueueNeverRuns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		queue := newCPUQueue(2)
		go queue.run(t.Context(), "a", func() { _ = worker.Sleep(t.Context(), time.Minute) })
		synctest.Wait()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		queue.run(ctx, "b", func() { t.Error("it ran") })
	})
}
