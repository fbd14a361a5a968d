package housebot

import (
	"context"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/lib/worker"
)

// cpuQueue lets house bots think on at most half of the cores, and shares those equally
// among clients, however many rooms each has. It is safe for concurrent use.
//
// A task first waits for its client's one ticket, and then for a core. Both waits are first
// come, first served, so the clients that have work are served in rotation.
type cpuQueue struct {
	cores semaphore
	// rests is set on a machine with one core, which is left idle for as long as it was used.
	rests bool

	mu      sync.Mutex
	clients map[string]*client
}

type client struct {
	ticket semaphore
	tasks  int // waiting or running
}

type semaphore chan struct{}

// acquire reports false if ctx ends first.
func (s semaphore) acquire(ctx context.Context) bool {
	select {
	case s <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (s semaphore) release() { <-s }

func newCPUQueue(cores int) *cpuQueue {
	return &cpuQueue{cores: make(semaphore, max(1, cores/2)), rests: cores == 1, clients: make(map[string]*client)}
}

// run calls task when the client's turn comes, unless ctx ends first. The tasks of one
// client are serialised. A task should take only milliseconds, since others wait for it.
func (q *cpuQueue) run(ctx context.Context, clientID string, task func()) {
	ticket := q.join(clientID)
	defer q.leave(clientID)
	for _, s := range []semaphore{ticket, q.cores} {
		acquired := s.acquire(ctx)
		if !acquired {
			return
		}
		defer s.release()
	}
	began := time.Now()
	task()
	if q.rests {
		_ = worker.Sleep(ctx, time.Since(began))
	}
}

func (q *cpuQueue) join(clientID string) semaphore {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.clients[clientID] == nil {
		q.clients[clientID] = &client{ticket: make(semaphore, 1)}
	}
	q.clients[clientID].tasks++
	return q.clients[clientID].ticket
}

func (q *cpuQueue) leave(clientID string) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.clients[clientID].tasks--
	if q.clients[clientID].tasks == 0 {
		delete(q.clients, clientID)
	}
}
