package fuzz_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/wsproto"
)

// FuzzFrames sends each line of its input as a frame. The socket must stay open,
// every error must have a code, and no other seat's private part may arrive. A
// spectator's frames must not change the room.
func FuzzFrames(f *testing.F) {
	f.Add(false, `{"type":"hello"}
{"type":"join_room","roomId":"$ROOM","sinceSeq":0}
{"type":"play_action","roomId":"$ROOM","action":{"position":4},"actionId":"a1","turn":5}`)
	f.Add(false, `{"type":"play_action","roomId":"$ROOM","position":9}
{"type":"ready","roomId":"$ROOM"}
{"type":"resign","roomId":"$ROOM"}`)
	f.Add(false, `{"type":"queue","gameId":"chess"}
{"type":"unqueue","gameId":"chess"}`)
	f.Add(false, `{"type":"play_action","roomId":"$ROOM","action":{"position":4},"note":"The centre","eval":0.3}
{"type":"report_fault","roomId":"$ROOM","fault":{"kind":"crash","cause":"it crashed","stderr":"line 1\nline 2"}}
{"type":"resign","roomId":"$ROOM","fault":{"kind":"timeout","cause":"it hung"}}`)
	f.Add(true, `{"type":"watch_room","roomId":"$ROOM","sinceSeq":99}
{"type":"request_state","roomId":"$ROOM","sinceSeq":-1}
{"type":"leave_room","roomId":"$ROOM"}
{"type":"watch_lobby"}`)
	stage := newStage(f, againstBob("tic_tac_toe"))
	f.Fuzz(func(t *testing.T, watching bool, frames string) {
		c, storedAny := stage.enter(t), false
		socket := c.ada.DialPath(map[bool]string{false: "/ws", true: "/ws/watch"}[watching])
		for _, frame := range strings.SplitN(c.fill(frames), "\n", 20) {
			socket.Send(frame)
		}
		socket.Send(object{"type": "watch_room", "roomId": c.room.ID + "-the-end"})
		for frame := socket.Read(); frame.Text("roomId") != c.room.ID+"-the-end"; frame = socket.Read() {
			require.True(t, json.Valid([]byte(frame)), "%s", frame)
			if frame.Text("type") == wsproto.TypeError {
				require.NotContains(t, []string{"", wsproto.CodeServerError}, frame.Text("code"))
				require.NotEmpty(t, frame.Text("message"))
			}
			storedAny = storedAny || frame.Text("type") == wsproto.TypeQueued || frame.Text("type") == wsproto.TypeFaultReported
			if frame.Get("private").Exists() {
				require.False(t, watching, "%s", frame)
				require.True(t, !strings.Contains(string(frame), c.room.ID) || frame.Int("private.seat") == 0, "%s", frame)
			}
		}
		// Commands may still be on their way to the disk. This one changes nothing, and is answered after them.
		c.ada.Post(c.room.Path("/ready"), nil)
		now := c.room.State()
		if watching {
			require.Equal(t, c.opening, now)
		}
		c.leave(!storedAny && now == c.opening)
	})
	stage.close(f)
}
