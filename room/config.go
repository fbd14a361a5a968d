package room

import (
	"cmp"
	"encoding/json"
	"log/slog"
	"time"

	"github.com/parlor/parlor/engine"
)

// Config is what a [Hub] is made of. Games and Log are required.
type Config struct {
	Games *engine.Registry
	Log   Log
	// Defaults overrides the defaults of options: by game id, then by name.
	Defaults map[string]map[string]json.RawMessage
	Limits   Limits
	// Logger defaults to [slog.Default].
	Logger *slog.Logger
	Meter  Meter
	// Peers joins the hub to others. It is nil on a single server.
	Peers Peers
	// LastOutage, if set, returns the last moment at which players may have been
	// unable to play. A deadline that spans one is given again, not enforced.
	LastOutage func() time.Time
	// NewSeed defaults to crypto/rand. Anything else is for tests and simulations.
	NewSeed func() engine.Seed
}

// Limits bounds what rooms may use. A zero field takes its default.
type Limits struct {
	// EventsPerRoom aborts a match that reaches it. Default 100,000.
	EventsPerRoom int
	// OpenSeats is how long a room waits for its seats to fill. Default an hour.
	OpenSeats time.Duration
	// RoomsPerPlayer caps the unfinished rooms that one player has made by
	// limited requests. Default 200.
	RoomsPerPlayer int
}

// Meter is told what rooms do, for metrics. Its methods must be quick.
type Meter interface {
	// Committed reports a durable write, and the time from input to disk.
	Committed(moves int, took time.Duration)
	// DeadlineApplied reports how late a deadline took effect.
	DeadlineApplied(drift time.Duration)
	// DeadlineRace reports a command that came too late, before the timer fired.
	DeadlineRace(phase string)
	// ResultRetried reports another attempt to commit a result, and the time
	// since the first one failed.
	ResultRetried(delay time.Duration)
}

type noMeter struct{}

func (noMeter) Committed(int, time.Duration)  {}
func (noMeter) DeadlineApplied(time.Duration) {}
func (noMeter) DeadlineRace(string)           {}
func (noMeter) ResultRetried(time.Duration)   {}

func (c Config) withDefaults() Config {
	c.Limits = Limits{
		EventsPerRoom:  cmp.Or(c.Limits.EventsPerRoom, 100_000),
		OpenSeats:      cmp.Or(c.Limits.OpenSeats, time.Hour),
		RoomsPerPlayer: cmp.Or(c.Limits.RoomsPerPlayer, 200),
	}
	c.Logger = cmp.Or(c.Logger, slog.Default())
	c.Meter = cmp.Or[Meter](c.Meter, noMeter{})
	if c.LastOutage == nil {
		c.LastOutage = func() time.Time { return time.Time{} }
	}
	if c.NewSeed == nil {
		c.NewSeed = randomSeed
	}
	return c
}
