package workpool_test

import (
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/lib/workpool"
)

// Each test runs in a synctest bubble, which fails if a worker is left running.

func TestEachTaskIsDoneOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const adders, each = 8, 1000
		var done [2 * adders * each]atomic.Int32
		var c *workpool.Pool[int]
		c = workpool.New(func(task int) {
			done[task].Add(1)
			if task < adders*each {
				c.Add(task + adders*each)
			}
		})
		var adding sync.WaitGroup
		for adder := range adders {
			adding.Go(func() {
				for i := range each {
					c.Add(adder*each + i)
				}
			})
		}
		adding.Wait()
		synctest.Wait()
		for task := range done {
			assert.EqualValues(t, 1, done[task].Load(), "task %d", task)
		}
	})
}

func TestTasksThatBlockHoldUpNoOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var done atomic.Int32
		release := make(chan struct{})
		c := workpool.New(func(blocks bool) {
			if blocks {
				<-release
			}
			done.Add(1)
		})
		for i := range 200 {
			c.Add(i%2 == 0)
		}
		synctest.Wait()
		assert.EqualValues(t, 100, done.Load())

		c.Add(false)
		synctest.Wait()
		assert.EqualValues(t, 101, done.Load(), "nor one that is added later")

		close(release)
		synctest.Wait()
		assert.EqualValues(t, 201, done.Load())
	})
}
