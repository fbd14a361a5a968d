package room

import (
	"bytes"
	"strconv"

	"github.com/parlor/parlor/internal/lib/jsonappend"
	"github.com/parlor/parlor/wsproto"
)

// Every move causes an action_applied and a turn_started, so their payloads are
// encoded by hand. That gives the same bytes as encoding/json in a fraction of the
// time. Both functions leave out State, which newPart adds.

func appendActionApplied(b []byte, p *wsproto.ActionApplied) []byte {
	b = jsonappend.String(append(b, `{"roomId":`...), p.RoomID)
	b = jsonappend.String(append(b, `,"playerId":`...), p.PlayerID)
	b = appendInt(append(b, `,"seat":`...), p.Seat)
	b = append(append(b, `,"action":`...), p.Action...)
	b = appendSeconds(append(b, `,"thinkingSec":`...), p.ThinkingSec)
	if p.Auto {
		b = append(b, `,"auto":true`...)
	}
	if p.Opening {
		b = append(b, `,"opening":true`...)
	}
	if len(p.Seats) > 0 {
		b = appendList(append(b, `,"seats":`...), p.Seats, appendInt)
		b = appendTime(append(b, `,"deadline":`...), p.Deadline)
	}
	return append(b, '}')
}

func appendTurnStarted(b []byte, p *wsproto.TurnStarted) []byte {
	b = jsonappend.String(append(b, `{"roomId":`...), p.RoomID)
	if p.Seat == nil {
		b = append(b, `,"playerId":null,"seat":null`...)
	} else {
		b = jsonappend.String(append(b, `,"playerId":`...), *p.PlayerID)
		b = appendInt(append(b, `,"seat":`...), *p.Seat)
	}
	b = appendSideFields(b, p.Side)
	b = appendList(append(b, `,"seats":`...), p.Seats, appendInt)
	b = jsonappend.String(append(b, `,"phase":`...), p.Phase)
	b = appendTime(append(b, `,"deadline":`...), p.Deadline)
	if len(p.Clocks) > 0 {
		b = append(append(b, `,"clocks":`...), mustJSON(p.Clocks)...)
	}
	if len(p.Sides) > 0 {
		b = appendList(append(b, `,"sides":`...), p.Sides, appendSide)
	}
	return append(b, '}')
}

// appendSideFields appends the side's non-empty fields, each with a comma before
// it.
func appendSideFields(b []byte, side wsproto.Side) []byte {
	for _, field := range [...][2]string{{`,"stone":`, side.Stone}, {`,"color":`, side.Color}, {`,"role":`, side.Role}} {
		if field[1] != "" {
			b = jsonappend.String(append(b, field[0]...), field[1])
		}
	}
	return b
}

func appendSide(b []byte, side wsproto.Side) []byte {
	start := len(b)
	b = appendSideFields(b, side)
	if len(b) == start {
		return append(b, "{}"...)
	}
	b[start] = '{'
	return append(b, '}')
}

func appendList[T any](b []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	b = append(b, '[')
	for i, item := range items {
		if i > 0 {
			b = append(b, ',')
		}
		b = appendItem(b, item)
	}
	return append(b, ']')
}

func appendInt(b []byte, n int) []byte { return strconv.AppendInt(b, int64(n), 10) }

// appendSeconds appends a whole number of milliseconds that is not negative. It is
// several times faster than formatting a float.
func appendSeconds(b []byte, s wsproto.Seconds) []byte {
	ms := int(s.Duration().Milliseconds())
	b = appendInt(b, ms/1000)
	if ms%1000 == 0 {
		return b
	}
	b = append(b, '.', byte('0'+ms/100%10), byte('0'+ms/10%10), byte('0'+ms%10))
	return bytes.TrimRight(b, "0")
}

func appendTime(b []byte, t wsproto.Time) []byte {
	text, _ := t.MarshalJSON() // it cannot fail
	return append(b, text...)
}
