package parlor

import (
	"context"

	"github.com/parlor/parlor/rest"
	"github.com/parlor/parlor/web"
)

func (s *Server) addSite(context.Context) error {
	rest.MountStats(s.router, &s.services, s.store)
	return web.Mount(s.router, &s.services)
}
