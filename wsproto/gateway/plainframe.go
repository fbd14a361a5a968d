package gateway

import (
	"encoding/json"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/wsproto"
)

// decodePlain reads the frames that nearly all traffic is in a fifth of the time
// that encoding/json takes. It declines anything unusual, and anything wrong.
func decodePlain(frame []byte, maxDepth int) (request wsproto.Request, ok bool) {
	if !utf8.Valid(frame) || decode.TooDeep(frame, maxDepth) || !gjson.ValidBytes(frame) {
		return request, false
	}
	// An escape would have to be undone exactly as encoding/json does it.
	plain := func(value gjson.Result) bool { return value.Type == gjson.String && len(value.Raw) == len(value.Str)+2 }
	for key, value := range gjson.ParseBytes(frame).ForEach {
		switch ok = plain(value); key.Raw {
		case `"type"`:
			request.Type = value.Str
		case `"gameId"`:
			request.GameID = value.Str
		case `"roomId"`:
			request.RoomID = value.Str
		case `"actionId"`:
			request.ActionID = strings.Clone(value.Str) // a room keeps it, and need not keep the frame
		case `"action"`:
			request.Action, ok = json.RawMessage(value.Raw), true
		case `"turn"`:
			turn, err := strconv.Atoi(value.Raw)
			request.Turn, ok = turn, err == nil
		default:
			ok = false
		}
		if !ok {
			break
		}
	}
	return request, ok && request.Type != ""
}
