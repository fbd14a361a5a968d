// Package workpool runs many short tasks on as few goroutines as it can.
//
// With a goroutine for each of hundreds of tasks, most of the time goes to
// fetching their stacks from memory. A fixed pool avoids that, but stalls once its
// workers all block. This pool has neither fault.
package workpool

import (
	"runtime"
	"sync"
)

// Pool begins tasks in the order in which they were added. While any wait, one
// more worker is always ready to run, so a task that blocks holds up no other and
// idle cores are used. With no tasks it has no goroutines.
//
// It is safe for concurrent use.
type Pool[T any] struct {
	do func(T)

	mu sync.Mutex
	// Tasks are added to waiting, and taken from begun[next:]. When begun is used up,
	// the two slices swap roles, so that no memory is allocated.
	waiting, begun []T
	next           int
	// standby reports that a worker has been started and has yet to take a task.
	standby bool
}

// New returns a pool that calls do for each task.
func New[T any](do func(T)) *Pool[T] { return &Pool[T]{do: do} }

// Add queues a task. It never blocks.
func (p *Pool[T]) Add(task T) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.waiting = append(p.waiting, task)
	p.callStandby()
}

// callStandby starts a worker, unless one is about to run. It needs the lock.
func (p *Pool[T]) callStandby() {
	if !p.standby {
		p.standby = true
		go p.work()
	}
}

func (p *Pool[T]) work() {
	runtime.Gosched() // lets whatever is ready to run add its tasks first
	for task, ok := p.take(true); ok; task, ok = p.take(false) {
		p.do(task)
	}
}

func (p *Pool[T]) take(wasStandby bool) (task T, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if wasStandby {
		p.standby = false
	}
	if p.next == len(p.begun) {
		p.waiting, p.begun, p.next = p.begun[:0], p.waiting, 0
	}
	if len(p.begun) == 0 {
		return task, false
	}
	task, p.begun[p.next] = p.begun[p.next], task
	p.next++
	if p.next < len(p.begun) || len(p.waiting) > 0 {
		p.callStandby()
	}
	return task, true
}
