package gateway

import (
	"strconv"

	"github.com/parlor/parlor/internal/lib/jsonappend"
	"github.com/parlor/parlor/wsproto"
)

// usualAckBytes is enough for the ack of an accepted action, with the longest ids.
const usualAckBytes = 256

// sendAck is [conn.send] for the one reply that nearly every move gets.
func (c *conn) sendAck(ack *wsproto.Ack) {
	c.sendCopies(appendAck(make([]byte, 0, usualAckBytes), ack))
}

// appendAck gives the same bytes as encoding/json, in a fraction of the time.
func appendAck(b []byte, ack *wsproto.Ack) []byte {
	b = jsonappend.String(append(b, `{"type":`...), ack.Type)
	b = jsonappend.String(append(b, `,"roomId":`...), ack.RoomID)
	if ack.ActionID != "" {
		b = jsonappend.String(append(b, `,"actionId":`...), ack.ActionID)
	}
	b = strconv.AppendInt(append(b, `,"sequence":`...), int64(ack.Sequence), 10)
	b = strconv.AppendBool(append(b, `,"accepted":`...), ack.Accepted)
	b = strconv.AppendBool(append(b, `,"duplicate":`...), ack.Duplicate)
	if ack.Reason != "" {
		b = jsonappend.String(append(b, `,"reason":`...), ack.Reason)
	}
	if ack.Message != "" {
		b = jsonappend.String(append(b, `,"message":`...), ack.Message)
	}
	if ack.NoteDropped {
		b = append(b, `,"noteDropped":true`...)
	}
	return append(b, '}')
}
