// Package viewer shows matches from files on the site that a server has. It runs a hub
// that can only read, and no database.
package viewer

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"slices"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/rest"
	"github.com/parlor/parlor/web"
)

// Viewer serves the pages of a run. It is safe for concurrent use.
type Viewer struct {
	http.Handler
	services *service.Set
	source   Source
}

// New returns a viewer, which the caller must close. The games are needed only to draw
// matches in their own way.
func New(source Source, games *engine.Registry, logger *slog.Logger) (*Viewer, error) {
	// Nobody has an account here, so the gate only tells local requests from others.
	gate, err := access.NewGate(access.Config{Players: player.NewService(nil, player.TokenConfig{}), Mode: access.UnlessLocal})
	if err != nil {
		return nil, err
	}
	v := &Viewer{source: source, services: &service.Set{Hub: newHub(source, games, logger), Gate: gate, Logger: logger}}
	router := chi.NewRouter()
	router.Use(v.admitLocalReaders, middleware.GetHead)
	api := outsideRouter(rest.NewRouter(v.services, rest.Compat{}))
	// These routes of a server need nothing but its hub.
	for _, route := range []string{"/api/games", "/api/games/*", "/api/rooms/{id}/*"} {
		router.Get(route, api)
	}
	router.Get("/standings.csv", v.spreadsheet(func(t *matchreport.Tally) []byte { return t.Report().StandingsCSV() }))
	router.Get("/matches.csv", v.spreadsheet((*matchreport.Tally).MatchesCSV))
	v.Handler = router
	if err := web.MountRun(router, v.services, v.run); err != nil {
		v.Close()
		return nil, fmt.Errorf("setting up the site: %w", err)
	}
	return v, nil
}

// Close stops the viewer's hub.
func (v *Viewer) Close() {
	_ = v.services.Hub.Close(context.Background()) // only its context could make it fail
}

// admitLocalReaders refuses a page of another site that has pointed its own name at this
// machine, which could otherwise read the matches. It also drops credentials, since there
// are no accounts to check them against.
func (v *Viewer) admitLocalReaders(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if v.services.Gate.Anonymous(r).Limited {
			http.Error(w, "parlor view answers only on this machine, at localhost or 127.0.0.1", http.StatusForbidden)
			return
		}
		r = r.Clone(r.Context())
		query := r.URL.Query()
		query.Del("token")
		r.URL.RawQuery = query.Encode()
		r.Header.Del("Authorization")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		next.ServeHTTP(w, r)
	})
}

// outsideRouter has a router match the whole path, as if no other had seen the request.
func outsideRouter(router *chi.Mux) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		router.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), chi.RouteCtxKey, nil)))
	}
}

func (v *Viewer) spreadsheet(write func(*matchreport.Tally) []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		tally, err := v.source.Tally()
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "text/csv; charset=utf-8")
		_, _ = w.Write(write(tally)) // fails only if the visitor has gone
	}
}

// runPage is what the page of a run is given; see web/static/pages/run.js.
type runPage struct {
	Report     *matchreport.Report `json:"report"`
	Conclusion string              `json:"conclusion,omitempty"`
	Matches    []matchreport.Match `json:"matches"`
	// PlayerIDs holds the id that each bot has in replays.
	PlayerIDs []string `json:"playerIds"`
	// Bot is the index of the bot that the page is about, or nil for the whole run.
	Bot *int `json:"bot"`
}

// run returns the page of the run, or of one bot in it, or nil if there is no such bot.
func (v *Viewer) run(playerID string) (subject any, err error) {
	tally, err := v.source.Tally()
	if err != nil {
		return nil, err
	}
	page := runPage{Report: tally.Report(), Matches: append([]matchreport.Match{}, tally.Matches()...)}
	for index := range tally.Bots {
		page.PlayerIDs = append(page.PlayerIDs, v.source.PlayerID(index))
	}
	if len(page.Matches) > 0 {
		page.Conclusion = page.Report.Conclusion()
	}
	if playerID == "" {
		return page, nil
	}
	index := slices.Index(page.PlayerIDs, playerID)
	if index < 0 {
		return nil, nil
	}
	page.Bot = &index
	page.Matches = slices.DeleteFunc(page.Matches, func(m matchreport.Match) bool { return !slices.Contains(m.Bots, index) })
	return page, nil
}
