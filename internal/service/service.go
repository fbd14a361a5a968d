// Package service bundles what every transport is built on.
package service

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/parlor/parlor/internal/cluster/pubsub"
	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/achievement"
	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/betting"
	"github.com/parlor/parlor/internal/service/collusion"
	"github.com/parlor/parlor/internal/service/email"
	"github.com/parlor/parlor/internal/service/fault"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/metrics"
	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/service/season"
	"github.com/parlor/parlor/room"
)

// Set is one server's services.
type Set struct {
	Hub        *room.Hub
	Lobby      *lobby.Lobby
	Queue      *lobby.Queue
	House      *housebot.House
	Leagues    *league.Service
	Faults     *fault.Service
	Collusion  *collusion.Service
	Betting    *betting.Service
	Players    *player.Service
	Email      *email.Service
	Attendance *lobby.Attendance
	Gate       *access.Gate
	History    history.Store
	Stats      history.Stats
	Outbound   *outbound.Client
	Metrics    *metrics.Metrics
	Logger     *slog.Logger
	// Aftermath runs the work that follows a result.
	Aftermath    *aftermath.Service
	Achievements *achievement.Service
	Seasons      *season.Service
	// Outages knows when players could not play, so that no service holds that against them.
	Outages *outage.Tracker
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
