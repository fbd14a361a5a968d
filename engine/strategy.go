package engine

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/parlor/parlor/internal/lib/rawjson"
)

// Strategy chooses an action. It sees only what a player in that seat sees, so
// it runs as well in a bot as in the server. It is safe for concurrent use.
type Strategy func(prompt Prompt, random *rand.Rand) (json.RawMessage, error)

// Prompt is what a seat on turn knows.
type Prompt struct {
	Seat     int             `json:"seat"`
	View     json.RawMessage `json:"view"`
	SeatView json.RawMessage `json:"seatView"`
	// Legal is a JSON array that is not empty.
	Legal json.RawMessage `json:"legal"`
}

// NewStrategy makes a [Strategy] from a typed function. The public view and then
// the seat's own are decoded into one V, afresh for each choice. A panic in choose
// becomes the strategy's error.
func NewStrategy[V, A any](choose func(view V, seat int, legal []A, random *rand.Rand) A) Strategy {
	return func(prompt Prompt, random *rand.Rand) (_ json.RawMessage, err error) {
		defer recoverAsError(&err)
		view, legal, err := decodeScene[V, A](Scene{View: prompt.View, SeatView: prompt.SeatView, Legal: prompt.Legal})
		if err != nil {
			return nil, err
		}
		return json.Marshal(choose(view, prompt.Seat, legal, random))
	}
}

// Random is the [Strategy] that plays any legal action, in any game.
func Random(prompt Prompt, random *rand.Rand) (json.RawMessage, error) {
	legal := rawjson.Elements(prompt.Legal)
	if legal == nil {
		return nil, errors.New("the legal actions are not a JSON array")
	}
	if len(legal) == 0 {
		return nil, errors.New("there is no legal action to choose from")
	}
	return slices.Clone(legal[random.IntN(len(legal))]), nil
}
