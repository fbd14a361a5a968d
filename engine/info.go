package engine

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"time"
)

// Info describes a game.
type Info struct {
	// ID is the gameId on the wire: lower-case letters, digits and underscores.
	ID   string `json:"id"`
	Name string `json:"name"`
	// Version names the rules. Change it when old inputs would play out
	// differently: a live match resumes only under the version it began with.
	Version string `json:"version"`

	MinSeats int `json:"minSeats"`
	MaxSeats int `json:"maxSeats"`
	// Sides says what each seat plays as. It may be empty; see also [Sided].
	Sides   []Side   `json:"sides,omitempty"`
	Options []Option `json:"options,omitempty"`
	// ReadySec replaces the server's default length of the ready check.
	ReadySec float64 `json:"readySec,omitempty"`

	// Secrets reports that seats see different things. [Define] sets it for a
	// state that is [Secretive].
	Secrets bool `json:"secrets,omitempty"`
	// ClosedRecord keeps the seed and the inputs private after the match.
	ClosedRecord bool `json:"closedRecord,omitempty"`

	// Strategy, if set, plays better than random. See [NewStrategy].
	Strategy Strategy `json:"-"`
}

// Side is what a seat plays as. Set the one field that suits the game.
type Side struct {
	Stone string `json:"stone,omitempty"`
	Color string `json:"color,omitempty"`
	Role  string `json:"role,omitempty"`
}

// Option is a number that a room's creator may set. By convention a duration is
// in seconds and its name ends in "Sec".
type Option struct {
	Name        string  `json:"name"`
	Description string  `json:"description,omitempty"`
	Default     float64 `json:"default"`
	Min         float64 `json:"min"`
	Max         float64 `json:"max"`
	Integer     bool    `json:"integer,omitempty"`
}

// Check reports why the option cannot take the value.
func (o Option) Check(value float64) error {
	if !(o.Min <= value && value <= o.Max) {
		return fmt.Errorf("option %s must be from %.10g to %.10g, not %.10g", o.Name, o.Min, o.Max, value)
	}
	if o.Integer && value != math.Trunc(value) {
		return fmt.Errorf("option %s must be a whole number, not %.10g", o.Name, value)
	}
	return nil
}

// Options holds a checked value for each [Option] of a game.
type Options map[string]float64

// Int returns the named option as a whole number.
func (o Options) Int(name string) int { return int(o[name]) }

// Duration returns the named option, which is in seconds, to the millisecond.
func (o Options) Duration(name string) time.Duration {
	return time.Duration(math.Round(o[name]*1000)) * time.Millisecond
}

// Defaults returns the default of every option.
func (i Info) Defaults() Options {
	options := make(Options, len(i.Options))
	for _, option := range i.Options {
		options[option.Name] = option.Default
	}
	return options
}

const maxSeats = 16

var validID = regexp.MustCompile(`^[a-z][a-z0-9_]{0,39}$`)

// Validate reports what makes the description unusable.
func (i Info) Validate() error {
	switch {
	case !validID.MatchString(i.ID):
		return fmt.Errorf("id %q must be a lower-case letter and up to 39 more letters, digits or underscores", i.ID)
	case i.Name == "" || i.Version == "":
		return errors.New("a name and a version are required")
	case i.MinSeats < 1 || i.MaxSeats < i.MinSeats || i.MaxSeats > maxSeats:
		return fmt.Errorf("seats must lie within 1 to %d, not %d to %d", maxSeats, i.MinSeats, i.MaxSeats)
	case len(i.Sides) != 0 && len(i.Sides) != i.MaxSeats:
		return fmt.Errorf("%d sides do not fit %d seats", len(i.Sides), i.MaxSeats)
	case len(i.Defaults()) != len(i.Options):
		return errors.New("two options have the same name")
	}
	for _, option := range i.Options {
		if err := option.Check(option.Default); err != nil {
			return fmt.Errorf("bad default: %w", err)
		}
	}
	return nil
}
