// Package service bundles what every transport is built on.
package service

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"time"

	"github.com/parlor/parlor/internal/cluster/pubsub"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/metrics"
	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Set is one server's services.
type Set struct {
	Hub        *room.Hub
	Lobby      *lobby.Lobby
	Queue      *lobby.Queue
	House      *housebot.House
	Leagues    *league.Service
	Players    *player.Service
	Presence   *player.Presence
	Attendance *lobby.Attendance
	Gate       *access.Gate
	Results    history.Store
	Stats      history.Stats
	Outbound   *outbound.Client
	Metrics    *metrics.Metrics
	Logger     *slog.Logger
	// Bus reaches the other nodes of a cluster. It is nil on a single server.
	Bus pubsub.Bus
	// Ready reports why the server should not be sent players just now.
	Ready func(context.Context) error
	// PublicURL is how others reach the server, with no trailing slash. It may be empty.
	PublicURL string
	// Location is the time zone for APIs whose times carry none.
	Location *time.Location
}

// BaseURL is the start of links for whoever made the request.
func (s *Set) BaseURL(r *http.Request) string {
	scheme := "http://"
	if r.TLS != nil {
		scheme = "https://"
	}
	return cmp.Or(s.PublicURL, scheme+r.Host)
}

// Refusal returns an error as a client may see it. An error without a code is the
// server's own fault: it is logged, and its text is withheld.
func (s *Set) Refusal(err error) *wsproto.Error {
	if refusal, ok := errors.AsType[*wsproto.Error](err); ok {
		return refusal
	}
	if !errors.Is(err, context.Canceled) {
		s.Logger.Error("a request failed", "error", err)
	}
	return wsproto.Errorf(wsproto.CodeServerError, "the server failed; its log has the cause")
}
