package arena

import (
	"cmp"
	"maps"
	"net/http"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

// The codes that only this package gives.
const (
	codeMissingKey      = "MISSING_KEY"
	codeNotYourMatch    = "NOT_YOUR_MATCH"
	codeNotInReadyCheck = "MATCH_NOT_IN_READY_CHECK"
	codeRoundNotActive  = "ROUND_NOT_ACTIVE"
	codeHashMismatch    = "HASH_MISMATCH"
	codeAlreadyVoted    = "ALREADY_VOTED"
)

// NativeStatuses holds the HTTP statuses of the arena's refusals that the native routes
// can give too, because both APIs share the rps queue.
var NativeStatuses = map[string]int{agentarena.CodeQueueBanned: http.StatusForbidden}

// renamed maps Parlor's codes to this API's. The HTTP status is that of Parlor's code.
var renamed = map[string]string{
	wsproto.CodeMalformed:            agentarena.CodeBadRequest,
	wsproto.CodeTooDeep:              agentarena.CodeBadRequest,
	wsproto.CodePlayersInvalid:       agentarena.CodeBadRequest,
	wsproto.CodeAuthInvalid:          "INVALID_KEY",
	wsproto.CodeForbidden:            "IP_NOT_ALLOWED",
	wsproto.CodePlayerNotFound:       wsproto.CodeNotFound,
	wsproto.CodeActionStale:          codeRoundNotActive,
	engine.CodeNotPlayerTurn:         codeRoundNotActive,
	wsproto.CodeRegistrationLimit:    wsproto.CodeRateLimited,
	wsproto.CodeRoomLimit:            wsproto.CodeRateLimited,
	wsproto.CodeRoomBusy:             wsproto.CodeRateLimited,
	wsproto.CodeSocketLimit:          wsproto.CodeRateLimited,
	agentarena.CodeTooManyOfOneEmail: "REGISTRATION_LIMIT",
	wsproto.CodeServerError:          "INTERNAL_ERROR",
}

func statusOf(code string) int {
	switch code {
	case wsproto.CodeActionStale, engine.CodeNotPlayerTurn:
		return http.StatusBadRequest
	case codeMissingKey:
		return http.StatusUnauthorized
	case codeNotYourMatch, agentarena.CodeNotQualified, agentarena.CodeInvalidState, agentarena.CodeQueueBanned:
		return http.StatusForbidden
	case codeNotInReadyCheck, codeAlreadyVoted, agentarena.CodeAlreadyInQueue, agentarena.CodeQualComplete:
		return http.StatusConflict
	case codeHashMismatch:
		return http.StatusUnprocessableEntity
	case agentarena.CodeQualCooldown, agentarena.CodeQueueCooldown, agentarena.CodeTooManyOfOneEmail:
		return http.StatusTooManyRequests
	default:
		return httpx.StatusOf(code)
	}
}

// Fail answers with a refusal.
func Fail(w http.ResponseWriter, refusal *wsproto.Error) { refuse(w, statusOf(refusal.Code), refusal) }

func refuse(w http.ResponseWriter, status int, refusal *wsproto.Error) {
	if status == http.StatusTooManyRequests && refusal.Details[ratelimit.RetryAfter] == nil {
		refusal = refusal.With(ratelimit.RetryAfter, 1)
	}
	httpx.SetRetryAfter(w, refusal)
	details := object{}
	maps.Copy(details, refusal.Details)
	httpx.WriteJSON(w, status, object{"error": cmp.Or(renamed[refusal.Code], refusal.Code), "message": refusal.Message, "details": details})
}
