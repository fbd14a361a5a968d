package engine

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/parlor/parlor/internal/game/roomoption"
)

// Info describes a game.
type Info struct {
	// ID is the gameId on the wire: lower-case letters, digits and underscores.
	ID string `json:"id"`
	// Name is for people: one line of at most 100 bytes.
	Name string `json:"name"`
	// Version names the rules. Change it when old inputs would play out
	// differently: a live match resumes only under the version it began with.
	Version string `json:"version"`
	// Earlier holds the game under each of its earlier versions, so that their live
	// matches go on and their records verify. A server makes no new room under one, and
	// ignores one with another ID. It serves a game that is compiled in; the server keeps
	// a plugin's old files itself.
	Earlier []Game `json:"-"`

	// MinSeats and MaxSeats lie within 1 to 16.
	MinSeats int `json:"minSeats"`
	MaxSeats int `json:"maxSeats"`
	// Sides says what each seat plays as. It may be empty; see also [Sided].
	Sides []Side `json:"sides,omitempty"`
	// Options are at most 64 numbers that a room's creator may set.
	Options []Option `json:"options,omitempty"`
	// TextOptions are at most 64 more options, whose values are text or a choice.
	TextOptions []TextOption `json:"textOptions,omitempty"`
	// ReadySec replaces the server's default length of the ready check.
	ReadySec float64 `json:"readySec,omitempty"`

	// Secrets reports that seats see different things. [Define] sets it for a
	// state that is [Secretive].
	Secrets bool `json:"secrets,omitempty"`
	// ClosedRecord keeps the seed and the inputs private after the match.
	ClosedRecord bool `json:"closedRecord,omitempty"`

	// Renderer, if set, is the source of an ES module that draws the game on the
	// site. It runs in visitors' browsers, in a sandboxed frame.
	Renderer string `json:"renderer,omitempty"`
	// Strategy, if set, plays better than random. See [NewStrategy].
	Strategy Strategy `json:"-"`

	// Rules, if set, explains the game and its notation to a player, in at most 64 KiB
	// of Markdown.
	Rules string `json:"rules,omitempty"`
	// TextView, Notation and Narrator put positions, actions and events into words.
	// Where one is not set, readers get JSON.
	TextView TextView `json:"-"`
	Notation Notation `json:"-"`
	Narrator Narrator `json:"-"`
}

// Side is what a seat plays as. Set the one field that suits the game.
type Side struct {
	Stone string `json:"stone,omitempty"`
	Color string `json:"color,omitempty"`
	Role  string `json:"role,omitempty"`
}

// Option is a number that a room's creator may set. By convention a duration is
// in seconds and its name ends in "Sec"; a time limit for players has a Min above 0,
// and a pause a Min of 0. Min and Max are inclusive, and Default lies between them.
// The name must differ from those that every room has, such as "seats" and "turnSec".
//
// An Integer option from 0 to 1 is a switch, which may also be set to true or false.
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

// Parse returns the value that a JSON number stands for, or why the option cannot take
// it. A switch also takes true and false.
func (o Option) Parse(text string) (float64, error) {
	isSwitch := o.Integer && o.Min == 0 && o.Max == 1
	switch {
	case isSwitch && text == "true":
		return 1, nil
	case isSwitch && text == "false":
		return 0, nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, fmt.Errorf("option %s must be a number, not %.60s", o.Name, text)
	}
	return value, o.Check(value)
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

// OptionNames lists the names of the Options, and then those of the TextOptions.
func (i Info) OptionNames() (names []string) {
	for _, option := range i.Options {
		names = append(names, option.Name)
	}
	for _, option := range i.TextOptions {
		names = append(names, option.Name)
	}
	return names
}

const (
	maxSeats      = 16
	maxOptions    = 64
	maxNameBytes  = 100
	maxRulesBytes = 64 << 10
	maxHelpBytes  = 1000
	maxReadySec   = 7 * 24 * 60 * 60
)

var (
	validID         = regexp.MustCompile(`^[a-z][a-z0-9_]{0,39}$`)
	validOptionName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,39}$`)
)

// Validate reports what makes the description unusable.
func (i Info) Validate() error {
	switch {
	case !validID.MatchString(i.ID):
		return fmt.Errorf("id %.60q must be a lower-case letter and up to 39 more letters, digits or underscores", i.ID)
	case i.Name == "" || i.Version == "":
		return errors.New("a name and a version are required")
	case !isLabel(i.Name) || !isLabel(i.Version):
		return fmt.Errorf("a name or a version must be one line of at most %d bytes", maxNameBytes)
	case i.MinSeats < 1 || i.MaxSeats < i.MinSeats || i.MaxSeats > maxSeats:
		return fmt.Errorf("seats must lie within 1 to %d, not %d to %d", maxSeats, i.MinSeats, i.MaxSeats)
	case len(i.Sides) != 0 && len(i.Sides) != i.MaxSeats:
		return fmt.Errorf("%d sides do not fit %d seats", len(i.Sides), i.MaxSeats)
	case !(0 <= i.ReadySec && i.ReadySec <= maxReadySec):
		return fmt.Errorf("readySec must be from 0 to %d, not %g", maxReadySec, i.ReadySec)
	case slices.Contains(i.Earlier, nil):
		return errors.New("an earlier version is nil")
	case len(i.Rules) > maxRulesBytes:
		return fmt.Errorf("the rules may have %d bytes, not %d", maxRulesBytes, len(i.Rules))
	case len(i.Options) > maxOptions:
		return fmt.Errorf("a game may have %d options, not %d", maxOptions, len(i.Options))
	case len(i.TextOptions) > maxOptions:
		return fmt.Errorf("a game may have %d text options, not %d", maxOptions, len(i.TextOptions))
	case len(slices.Compact(slices.Sorted(slices.Values(i.OptionNames())))) != len(i.OptionNames()):
		return errors.New("two options have the same name")
	}
	for _, option := range i.Options {
		if err := option.validate(); err != nil {
			return err
		}
	}
	for _, option := range i.TextOptions {
		if err := option.validate(); err != nil {
			return err
		}
	}
	return nil
}

func isLabel(text string) bool {
	return len(text) <= maxNameBytes && !strings.ContainsFunc(text, unicode.IsControl)
}

func validateOptionLabels(name, description string) error {
	switch {
	case !validOptionName.MatchString(name):
		return fmt.Errorf("option name %.60q must be a letter and up to 39 more letters, digits or underscores", name)
	case roomoption.IsReserved(name):
		return fmt.Errorf("option %s needs another name, since every room has these: %s", name, strings.Join(roomoption.Names(), ", "))
	case len(description) > maxHelpBytes:
		return fmt.Errorf("the description of option %s may have %d bytes", name, maxHelpBytes)
	}
	return nil
}

func (o Option) validate() error {
	if err := validateOptionLabels(o.Name, o.Description); err != nil {
		return err
	}
	if math.IsInf(o.Min, 0) || math.IsInf(o.Max, 0) {
		return fmt.Errorf("the bounds of option %s must be finite", o.Name)
	}
	if err := o.Check(o.Default); err != nil {
		return fmt.Errorf("bad default: %w", err)
	}
	return nil
}
