package room

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/wsproto"
)

func TestHandEncodedPayloadsAreWhatEncodingJSONGives(t *testing.T) {
	for _, text := range []string{"plain", `"quoted\`, "<太郎>\n\xff"} {
		actor, deadline := wsproto.Actor{RoomID: text, PlayerID: text, Seat: 12}, timeAt(1_800_000_000_050)
		for _, p := range []wsproto.ActionApplied{
			{Actor: actor, Action: json.RawMessage(`{}`)},
			{Actor: actor, Action: json.RawMessage(`{}`), ThinkingSec: 0.001},
			{Actor: actor, Action: json.RawMessage(`{}`), ThinkingSec: 10.25},
			{Actor: actor, Action: json.RawMessage(`{}`), ThinkingSec: 604800},
			{Actor: actor, Action: json.RawMessage(`{"a":1}`), Auto: true, Opening: true, Seats: []int{0, 2}, Deadline: deadline},
		} {
			assert.Equal(t, string(mustJSON(p)), string(appendActionApplied(nil, &p)))
		}
		sides := []wsproto.Side{{}, {Stone: text}, {Color: text, Role: text}}
		for _, p := range []wsproto.TurnStarted{
			{RoomID: text, Seats: []int{}, Phase: text, Deadline: deadline},
			{PlayerID: &text, Seat: new(2), Side: sides[2], Seats: []int{2}, Clocks: []wsproto.Seconds{0.5, 60}, Sides: sides},
		} {
			assert.Equal(t, string(mustJSON(p)), string(appendTurnStarted(nil, &p)))
		}
	}
}
