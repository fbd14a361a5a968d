package lobby

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/cluster/pubsub"
)

// This file is where lines are kept: in memory, or in a cluster's database with a
// copy in memory.

// readTimeout bounds reading a shared line, after which the copy has to do.
const readTimeout = 2 * time.Second

// SharedLines keeps the lines of a cluster, as opaque bytes. A line that was never
// written is empty.
type SharedLines interface {
	Line(ctx context.Context, gameID string) ([]byte, error)
	Lines(ctx context.Context) (map[string][]byte, error)
	// EditLine replaces a line by what edit returns, unless that is nil. Edits take turns.
	EditLine(gameID string, edit func([]byte) ([]byte, error)) error
}

// Cluster is the nodes that share a queue.
type Cluster interface {
	pubsub.Bus
	// Node names this one.
	Node() string
	// Gone reports that a node has left or is taken for dead.
	Gone(node string) bool
}

// Share makes the queue that of a cluster. Call it before the hub recovers, and
// then call [Queue.Refresh] now and then.
func (q *Queue) Share(lines SharedLines, cluster Cluster) {
	q.shared, q.cluster, q.node = lines, cluster, cluster.Node()
	q.announce = pubsub.Tell(cluster, "queue", func(gameID string) { q.read(gameID) })
}

// Refresh learns of what other nodes have done, in case their news was lost.
func (q *Queue) Refresh(ctx context.Context) {
	stored, _ := q.shared.Lines(ctx) // the next call tries again
	for gameID, data := range stored {
		q.adoptStored(gameID, data)
	}
}

func (q *Queue) adoptStored(gameID string, data []byte) {
	if l, err := decodeLine(gameID, data); err == nil {
		q.mu.Lock()
		defer q.mu.Unlock()
		q.adopt(l)
	}
}

func decodeLine(gameID string, data []byte) (*line, error) {
	l := newLine(gameID)
	if len(data) == 0 {
		return l, nil
	}
	return l, json.Unmarshal(data, l)
}

// read returns a line as it is now, whichever node changed it last.
func (q *Queue) read(gameID string) *line {
	if q.shared != nil {
		ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
		defer cancel()
		if data, err := q.shared.Line(ctx, gameID); err == nil {
			q.adoptStored(gameID, data)
		}
	}
	return q.known(gameID)
}

// known returns a line as this node last saw it.
func (q *Queue) known(gameID string) *line {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.copyOf(gameID)
}

// copyOf needs the lock.
func (q *Queue) copyOf(gameID string) *line {
	if l := q.lines[gameID]; l != nil {
		return l
	}
	return newLine(gameID)
}

// knownLines is known for every game that has had a line.
func (q *Queue) knownLines() []*line {
	q.mu.Lock()
	defer q.mu.Unlock()
	return slices.Collect(maps.Values(q.lines))
}

// edit changes a line as one step. The function must be quick, and must call
// neither the queue nor the store. It can fail only in a cluster.
func (q *Queue) edit(gameID string, change func(*line)) error {
	if q.shared == nil {
		q.mu.Lock()
		defer q.mu.Unlock()
		draft := q.copyOf(gameID).draft()
		if change(draft); draft.edited {
			q.adopt(draft)
		}
		return nil
	}
	var draft *line
	err := q.shared.EditLine(gameID, func(data []byte) ([]byte, error) {
		stored, err := decodeLine(gameID, data)
		if err != nil {
			return nil, err
		}
		draft = stored.draft()
		if change(draft); !draft.edited {
			return nil, nil
		}
		return json.Marshal(draft)
	})
	if err == nil && draft.edited {
		q.mu.Lock()
		q.adopt(draft)
		q.mu.Unlock()
		q.announce(gameID)
	}
	return err
}

// adopt takes a line, if it is newer, and tells of what changed. It needs the lock.
func (q *Queue) adopt(l *line) {
	older := q.copyOf(l.GameID)
	if l.Version <= older.Version {
		return
	}
	q.lines[l.GameID] = l
	close(q.changed)
	q.changed = make(chan struct{})
	if q.closed {
		return
	}
	for _, observe := range q.observers[l.GameID] {
		for _, change := range l.changesSince(older) {
			observe(change)
		}
	}
	if len(l.Tickets) > 0 && q.sweeper == nil {
		q.sweeper = time.AfterFunc(sweepInterval, q.sweep)
	}
}
