package wsproto

import (
	"encoding/json"

	"github.com/parlor/parlor/internal/game/roomoption"
)

// The values of [Options].IllegalMove.
const (
	IllegalMoveReject  = "reject"
	IllegalMoveForfeit = "forfeit"
)

// Options are a room's settings, with every default filled in.
type Options struct {
	Seats   int     `json:"seats"`
	TurnSec Seconds `json:"turnSec"`
	// Clock, if set, takes the place of TurnSec.
	Clock       *Clock  `json:"clock,omitempty"`
	ReadySec    Seconds `json:"readySec"`
	IllegalMove string  `json:"illegalMove"`
	ScheduledAt Time    `json:"scheduledAt,omitzero"`
	Series      *Series `json:"series,omitempty"`
	Rated       bool    `json:"rated"`
	// LiveNotes shows the note of each move to everybody at once.
	LiveNotes bool `json:"liveNotes,omitempty"`
	// Opening lists actions that are played before the first turn of every game of the
	// match, each by the first seat that is on turn.
	Opening []json.RawMessage `json:"opening,omitempty"`
	// Game and GameText hold the game's own options. On the wire they are fields of the
	// same object. A text that is empty, and is so by default, is left out.
	Game     map[string]float64 `json:"-"`
	GameText map[string]string  `json:"-"`
}

// Clock is each seat's time for a whole game.
type Clock struct {
	InitialSec   Seconds `json:"initialSec"`
	IncrementSec Seconds `json:"incrementSec"`
}

// Series is a match of several games: either Games of them, or until one seat
// leads by LeadBy, with at most MaxGames.
type Series struct {
	Games    int `json:"games,omitempty"`
	LeadBy   int `json:"leadBy,omitempty"`
	MaxGames int `json:"maxGames,omitempty"`
}

// roomOptions is Options without its JSON methods.
type roomOptions Options

// MarshalJSON implements [json.Marshaler].
func (o Options) MarshalJSON() ([]byte, error) {
	object, err := json.Marshal(roomOptions(o))
	if err == nil {
		object, err = addFields(object, o.Game)
	}
	if err == nil {
		object, err = addFields(object, o.GameText)
	}
	return object, err
}

// addFields adds to a JSON object that already has a field.
func addFields[V any](object []byte, fields map[string]V) ([]byte, error) {
	if len(fields) == 0 {
		return object, nil
	}
	more, err := json.Marshal(fields)
	if err != nil {
		return nil, err
	}
	object[len(object)-1] = ','
	return append(object, more[1:]...), nil
}

// UnmarshalJSON implements [json.Unmarshaler].
func (o *Options) UnmarshalJSON(data []byte) error {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return err
	}
	takeGameOptions(fields, &o.Game)
	takeGameOptions(fields, &o.GameText)
	if len(o.Game) > 0 || len(o.GameText) > 0 {
		data, _ = json.Marshal(fields) // they have just been decoded
	}
	return json.Unmarshal(data, (*roomOptions)(o))
}

// takeGameOptions moves the game's options of one type out of fields, so that a room
// option of the same name, which never has that type, is not given their value.
func takeGameOptions[V float64 | string](fields map[string]json.RawMessage, into *map[string]V) {
	for name, field := range fields {
		var value *V
		err := json.Unmarshal(field, &value)
		if err != nil || value == nil || roomoption.IsReserved(name) {
			continue
		}
		if *into == nil {
			*into = make(map[string]V)
		}
		(*into)[name] = *value
		delete(fields, name)
	}
}
