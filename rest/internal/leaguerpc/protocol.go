// Package leaguerpc speaks league.v2: JSON-RPC 2.0 over HTTP, in both directions.
// Players register and ask questions at /mcp, and the [Referee] calls them for
// their moves. The rules and the clocks stay with the rooms.
package leaguerpc

import (
	"maps"
	"time"
)

const (
	protocol      = "league.v2"
	senderManager = "league_manager"
	senderReferee = "referee:REF01"
	// parityGame has a call of its own. Every other game gets the generic one.
	parityGame = "even_odd"
)

// object is a JSON object to send.
type object = map[string]any

// code is one of the protocol's errors.
type code string

const (
	codeTimeout       code = "E001"
	codeMissingField  code = "E003"
	codeInvalidChoice code = "E004"
	codeNotRegistered code = "E005"
	codeConnection    code = "E009"
	codeTokenMissing  code = "E011"
	codeTokenInvalid  code = "E012"
	codeWrongMatch    code = "E015"
	codeVersion       code = "E018"
	codeLate          code = "E019"
	codeTimestamp     code = "E021"
)

var codeNames = map[code]string{
	codeTimeout:       "TIMEOUT_ERROR",
	codeMissingField:  "MISSING_REQUIRED_FIELD",
	codeInvalidChoice: "INVALID_PARITY_CHOICE",
	codeNotRegistered: "PLAYER_NOT_REGISTERED",
	codeConnection:    "CONNECTION_ERROR",
	codeTokenMissing:  "AUTH_TOKEN_MISSING",
	codeTokenInvalid:  "AUTH_TOKEN_INVALID",
	codeWrongMatch:    "MATCH_ID_MISMATCH",
	codeVersion:       "PROTOCOL_VERSION_MISMATCH",
	codeLate:          "LATE_REGISTRATION",
	codeTimestamp:     "INVALID_TIMESTAMP",
}

// kind is a sort of message that goes to players, with its name in each wrapping.
type kind struct{ messageType, method, tool, sender string }

var (
	roundAnnouncement = kind{"ROUND_ANNOUNCEMENT", "notify_round", "notify_round", senderManager}
	standingsUpdate   = kind{"LEAGUE_STANDINGS_UPDATE", "update_standings", "notify_standings", senderManager}
	roundCompleted    = kind{"ROUND_COMPLETED", "notify_round_completed", "notify_round_completed", senderManager}
	leagueCompleted   = kind{"LEAGUE_COMPLETED", "notify_league_completed", "notify_league_completed", senderManager}
	gameInvitation    = kind{"GAME_INVITATION", "handle_game_invitation", "receive_game_invitation", senderReferee}
	chooseParity      = kind{"CHOOSE_PARITY_CALL", "choose_parity", "choose_parity", senderReferee}
	gameMove          = kind{"GAME_MOVE_CALL", "game_move", "game_move", senderReferee}
	gameOver          = kind{"GAME_OVER", "notify_match_result", "receive_game_over", senderReferee}
	gameError         = kind{"GAME_ERROR", "notify_game_error", "notify_game_error", senderReferee}
)

// message is something to say. Its fields may be shared, so they never change.
type message struct {
	kind
	conversation string
	fields       object
}

// enveloped returns the fields within the envelope, for the owner of the token.
func (m message) enveloped(token string) object {
	enveloped := object{
		"protocol": protocol, "message_type": m.messageType, "sender": m.sender,
		"timestamp": timestamp(time.Now()), "conversation_id": m.conversation, "auth_token": token,
	}
	maps.Copy(enveloped, m.fields)
	return enveloped
}

// timestamp rounds down, which keeps a deadline safe.
func timestamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }

// wrapping is how a player puts a message into JSON-RPC. The values are stored.
type wrapping string

const (
	wrapPlain   wrapping = "plain"
	wrapTyped   wrapping = "typed" // the message type is the method
	wrapMessage wrapping = "handle_message"
	wrapTool    wrapping = "tools/call"
	// wrapUnsure is plain, but by a method that does not tell which names the player knows.
	wrapUnsure wrapping = "unsure"
)

// nameOf returns the method or the tool for a kind of message.
func (w wrapping) nameOf(k kind) string {
	switch w {
	case wrapTyped:
		return k.messageType
	case wrapTool:
		return k.tool
	default:
		return k.method
	}
}

// wrap returns the method and the params of a call.
func (w wrapping) wrap(name string, enveloped object) (string, object) {
	switch w {
	case wrapMessage:
		return string(w), object{"message": enveloped}
	case wrapTool:
		return string(w), object{"name": name, "arguments": enveloped}
	default:
		return name, enveloped
	}
}
