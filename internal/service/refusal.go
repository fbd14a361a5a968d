package service

import (
	"context"
	"errors"
	"net/http"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// Refusal returns an error as a client may see it. An error without a code is the
// server's own fault: its text is withheld from the client, and is logged with the
// route, which is a frame's type or an HTTP method and path, and the room if it is known.
func (s *Set) Refusal(err error, route, roomID string) *wsproto.Error {
	if refusal, ok := errors.AsType[*wsproto.Error](err); ok {
		return refusal
	}
	if !errors.Is(err, context.Canceled) {
		logger := s.Logger.With("route", route)
		if roomID != "" {
			logger = logger.With("room", roomID)
		}
		logger.Error("a request failed", "error", err)
	}
	return wsproto.Errorf(wsproto.CodeServerError, "the server failed; its log has the cause")
}

// HTTPRefusal is [Set.Refusal] for an HTTP request, whose path names its room.
func (s *Set) HTTPRefusal(r *http.Request, err error) *wsproto.Error {
	return s.Refusal(err, r.Method+" "+r.URL.Path, "")
}

// AfterChange is for an error from a later step of a request that has already changed
// something. A failure of storage usually tells the client that nothing was changed,
// so AfterChange turns it into an unknown outcome. It returns other errors as they are.
func AfterChange(err error) error {
	switch code := wsproto.CodeOf(err); code {
	case wsproto.CodeStorageUnavailable, wsproto.CodeRoomUnreachable, wsproto.CodeRestarting:
		return roomlog.OutcomeUnknown(code, "the server failed part of the way through the request")
	default:
		return err
	}
}
