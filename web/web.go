// Package web is the spectator site. The server sends each page's layout, and the
// page's script fills it from the same public routes that any client may use.
//
// Only package parlor can build its arguments. To serve the site from a program of
// your own, use [github.com/parlor/parlor.New].
package web

import (
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/lib/staticfile"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/compress"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/wsproto"
)

type site struct {
	*service.Set
	templates templates
	// apiNotFound answers a program that asks for a path that no route has.
	apiNotFound http.HandlerFunc
	// showsRun is set by [MountRun].
	showsRun bool
	// embedded is set while serving a page that other sites may frame.
	embedded  bool
	rules     *gameCache[template.HTML]
	examples  *gameCache[*example]
	renderers *gameCache[*staticfile.File]
}

// Mount adds the site's pages and static files to r, and must be called before r
// serves. It also replaces r's NotFound handler: a browser's GET then gets an error
// page, and other requests and API paths still go to the handler that was there.
// The static files are embedded in the binary and held in memory.
func Mount(r *chi.Mux, services *service.Set) error {
	s, err := mountBasics(r, site{Set: services, rules: new(gameCache[template.HTML]), examples: new(gameCache[*example])})
	if err != nil {
		return err
	}
	r.Get("/", s.fixed(page{Name: "home"}))
	r.Get("/lobby", s.fixed(page{Name: "lobby", Title: "Lobby", Section: "lobby"}))
	r.Get("/tv", s.fixed(page{Name: "tv", Title: "TV", Section: "tv"}))
	r.Get("/players", s.fixed(page{Name: "players", Title: "Players", Section: "players"}))
	r.Get("/schedule", s.fixed(page{Name: "schedule", Title: "Schedule", Section: "schedule"}))
	r.Get("/leagues", s.fixed(page{Name: "leagues", Title: "Leagues", Section: "leagues"}))
	r.Get("/agents", s.fixed(page{Name: "agents", Title: "Connect a bot", Section: "agents"}))
	r.Get("/test", s.fixed(page{Name: "test", Title: "Reversi checklist", Section: "agents"}))
	r.Get("/play", s.fixed(page{Name: "play", Title: "Take a seat", Section: "play"}))
	rankings := s.fixed(page{Name: "rankings", Title: "Rankings", Section: "rankings"})
	r.Get("/rankings", rankings)
	r.Get("/ranking", rankings)
	r.Get("/bettors", s.fixed(page{Name: "bettors", Title: "Bettors", Section: "rankings"}))

	r.Get("/live/{id}", s.byID(s.match("live", "lobby")))
	r.Get("/play/{id}", s.byID(s.match("seat", "play")))
	r.Get("/join/{id}", s.byID(s.match("join", "play")))
	r.Get("/embed/{id}", s.serveEmbed)
	r.Get("/matches", s.byID(s.matches))
	r.Get("/games/{id}", s.byID(s.game))
	r.Get("/players/{id}", s.byID(s.player))
	r.Get("/leagues/{id}", s.byID(s.league))
	s.mountEmail(r)
	r.Get(previewPath, s.servePreview)
	return nil
}

// mountBasics adds what a server and a run's viewer share: files, replays and the page
// for a wrong address. It returns the site, ready for more pages.
func mountBasics(r *chi.Mux, s site) (site, error) {
	files, err := loadStatic()
	if err != nil {
		return s, fmt.Errorf("loading the site's files: %w", err)
	}
	s.apiNotFound, s.renderers = r.NotFoundHandler(), new(gameCache[*staticfile.File])
	s.templates, err = loadTemplates()
	if err != nil {
		return s, fmt.Errorf("loading the site's templates: %w", err)
	}
	for path, file := range files {
		r.Get("/"+path, file.ServeHTTP)
	}
	r.Get("/favicon.ico", files["static/mark.svg"].ServeHTTP)
	r.Get(sandboxPath, s.serveSandbox)
	r.Get("/games/{id}/renderer.js", s.serveRenderer)
	r.Get("/matches/{id}", s.byID(s.replay))
	r.Get("/s/{id}", s.byID(s.replay))
	r.NotFound(s.notFound)
	return s, nil
}

// fixed serves a page that is the same for every request. The request counts towards the
// rate limit, but beyond it the page is still sent, uncompressed.
func (s site) fixed(p page) http.HandlerFunc {
	plain := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { s.render(w, r, http.StatusOK, p) })
	compressed := compress.Public(s.Gate)(plain)
	return func(w http.ResponseWriter, r *http.Request) {
		if err := s.Gate.CountRequest(s.Gate.Anonymous(r)); err != nil {
			plain.ServeHTTP(w, r)
			return
		}
		compressed.ServeHTTP(w, r)
	}
}

// lookup returns the page about whatever has that id.
type lookup func(r *http.Request, id string) (page, error)

// byID serves the page for the id in the path, which must be public. Finding it may read the database,
// so the request counts towards the rate limit.
func (s site) byID(find lookup) http.HandlerFunc {
	serve := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		id := chi.URLParam(r, "id")
		// chi returns the parameter still escaped if the request has a RawPath, and
		// unescaped otherwise.
		if unescaped, err := url.PathUnescape(id); err == nil && r.URL.RawPath != "" {
			id = unescaped
		}
		var p page
		err := s.Gate.CountRequest(s.Gate.Anonymous(r))
		if err == nil {
			p, err = find(r, id)
		}
		if err != nil {
			s.refuse(w, r, s.HTTPRefusal(r, err), id)
			return
		}
		s.render(w, r, http.StatusOK, p)
	})
	return compress.Public(s.Gate)(serve).ServeHTTP
}

func (s site) match(name, section string) lookup {
	return func(r *http.Request, id string) (page, error) {
		feed, err := s.Hub.Feed(r.Context(), id)
		if err != nil {
			return page{}, err
		}
		room := feed.State()
		title := room.GameID
		if game, err := s.Hub.Game(room.GameID); err == nil {
			title = game.Info().Name
		}
		preview := matchPreview(room, title)
		if len(room.Players) == 2 {
			title = displayName(room.Players[0]) + " v " + displayName(room.Players[1]) + " · " + title
		}
		return page{Name: name, Title: title, Section: section, Subject: room, Preview: preview}, nil
	}
}

// replay returns the replay page of a finished match, and the live page of any
// other, so that a link to a match works from its start.
func (s site) replay(r *http.Request, id string) (page, error) {
	p, err := s.match("live", "lobby")(r, id)
	if room, ok := p.Subject.(wsproto.RoomState); ok && room.Status == wsproto.StatusFinished {
		p.Name = "replay"
	}
	return p, err
}

// aboutPlayer is the subject of a player's page.
type aboutPlayer struct {
	ID    string `json:"id"`
	Name  string `json:"name"`
	House bool   `json:"house"`
}

func (s site) player(r *http.Request, id string) (page, error) {
	found, err := s.findPlayer(r, id)
	name := displayName(wsproto.Player{Name: found.Name, House: found.House})
	preview := namedPreview("player", found.ID, name, "Ratings, records and replays")
	return page{Name: "player", Title: name, Section: "players", Subject: found, Preview: preview}, err
}

// findPlayer returns the house bot or the player with that id or name.
func (s site) findPlayer(r *http.Request, reference string) (aboutPlayer, error) {
	if s.isHouseBot(reference) {
		return aboutPlayer{ID: reference, Name: reference, House: true}, nil
	}
	found, err := s.Players.Find(r.Context(), reference)
	return aboutPlayer{ID: found.ID, Name: found.Name}, err
}

func (s site) isHouseBot(id string) bool {
	if !strings.HasPrefix(id, housebot.Prefix) {
		return false
	}
	for _, game := range s.Hub.Games() {
		if _, err := s.House.Seat(id, game.Info()); err == nil {
			return true
		}
	}
	return false
}

func (s site) league(r *http.Request, id string) (page, error) {
	found, err := s.Leagues.League(r.Context(), id)
	preview := namedPreview("league", id, found.Name, "Standings, fixtures and results")
	return page{Name: "league", Title: found.Name, Section: "leagues", Subject: found, Preview: preview}, err
}

func (s site) notFound(w http.ResponseWriter, r *http.Request) {
	first, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	forProgram := first == "api" || first == "ws" || first == "mcp"
	if forProgram || r.Method != http.MethodGet && r.Method != http.MethodHead {
		s.apiNotFound(w, r)
		return
	}
	s.refuse(w, r, &wsproto.Error{Code: wsproto.CodeNotFound}, r.URL.Path)
}
