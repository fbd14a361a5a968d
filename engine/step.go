package engine

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"time"
)

// Step is a game's link to the world while it takes one input: the time, the
// dice, and a voice. All that it was told is dropped if the action is rejected.
// It must not be kept.
//
// Values given to a Step must encode as JSON objects. They are encoded at once,
// so the game may go on to change them.
type Step struct {
	now    time.Time
	source *rand.ChaCha8
	random *rand.Rand

	move    *Move
	outcome Outcome
	result  *Result
}

// Now is the logged time of the input, which a replay gives again.
func (s *Step) Now() time.Time { return s.now }

// Rand is the match's seeded source of chance.
func (s *Step) Rand() *rand.Rand {
	if s.random == nil {
		// Draw from a copy, which the match adopts only if the input is accepted.
		source := *s.source
		s.source, s.random = &source, rand.New(&source)
	}
	return s.random
}

// Show sets how the action being applied appears to everyone. The default is the
// whole action, or an empty object in a [Secretive] game. Only Apply may call it.
func (s *Step) Show(action any) { s.currentMove("Show").Shown = objectOrEmpty(action) }

// Attach publishes the members of fields with the action being applied, in place of
// any attached before. Only Apply may call it.
func (s *Step) Attach(fields any) { s.currentMove("Attach").Fields = mustObject(fields) }

func (s *Step) currentMove(caller string) *Move {
	if s.move == nil {
		panic("Step." + caller + " is for an action in Apply; elsewhere use Step.Announce")
	}
	return s.move
}

// Announce publishes a named event. The private values, if any, are by seat and
// go to that seat alone. Any value may be nil.
func (s *Step) Announce(name string, public any, private ...any) {
	notice := &Notice{Name: name, Public: mustObject(public)}
	for _, value := range private {
		notice.Private = append(notice.Private, mustObject(value))
	}
	s.outcome.Events = append(s.outcome.Events, Event{Notice: notice})
}

// Finish ends the match, once the method that was given the step returns.
func (s *Step) Finish(result Result) { s.result = &result }

// mustObject panics on a value that is neither nil nor a JSON object. That is a
// fault in the game, and the match reports it like any other panic.
func mustObject(value any) json.RawMessage {
	if value == nil {
		return nil
	}
	data, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	if string(data) == "null" {
		return nil
	}
	if data[0] != '{' {
		panic(fmt.Sprintf("a %T does not encode as a JSON object", value))
	}
	return data
}

func objectOrEmpty(value any) json.RawMessage {
	if object := mustObject(value); object != nil {
		return object
	}
	return emptyObject
}
