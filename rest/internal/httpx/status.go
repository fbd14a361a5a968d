package httpx

import (
	"net/http"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/service/betting"
	"github.com/parlor/parlor/internal/service/collusion"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/wsproto"
)

// StatusOf returns the HTTP status for a code. One that it does not know, such as
// a game's own, is the client's fault.
func StatusOf(code string) int {
	switch code {
	case wsproto.CodeAuthRequired, wsproto.CodeAuthInvalid:
		return http.StatusUnauthorized
	case wsproto.CodeForbidden, wsproto.CodeOriginNotAllowed, wsproto.CodeRoomNotMember, wsproto.CodeRecordClosed,
		wsproto.CodeEmailNotVerified, betting.CodeSeated:
		return http.StatusForbidden
	case wsproto.CodeNotFound, wsproto.CodeRoomNotFound, wsproto.CodeGameNotFound, wsproto.CodePlayerNotFound,
		wsproto.CodeTicketNotFound, league.CodeNotFound, collusion.CodeFlagNotFound:
		return http.StatusNotFound
	case wsproto.CodeMethodNotAllowed:
		return http.StatusMethodNotAllowed
	case wsproto.CodeNameTaken, wsproto.CodeTicketMatched, wsproto.CodeRoomNotActive, wsproto.CodeRoomFull,
		wsproto.CodeRoomExists, wsproto.CodeMatchFinished, wsproto.CodeMatchNotOver, wsproto.CodeSequenceAhead,
		wsproto.CodeActionStale, engine.CodeNotPlayerTurn, league.CodeNotOpen, league.CodeTooFewPlayers, league.CodeNotReplayable,
		betting.CodeClosed, betting.CodeConflict, betting.CodeInsufficient, collusion.CodeFlagDecided, collusion.CodeFlagOnBets:
		return http.StatusConflict
	case wsproto.CodeUpgradeRequired:
		return http.StatusUpgradeRequired
	case wsproto.CodeTooLarge:
		return http.StatusRequestEntityTooLarge
	case wsproto.CodeRateLimited, wsproto.CodeRegistrationLimit, wsproto.CodeRoomLimit, wsproto.CodeRoomBusy,
		wsproto.CodeSocketLimit, wsproto.CodeFrameRateLimit:
		return http.StatusTooManyRequests
	case wsproto.CodeServerError:
		return http.StatusInternalServerError
	case wsproto.CodeStorageUnavailable, wsproto.CodeRoomUnreachable, wsproto.CodeRestarting:
		return http.StatusServiceUnavailable
	default:
		return http.StatusBadRequest
	}
}
