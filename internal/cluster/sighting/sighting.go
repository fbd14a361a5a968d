// Package sighting lets the nodes of a cluster tell one another who is connected. Each
// node writes what has changed to the database, and reads about one subject when it is
// asked. So no node works for the clients of another.
package sighting

import (
	"context"
	"maps"
	"slices"
	"time"
)

const (
	// Memory is how long a sighting is kept.
	Memory = time.Hour
	// renewInterval is how often a node reports every open connection again. That keeps
	// them from being forgotten, and repairs what a failover of the database lost.
	renewInterval = 10 * time.Minute
	// reportTTL is how long a node's connections count after its last report.
	reportTTL = 3 * time.Second
	// reportBatch keeps each statement short.
	reportBatch = 5000
	readLimit   = 2 * time.Second
)

// Sighting is what has been seen of a subject, such as a player or a room's spectators.
type Sighting struct {
	Subject     string
	Connections int
	// At is when the subject was last seen.
	At time.Time
}

// Store keeps each node's newest sighting of each subject.
type Store interface {
	// ReportSightings also records that the node's other connections were still open at that time.
	ReportSightings(ctx context.Context, node string, at time.Time, sightings []Sighting) error
	// SightingsElsewhere returns those of the other nodes. One that has connections has the
	// time of its node's last report.
	SightingsElsewhere(ctx context.Context, node, subject string) ([]Sighting, error)
	ForgetSightings(ctx context.Context, before time.Time) error
}

// Source lists the subjects that have connections to this node, and those that it has seen
// since a time. Only the latter need their At.
type Source func(since time.Time) []Sighting

// Board is a node's view of the sightings.
type Board struct {
	store   Store
	node    string
	sources []Source

	// reported has the connections that the store holds for this node, by subject. It has
	// unknown for a subject whose report may or may not have been stored.
	reported              map[string]int
	reportedAt, renewedAt time.Time
}

const unknown = -1

// NewBoard returns a board without sources.
func NewBoard(store Store, node string) *Board {
	return &Board{store: store, node: node, reported: make(map[string]int), renewedAt: time.Now()}
}

// Add adds a source. It must not be called once reports have begun.
func (b *Board) Add(source Source) { b.sources = append(b.sources, source) }

// Report stores what has changed since the last report that succeeded. Call it about once
// a second; calls must not overlap.
func (b *Board) Report(ctx context.Context) {
	now := time.Now()
	renew := now.Sub(b.renewedAt) > renewInterval
	open, news := b.collect(now, renew)
	if err := b.send(ctx, now, news, len(open) > 0); err != nil {
		for _, seen := range news {
			b.reported[seen.Subject] = unknown
		}
		return
	}
	b.reported, b.reportedAt = open, now
	if renew {
		b.renewedAt = now
		_ = b.store.ForgetSightings(ctx, now.Add(-Memory)) // the next renewal tries again
	}
}

// collect returns the open connections by subject, and the sightings to report.
func (b *Board) collect(now time.Time, renew bool) (open map[string]int, news []Sighting) {
	open = make(map[string]int, len(b.reported))
	changed := make(map[string]Sighting)
	for _, source := range b.sources {
		for _, seen := range source(b.reportedAt) {
			if seen.Connections > 0 {
				open[seen.Subject], seen.At = seen.Connections, now
			}
			if renew || seen.Connections == 0 || seen.Connections != b.reported[seen.Subject] {
				changed[seen.Subject] = seen
			}
		}
	}
	for subject := range b.reported {
		if _, listed := changed[subject]; !listed && open[subject] == 0 {
			changed[subject] = Sighting{Subject: subject, At: now}
		}
	}
	return open, slices.Collect(maps.Values(changed))
}

func (b *Board) send(ctx context.Context, now time.Time, news []Sighting, anyOpen bool) error {
	if len(news) == 0 && anyOpen {
		return b.store.ReportSightings(ctx, b.node, now, nil)
	}
	for batch := range slices.Chunk(news, reportBatch) {
		if err := b.store.ReportSightings(ctx, b.node, now, batch); err != nil {
			return err
		}
	}
	return nil
}

// Elsewhere sums up what the other nodes have seen of a subject, as of their last reports.
// If the database cannot be read, they have seen nothing. It is safe for concurrent use.
func (b *Board) Elsewhere(subject string) Sighting {
	ctx, cancel := context.WithTimeout(context.Background(), readLimit)
	defer cancel()
	sightings, _ := b.store.SightingsElsewhere(ctx, b.node, subject)
	sum := Sighting{Subject: subject}
	for _, seen := range sightings {
		if time.Since(seen.At) < reportTTL {
			sum.Connections += seen.Connections
		}
		if seen.At.After(sum.At) {
			sum.At = seen.At
		}
	}
	return sum
}
