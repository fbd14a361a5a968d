package rest

import (
	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/rest/internal/leaguerpc"
	"github.com/parlor/parlor/rest/internal/native"
)

// MountLeagues adds the native league routes and league.v2, whose /mcp is for the
// default league, if there is one. It returns the referee that calls league.v2
// players, and must come before the hub recovers.
func MountLeagues(r chi.Router, services *service.Set, defaultLeague string) *leaguerpc.Referee {
	native.MountLeagues(r, services)
	leaguerpc.Mount(r, services, defaultLeague)
	return leaguerpc.NewReferee(services.Hub, services.Leagues, services.Outbound, services.Logger)
}
