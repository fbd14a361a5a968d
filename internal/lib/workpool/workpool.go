// Package workpool runs many short tasks on as few goroutines as it can.
//
// With a goroutine for each of hundreds of tasks, most of the time goes to
// fetching their stacks from memory. A fixed pool avoids that, but stalls once its
// workers all block. A crew has neither fault.
package workpool

import (
	"runtime"
	"sync"
)

// Crew begins tasks in the order in which they were added. While any wait, one
// more worker is always ready to run, so a task that blocks holds up no other and
// idle cores are used. With no tasks it has no goroutines.
//
// It is safe for concurrent use.
type Crew[T any] struct {
	do func(T)

	mu sync.Mutex
	// Tasks are added to waiting, and taken from begun[next:].
	waiting, begun []T
	next           int
	// standby reports that a worker has been started and has yet to take a task.
	standby bool
}

// New returns a crew that calls do for each task.
func New[T any](do func(T)) *Crew[T] { return &Crew[T]{do: do} }

// Add never blocks.
func (c *Crew[T]) Add(task T) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.waiting = append(c.waiting, task)
	c.callStandby()
}

// callStandby needs the lock.
func (c *Crew[T]) callStandby() {
	if !c.standby {
		c.standby = true
		go c.work()
	}
}

func (c *Crew[T]) work() {
	runtime.Gosched() // lets whatever is ready to run add its tasks first
	for task, ok := c.take(true); ok; task, ok = c.take(false) {
		c.do(task)
	}
}

func (c *Crew[T]) take(wasStandby bool) (task T, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if wasStandby {
		c.standby = false
	}
	if c.next == len(c.begun) {
		c.waiting, c.begun, c.next = c.begun[:0], c.waiting, 0
	}
	if len(c.begun) == 0 {
		return task, false
	}
	task, c.begun[c.next] = c.begun[c.next], task
	if c.next++; c.next < len(c.begun) || len(c.waiting) > 0 {
		c.callStandby()
	}
	return task, true
}
