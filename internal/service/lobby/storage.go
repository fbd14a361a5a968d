package lobby

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/cluster/pubsub"
)

// This file is where lines are kept: in memory, or in a cluster's database with a
// copy in memory.

// readTimeout bounds reading a shared line, after which the copy in memory is used.
const readTimeout = 2 * time.Second

// announceInterval bounds how often a node has the others read a line again, so that their
// work does not grow with the number of matches that it makes.
const announceInterval = 50 * time.Millisecond

// SharedLines keeps the lines of a cluster, as opaque bytes. A line that was never
// written is empty.
type SharedLines interface {
	Line(ctx context.Context, gameID string) ([]byte, error)
	Lines(ctx context.Context) (map[string][]byte, error)
	// EditLine replaces a line by what edit returns, unless that is nil. Edits are serialised.
	EditLine(gameID string, edit func([]byte) ([]byte, error)) error
}

// Cluster is the nodes that share a queue.
type Cluster interface {
	pubsub.Bus
	// Node names this one.
	Node() string
	// Gone reports that a node has left or is taken for dead.
	Gone(node string) bool
	// JoinedAt changes when this node comes back after the others have taken it for dead.
	JoinedAt() time.Time
}

// Share makes the queue that of a cluster. Call it before the hub recovers, and
// then call [Queue.Refresh] now and then.
func (q *Queue) Share(lines SharedLines, cluster Cluster) {
	q.shared, q.cluster, q.node = lines, cluster, cluster.Node()
	q.joinedAt = cluster.JoinedAt()
	tell := pubsub.Tell(cluster, "queue", func(gameID string) { q.read(gameID) })
	q.announce = pubsub.Throttled(tell, announceInterval)
}

// Refresh learns of what other nodes have done, in case their news was lost. Calls
// must not overlap.
func (q *Queue) Refresh(ctx context.Context) {
	q.noticeRejoin()
	before := q.knownLines()
	stored, err := q.shared.Lines(ctx)
	if err != nil {
		return // the next call tries again
	}
	for gameID, data := range stored {
		if l, err := decodeLine(gameID, data); err == nil {
			q.adopt(l)
		}
	}
	for _, known := range before {
		if l, err := decodeLine(known.GameID, stored[known.GameID]); err == nil && l.Version < known.Version {
			_ = q.edit(known.GameID, func(*line) {}) // an edit repairs a line that went back in time
		}
	}
}

// noticeRejoin tells the sockets that hold tickets here if the other nodes had taken this
// one for dead, because those nodes will then have ended the tickets.
func (q *Queue) noticeRejoin() {
	joinedAt := q.cluster.JoinedAt()
	if joinedAt.Equal(q.joinedAt) {
		return
	}
	q.joinedAt = joinedAt
	for holder := range q.holders.Range {
		if listener, ok := holder.(interface{ TicketsLost() }); ok {
			listener.TicketsLost()
		}
	}
}

func decodeLine(gameID string, data []byte) (*line, error) {
	l := newLine(gameID)
	if len(data) == 0 {
		return l, nil
	}
	if err := json.Unmarshal(data, l); err != nil {
		return nil, err
	}
	for _, t := range l.Tickets {
		// The first release stored no flag: its exclusive tickets are those with a heartbeat.
		t.Exclusive = t.Exclusive || !t.HeardAt.IsZero()
	}
	return l, nil
}

// read returns a line as it is now, whichever node changed it last. If the database
// cannot be read, it returns this node's copy.
func (q *Queue) read(gameID string) *line {
	_ = q.fetch(gameID)
	return q.known(gameID)
}

// fetch brings this node's copy of a line up to date.
func (q *Queue) fetch(gameID string) error {
	if q.shared == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	data, err := q.shared.Line(ctx, gameID)
	if err != nil {
		return err
	}
	l, err := decodeLine(gameID, data)
	if err == nil {
		q.adopt(l)
	}
	return err
}

// known returns this node's copy of a game's line of tickets, without reading the database.
func (q *Queue) known(gameID string) *line {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.copyOf(gameID)
}

// copyOf is [Queue.known] for a caller that holds the lock.
func (q *Queue) copyOf(gameID string) *line {
	if l := q.lines[gameID]; l != nil {
		return l
	}
	return newLine(gameID)
}

// knownLines returns every line as this node last saw it.
func (q *Queue) knownLines() []*line {
	q.mu.Lock()
	defer q.mu.Unlock()
	return slices.Collect(maps.Values(q.lines))
}

// edit changes a line atomically. The change runs under a lock or inside a transaction,
// so it must only compute: it may call neither the queue nor any other service. An edit
// can fail only in a cluster.
func (q *Queue) edit(gameID string, change func(*line)) error {
	if q.shared != nil {
		return q.editShared(gameID, change)
	}
	q.mu.Lock()
	draft := q.copyOf(gameID).draft()
	change(draft)
	if draft.edited {
		q.install(draft)
	}
	q.mu.Unlock()
	q.notifyObservers()
	return nil
}

func (q *Queue) editShared(gameID string, change func(*line)) error {
	knownVersion := q.known(gameID).Version
	var stored, draft *line
	err := q.shared.EditLine(gameID, func(data []byte) (_ []byte, err error) {
		stored, err = decodeLine(gameID, data)
		if err != nil {
			return nil, err
		}
		draft = stored.draft()
		if stored.Version < knownVersion {
			// The database has gone back in time. Nodes adopt only higher versions than
			// they know, so the stored line needs one to replace their copies.
			draft.Version, draft.edited = knownVersion+1, true
		}
		change(draft)
		if !draft.edited {
			return nil, nil
		}
		return json.Marshal(draft)
	})
	switch {
	case err != nil:
		return fmt.Errorf("changing the %s queue: %w", gameID, err)
	case draft.edited:
		q.adopt(draft)
		q.announce(gameID)
	default:
		q.adopt(stored)
	}
	return nil
}

// adopt makes a line this node's copy, if it is newer, and tells the observers.
func (q *Queue) adopt(l *line) {
	q.mu.Lock()
	q.install(l)
	q.mu.Unlock()
	q.notifyObservers()
}

// install is the part of adopt that needs the lock.
func (q *Queue) install(l *line) {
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
	if len(q.observers[l.GameID]) > 0 {
		q.unnotified = append(q.unnotified, l.changesSince(older)...)
	}
	if len(l.Tickets) > 0 && q.sweeper == nil {
		q.sweeper = time.AfterFunc(sweepInterval, q.sweep)
	}
}

// notifyObservers passes on the changes that are waiting, without holding the lock. To
// keep them in order, only one goroutine does so at a time; others leave theirs to it.
func (q *Queue) notifyObservers() {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.notifying {
		return
	}
	q.notifying = true
	for len(q.unnotified) > 0 {
		changes := q.unnotified
		q.unnotified = nil
		q.mu.Unlock()
		for _, change := range changes {
			for _, observe := range q.observers[change.GameID] {
				observe(change)
			}
		}
		q.mu.Lock()
	}
	q.notifying = false
}
