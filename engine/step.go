package engine

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/parlor/parlor/engine/internal/jsonbuf"
)

// Step gives a game, while it handles one input, the time of that input, a seeded
// random source, and methods to emit events and end the match. If the action is
// rejected, everything done through the Step is discarded. A game must not keep a
// Step after the call that received it.
//
// Values given to a Step must encode as JSON objects. They are encoded at once, so
// the game may modify them afterwards.
type Step struct {
	now    time.Time
	source *rand.ChaCha8
	random *rand.Rand

	move    *Move
	outcome Outcome
	result  *Result
}

// Now returns the time of the input. It is stored with the input, so a replay sees
// the same time.
func (s *Step) Now() time.Time { return s.now }

// Rand returns the match's seeded random source, the only one that a game may use.
// Numbers drawn for a rejected action do not advance it.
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

// Attach adds the fields of an object to the event of the action being applied. A
// second call replaces the first. Only Apply may call it.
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
	data, err := jsonbuf.Marshal(value)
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
