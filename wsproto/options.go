package wsproto

import "encoding/json"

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
	// Game holds the game's own options. On the wire they stand beside the rest.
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
	var all map[string]any
	if err := json.Unmarshal(data, &all); err != nil {
		return err
	}
	for name, value := range all {
		if number, ok := value.(float64); ok && name != "seats" && name != "turnSec" && name != "readySec" {
			if o.Game == nil {
				o.Game = make(map[string]float64)
			}
			o.Game[name] = number
		}
	}
	return json.Unmarshal(data, (*roomOptions)(o))
}
