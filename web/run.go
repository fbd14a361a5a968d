package web

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/wsproto"
)

// MountRun is [Mount] for parlor view. It adds only the pages of a run of local matches:
// its standings, its bots and its replays. Of the services, these need the hub and the gate.
//
// subject returns what the page of a bot is given, or nil if no bot has that id. For an
// empty id it returns that of the whole run.
func MountRun(r *chi.Mux, services *service.Set, subject func(playerID string) (any, error)) error {
	s, err := mountBasics(r, site{Set: services, showsRun: true})
	if err != nil {
		return err
	}
	run := s.byID(func(_ *http.Request, playerID string) (page, error) {
		found, err := subject(playerID)
		if err == nil && found == nil {
			err = &wsproto.Error{Code: wsproto.CodePlayerNotFound}
		}
		return page{Name: "run", Title: "Results", Subject: found}, err
	})
	r.Get("/", run)
	r.Get("/players/{id}", run)
	return nil
}
