package room

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"log/slog"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/roomlog"
)

// Config is what a [Hub] is made of. Only Games is required.
type Config struct {
	Games *engine.Registry
	// Defaults overrides the defaults of options: by game id, then by option name.
	Defaults map[string]map[string]json.RawMessage
	Limits   Limits
	// BettingWindow is a pause between a room's ready check and its start, in which
	// spectators can bet. A room has none if it has one seat, is booked for a time, or
	// is left out of public lists.
	BettingWindow time.Duration
	// Logger defaults to [slog.Default].
	Logger *slog.Logger
	// NewSeed gives each room the seed of all its randomness. It defaults to
	// crypto/rand; anything else is for tests and simulations.
	NewSeed func() engine.Seed
	// AdmitRated, if set, may refuse a player a rated match. It is asked when a player makes
	// a rated challenge, takes an open seat in a rated room or accepts an invitation to one,
	// and by [Hub.AdmitRated]. It runs on the caller's goroutine, with no lock held.
	AdmitRated func(ctx context.Context, playerID string) error

	// The remaining fields link the hub to the rest of Parlor's server.

	// Log stores the rooms. Without one, the hub keeps its live rooms and the last
	// 1,000 finished ones in memory, and rates no match.
	Log roomlog.Log
	// Peers is set if the log has leases, which several nodes may share.
	Peers roomlog.Peers
	// Outages is where any part of the server reports that players could not play. A
	// deadline that overlaps an outage is reset instead of enforced.
	Outages *outage.Tracker
	Meter   roomlog.Meter
}

// Limits bounds what rooms may use. A zero field takes its default.
type Limits struct {
	// EventsPerRoom aborts a match that reaches it. Default 100,000.
	EventsPerRoom int
	// NoteBytesPerRoom is the space for the notes of a room's moves, rejected ones included.
	// The seats share it equally, and a note that does not fit is dropped. Default 8 MiB.
	NoteBytesPerRoom int
	// OpenSeats is how long a room waits for its seats to fill. Default an hour.
	OpenSeats time.Duration
	// RoomsPerPlayer caps the unfinished rooms that one player has made, or has taken
	// or accepted a seat in. Only limited requests are refused for it. Default 200.
	RoomsPerPlayer int
}

func (c Config) withDefaults() Config {
	c.Limits = Limits{
		EventsPerRoom:    cmp.Or(c.Limits.EventsPerRoom, 100_000),
		NoteBytesPerRoom: cmp.Or(c.Limits.NoteBytesPerRoom, 8<<20),
		OpenSeats:        cmp.Or(c.Limits.OpenSeats, time.Hour),
		RoomsPerPlayer:   cmp.Or(c.Limits.RoomsPerPlayer, 200),
	}
	c.Logger = cmp.Or(c.Logger, slog.Default())
	c.Outages = cmp.Or(c.Outages, new(outage.Tracker))
	c.Meter = cmp.Or[roomlog.Meter](c.Meter, noMeter{})
	if c.Log == nil {
		c.Log = newMemoryLog()
	}
	if c.NewSeed == nil {
		c.NewSeed = randomSeed
	}
	return c
}

func randomSeed() (seed engine.Seed) {
	rand.Read(seed[:])
	return seed
}

type noMeter struct{}

func (noMeter) Committed(roomlog.Commit)      {}
func (noMeter) DeadlineApplied(time.Duration) {}
func (noMeter) DeadlineRace(string)           {}
func (noMeter) ResultRetried(time.Duration)   {}
