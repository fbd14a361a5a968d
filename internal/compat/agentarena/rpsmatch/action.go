package rpsmatch

import (
	"context"
	"encoding/json"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Action is a commit, a reveal or a throw. The game checks its fields.
type Action struct {
	Type       string  `json:"type"`
	Hash       string  `json:"hash,omitempty"`
	Prediction *string `json:"prediction,omitempty"`
	Move       string  `json:"move,omitempty"`
	Salt       string  `json:"salt,omitempty"`
}

// Act sends the viewer's action for the turn that m shows as open, and for no
// later one. A broken rule is an error with the game's code.
func (m *Match) Act(ctx context.Context, hub *room.Hub, action Action) error {
	data, err := json.Marshal(action)
	if err != nil {
		return err
	}
	ack, err := hub.Do(ctx, room.Command{
		Verb: room.Act, RoomID: m.ID, PlayerID: m.Players[m.Seat].ID, Play: wsproto.Play{Action: data, Turn: m.Turn},
	})
	if err == nil && !ack.Accepted {
		return &wsproto.Error{Code: ack.Reason, Message: ack.Message}
	}
	return err
}
