package enginetest

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/validate"
)

func (t *trial) checkLegalActions(dump []byte) {
	for _, seat := range t.match.Status().Turn.Seats {
		for _, action := range t.legal(seat) {
			outcome, err := t.load(dump).Apply(t.action(seat, action))
			if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
				fail(ErrLegalRejected, "seat %d sent %s: %v", seat, action, rejection)
			}
			if events := must(outcome, err).Events; len(events) == 0 || events[0].Move == nil {
				fail(ErrBroken, "the outcome of %s does not begin with its move", action)
			}
		}
	}
}

// checkRejections sends probably illegal actions from every seat. The game may
// accept one, but it must not panic, and a rejection must leave the match
// unchanged.
func (t *trial) checkRejections(dump []byte, seen string) {
	match := t.load(dump)
	for seat := range t.seats() {
		for _, action := range t.suspectActions(seat) {
			outcome, err := match.Apply(t.action(seat, action))
			rejection, rejected := errors.AsType[*engine.Rejection](err)
			if !rejected {
				must(outcome, err)
				if !slices.Contains(t.match.Status().Turn.Seats, seat) {
					fail(ErrBroken, "seat %d played %s out of turn", seat, action)
				}
				match = t.load(dump)
				continue
			}
			requireNoError(validate.Name("the code of a rejection", rejection.Code))
			what := fmt.Sprintf("seat %d sent %s", seat, action)
			requireEqual(ErrRejectionChanges, what, string(dump), string(must(match.Dump())))
		}
	}
	requireEqual(ErrRejectionChanges, "the views", seen, t.observe(match))
}

var (
	malformed = []string{`{}`, `null`, `[]`, `7`, `"move"`, `{"`, `{"type":"?"}`}
	oddValues = []any{nil, true, -1, 0, 1, 9, 15, 1 << 40, 0.5, "", "?", []any{}, []any{nil}, map[string]any{}}
)

// suspectActions returns actions that are probably illegal for the seat: malformed
// JSON, an action played earlier, another seat's legal action, and mutations of its
// own.
func (t *trial) suspectActions(seat int) []json.RawMessage {
	actions := []json.RawMessage{json.RawMessage(pick(t, malformed))}
	if len(t.inputs) > 0 {
		if earlier := pick(t, t.inputs).Action; earlier != nil {
			actions = append(actions, earlier)
		}
	}
	for _, onTurn := range t.match.Status().Turn.Seats {
		legal := t.legal(onTurn)
		if len(legal) == 0 {
			continue
		}
		if onTurn != seat {
			actions = append(actions, pick(t, legal))
			continue
		}
		for range 6 {
			var value any
			if err := json.Unmarshal(pick(t, legal), &value); err == nil {
				actions = append(actions, must(json.Marshal(t.mutate(value))))
			}
		}
	}
	return actions
}

// mutate changes one place in a JSON value.
func (t *trial) mutate(value any) any {
	if t.random.IntN(8) > 0 {
		switch value := value.(type) {
		case map[string]any:
			if len(value) > 0 {
				key := pick(t, slices.Sorted(maps.Keys(value)))
				value[key] = t.mutate(value[key])
				return value
			}
		case []any:
			if len(value) > 0 && t.random.IntN(3) == 0 {
				return append(value, pick(t, value))
			} else if len(value) > 0 {
				i := t.random.IntN(len(value))
				value[i] = t.mutate(value[i])
				return value
			}
		case float64:
			if t.random.IntN(2) == 0 {
				return value + pick(t, []float64{-2, -1, 1, 2})
			}
		case string:
			if value != "" && t.random.IntN(2) == 0 {
				text := []rune(value)
				text[t.random.IntN(len(text))] += pick(t, []rune{-1, 1, 9})
				return string(text)
			}
		}
	}
	return pick(t, oddValues)
}

func pick[T any](t *trial, items []T) T { return items[t.random.IntN(len(items))] }
