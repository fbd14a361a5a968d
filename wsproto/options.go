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
	// Game holds the game's own options. On the wire they are fields of the same object.
	Game map[string]float64 `json:"-"`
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
	room, err := json.Marshal(roomOptions(o))
	if err != nil || len(o.Game) == 0 {
		return room, err
	}
	game, err := json.Marshal(o.Game)
	if err != nil {
		return nil, err
	}
	room[len(room)-1] = ','
	return append(room, game[1:]...), nil
}

// UnmarshalJSON implements [json.Unmarshaler].
func (o *Options) UnmarshalJSON(data []byte) error {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return err
	}
	for name, value := range fields {
		var number *float64
		if roomoption.IsReserved(name) || json.Unmarshal(value, &number) != nil || number == nil {
			continue
		}
		if o.Game == nil {
			o.Game = make(map[string]float64)
		}
		o.Game[name] = *number
		// A room option of the same name, which is never a number, must not be given this value.
		delete(fields, name)
	}
	if len(o.Game) > 0 {
		data, _ = json.Marshal(fields) // they have just been decoded
	}
	return json.Unmarshal(data, (*roomOptions)(o))
}
