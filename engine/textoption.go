package engine

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// CodeOptionInvalid is the code of the [*Rejection] with which [Game].Start refuses the
// value of a [TextOption]. Its message names the option.
const CodeOptionInvalid = "OPTION_INVALID"

const (
	maxOptionTextBytes = 1000
	maxChoices         = 64
)

// TextOption is one line of text, of at most 1,000 bytes, that a room's creator may set.
// With Choices it is one of a few words. Its name follows the rules of an [Option]'s.
type TextOption struct {
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	Default     string `json:"default"`
	// Choices, if there are any, are the only values allowed. There may be 64.
	Choices []string `json:"choices,omitempty"`
	// ChoosesStart marks an option that can favour a seat, as a starting position can.
	// A room in which it does not have its default is unrated.
	ChoosesStart bool `json:"choosesStart,omitempty"`
	// Normalize, if set, returns the usual spelling of a value, or says what is wrong with
	// it. It must accept its own results, and is not called for the default.
	Normalize func(value string) (string, error) `json:"-"`
}

// Parse returns the value as the game is to get it, or why the option cannot take it.
func (o TextOption) Parse(value string) (string, error) {
	switch {
	case len(value) > maxOptionTextBytes || !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl):
		return "", fmt.Errorf("option %s must be one line of at most %d bytes", o.Name, maxOptionTextBytes)
	case len(o.Choices) > 0 && !slices.Contains(o.Choices, value):
		return "", fmt.Errorf("option %s must be one of %q, not %.40q", o.Name, o.Choices, value)
	case o.Normalize == nil || value == o.Default:
		return value, nil
	}
	normal, err := o.Normalize(value)
	if err != nil {
		return "", fmt.Errorf("option %s: %w", o.Name, err)
	}
	return normal, nil
}

func (o TextOption) validate() error {
	if err := validateOptionLabels(o.Name, o.Description); err != nil {
		return err
	}
	if len(o.Choices) > maxChoices || slices.ContainsFunc(o.Choices, func(choice string) bool { return !isLabel(choice) }) {
		return fmt.Errorf("option %s may have %d choices, each one line of at most %d bytes", o.Name, maxChoices, maxNameBytes)
	}
	if _, err := o.Parse(o.Default); err != nil {
		return fmt.Errorf("bad default: %w", err)
	}
	return nil
}

// parseTextOptions returns a value for each of the options: the given one, or else its default.
func parseTextOptions(options []TextOption, given map[string]string) (map[string]string, error) {
	if len(options) == 0 {
		return nil, nil
	}
	values := make(map[string]string, len(options))
	for _, option := range options {
		value, isGiven := given[option.Name]
		if !isGiven {
			value = option.Default
		}
		parsed, err := option.Parse(value)
		if err != nil {
			return nil, Reject(CodeOptionInvalid, "%v", err)
		}
		values[option.Name] = parsed
	}
	return values, nil
}
