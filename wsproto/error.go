package wsproto

import (
	"errors"
	"fmt"
	"maps"
)

// Error codes, which docs/protocol.md explains. A broken rule has the game's own
// code instead, such as ACTION_CELL_OCCUPIED.
const (
	CodeAuthRequired     = "AUTH_TOKEN_REQUIRED"
	CodeAuthInvalid      = "AUTH_TOKEN_INVALID"
	CodeForbidden        = "FORBIDDEN"
	CodeOriginNotAllowed = "ORIGIN_NOT_ALLOWED"

	CodeMalformed   = "MESSAGE_MALFORMED"
	CodeUnsupported = "MESSAGE_UNSUPPORTED"
	CodeTooLarge    = "MESSAGE_TOO_LARGE"
	CodeTooDeep     = "MESSAGE_TOO_DEEP"

	CodeNotFound         = "NOT_FOUND"
	CodeMethodNotAllowed = "METHOD_NOT_ALLOWED"
	CodeUpgradeRequired  = "UPGRADE_REQUIRED"
	CodeNameInvalid      = "NAME_INVALID"
	CodeNameTaken        = "NAME_TAKEN"
	CodePlayerNotFound   = "PLAYER_NOT_FOUND"
	CodeGameNotFound     = "GAME_NOT_FOUND"
	CodeTicketNotFound   = "TICKET_NOT_FOUND"
	CodeTicketMatched    = "TICKET_ALREADY_MATCHED"
	CodeOptionInvalid    = "OPTION_INVALID"
	CodePlayersInvalid   = "PLAYERS_INVALID"

	CodeEmailInvalid     = "EMAIL_INVALID"
	CodeEmailNotVerified = "EMAIL_NOT_VERIFIED"

	CodeRoomIDRequired = "ROOM_ID_REQUIRED"
	CodeRoomNotFound   = "ROOM_NOT_FOUND"
	CodeRoomNotMember  = "ROOM_NOT_MEMBER"
	CodeRoomNotActive  = "ROOM_NOT_ACTIVE"
	CodeRoomFull       = "ROOM_FULL"
	CodeRoomExists     = "ROOM_EXISTS"
	CodeMatchFinished  = "MATCH_ALREADY_FINISHED"
	CodeMatchNotOver   = "MATCH_NOT_FINISHED"
	CodeRecordClosed   = "RECORD_CLOSED"
	CodeSequenceAhead  = "SEQUENCE_AHEAD"
	CodeActionInvalid  = "ACTION_INVALID"
	CodeActionStale    = "ACTION_STALE"

	CodeRoomBusy          = "ROOM_BUSY"
	CodeRoomLimit         = "ROOM_LIMIT"
	CodeSocketLimit       = "SOCKET_LIMIT"
	CodeFrameRateLimit    = "FRAME_RATE_LIMIT"
	CodeRegistrationLimit = "REGISTRATION_LIMIT"
	CodeRateLimited       = "RATE_LIMITED"

	CodeStorageUnavailable = "STORAGE_UNAVAILABLE"
	CodeRoomUnreachable    = "ROOM_UNREACHABLE"
	CodeRestarting         = "SERVER_RESTARTING"
	CodeServerError        = "SERVER_ERROR"
)

// Error is a refusal by the server, with a code for programs and a message for
// people. Every transport reports the same codes. Compare codes, not messages,
// which may change.
type Error struct {
	Code    string         `json:"code"`
	Message string         `json:"message"`
	Details map[string]any `json:"details,omitzero"`
}

// Errorf returns an error with the given code.
func Errorf(code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string { return e.Code + ": " + e.Message }

// With returns a copy of e that has one more detail.
func (e *Error) With(key string, value any) *Error {
	details := make(map[string]any, len(e.Details)+1)
	maps.Copy(details, e.Details)
	details[key] = value
	return &Error{Code: e.Code, Message: e.Message, Details: details}
}

// CodeOf returns the code of the [*Error] in err's chain, or "".
func CodeOf(err error) string {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Code
	}
	return ""
}
