package wsproto_test

import (
	"encoding/json"
	"fmt"
	"log"

	"github.com/parlor/parlor/wsproto"
)

// A frame's type says what to decode it as. For an event, it also says what to
// decode the payload as.
func ExampleEvent() {
	frame := `{"type":"match_result","sequence":17,"at":"2026-01-01T12:00:00.250Z",
		"payload":{"roomId":"r1","winnerSeats":[1],"reason":"checkmate","scores":[0,1]}}`

	var event wsproto.Event
	if err := json.Unmarshal([]byte(frame), &event); err != nil {
		log.Fatal(err)
	}
	if event.Type == wsproto.TypeMatchResult {
		var result wsproto.MatchResult
		if err := json.Unmarshal(event.Payload, &result); err != nil {
			log.Fatal(err)
		}
		fmt.Println(event.Sequence, result.Reason, result.WinnerSeats)
	}
	// Output: 17 checkmate [1]
}

// With an id and a turn, an action is safe to send again after a lost connection.
func ExampleRequest() {
	frame, err := json.Marshal(wsproto.Request{
		Type:   wsproto.TypePlayAction,
		RoomID: "r1",
		Play:   wsproto.Play{Action: json.RawMessage(`{"move":"e2e4"}`), ActionID: "a1", Turn: 5},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(string(frame))
	// Output: {"type":"play_action","roomId":"r1","action":{"move":"e2e4"},"actionId":"a1","turn":5}
}

func ExampleCodeOf() {
	err := fmt.Errorf("joining: %w", wsproto.Errorf(wsproto.CodeRoomFull, "every seat is taken"))
	fmt.Println(wsproto.CodeOf(err))
	// Output: ROOM_FULL
}
