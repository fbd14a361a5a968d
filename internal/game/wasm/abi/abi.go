// Package abi holds the messages that pass between the host and a guest. They are
// described for other languages in docs/engines.md, and within a version are only added to.
package abi

import (
	"encoding/json"
	"time"

	"github.com/parlor/parlor/engine"
)

// Version is what a guest's parlor_abi returns.
const Version = 1

// The values of [Request].Op.
const (
	OpInfo     = "info"
	OpStart    = "start"    // with Setup, Seed and At
	OpApply    = "apply"    // with State and Input
	OpLoad     = "load"     // with State
	OpDisguise = "disguise" // with State, Viewer and Seed
	OpChoose   = "choose"   // with Prompt and Seed
)

// Request is one call. It holds all that the guest needs, so any instance can take it.
type Request struct {
	Op     string          `json:"op"`
	Seats  int             `json:"seats,omitempty"`
	State  json.RawMessage `json:"state,omitempty"`
	Setup  *engine.Setup   `json:"setup,omitempty"`
	Seed   *engine.Seed    `json:"seed,omitempty"`
	At     time.Time       `json:"at,omitzero"`
	Input  *engine.Input   `json:"input,omitempty"`
	Viewer *int            `json:"viewer,omitempty"`
	Prompt *engine.Prompt  `json:"prompt,omitempty"`

	Scene   *engine.Scene     `json:"scene,omitempty"`
	Actions []json.RawMessage `json:"actions,omitempty"`
	Text    string            `json:"text,omitempty"`
	Reports []engine.Report   `json:"reports,omitempty"`
}

// Reply answers a [Request]: with an Error, a Rejection, or what the op asks for.
type Reply struct {
	Error     string            `json:"error,omitempty"`
	Rejection *engine.Rejection `json:"rejection,omitempty"`

	Info   *Info           `json:"info,omitempty"`
	Action json.RawMessage `json:"action,omitempty"`
	Text   string          `json:"text,omitempty"`
	Lines  []string        `json:"lines,omitempty"`

	engine.Outcome
	Position
}

// Info describes the game.
type Info struct {
	engine.Info
	HasStrategy bool `json:"strategy,omitempty"`
	// Ops lists the optional ops that the guest answers.
	Ops []string `json:"ops,omitempty"`
}

// Position is all that can be asked about a match between two inputs.
type Position struct {
	State  json.RawMessage `json:"state,omitempty"`
	Turn   engine.Turn     `json:"turn,omitzero"`
	Sides  []engine.Side   `json:"sides,omitempty"`
	Result *Result         `json:"result,omitempty"`
	View   json.RawMessage `json:"view,omitempty"`
	// SeatViews is by seat, in a game with secrets.
	SeatViews []json.RawMessage `json:"seatViews,omitempty"`
	// Legal holds an array of actions for each of Turn.Seats.
	Legal []json.RawMessage `json:"legal,omitempty"`
}

// Result is an [engine.Result] whose objects keep their bytes.
type Result struct {
	engine.Result
	Extra  json.RawMessage `json:"extra,omitempty"`
	Fields json.RawMessage `json:"fields,omitempty"`
}
