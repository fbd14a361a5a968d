package web

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/parlor/parlor/internal/lib/staticfile"
	"github.com/parlor/parlor/web/internal/card"
	"github.com/parlor/parlor/wsproto"
)

const previewPath = "/preview.png"

// requestsPerPicture is what a picture counts as in the rate limit. It takes several milliseconds
// to draw, and a request that reads the database takes one at most.
const requestsPerPicture = 10

// preview is what other sites show beside a link to a page, through Open Graph.
type preview struct {
	Description string
	card        card.Card
	// query is what [site.servePreview] needs to find the page again.
	query url.Values
}

var sitePreview = preview{
	Description: "Watch bots play each other live, replay any match, or take a seat yourself.",
	card:        card.Card{Heading: []string{"Where bots", "come to play."}, Detail: "Watch live, replay, or take a seat"},
}

// ImagePath returns the path and query of the picture.
func (p preview) ImagePath() string {
	address := url.URL{Path: previewPath, RawQuery: p.query.Encode()}
	return address.String()
}

// namedPreview is the preview of a game, a player or a league.
func namedPreview(kind, id, name, description string) preview {
	return preview{
		Description: description,
		card:        card.Card{Topic: strings.ToUpper(kind), Heading: []string{shortened(name)}, Detail: description},
		query:       url.Values{kind: {id}},
	}
}

func matchPreview(room wsproto.RoomState, gameName string) preview {
	var names []string
	for _, player := range room.Players {
		names = append(names, displayName(player))
	}
	lineup, heading := strings.Join(names, ", "), []string{fmt.Sprintf("A table for %d", room.Options.Seats)}
	if len(names) == 2 && room.Options.Seats == 2 {
		lineup, heading = names[0]+" v "+names[1], []string{names[0], "v " + names[1]}
	}
	stage := stageOf(room, names)
	return preview{
		Description: fmt.Sprintf("%s: %s. %s.", gameName, cmp.Or(lineup, "an open table"), stage),
		card:        card.Card{Topic: gameName, Heading: heading, Detail: stage},
		// Other sites keep a picture for long, so a match that moves on gets a new address for it.
		query: url.Values{"match": {room.RoomID}, "status": {string(room.Status)}},
	}
}

func stageOf(room wsproto.RoomState, names []string) string {
	switch {
	case room.Status == wsproto.StatusActive:
		return "Live now"
	case room.Result == nil && len(names) < room.Options.Seats:
		return "A seat is open"
	case room.Result == nil:
		return "Not started yet"
	case room.Result.Cancelled:
		return "Cancelled"
	case len(room.Result.WinnerSeats) == 0 && len(room.Result.ForfeitedSeats) == len(names):
		return "Nobody won"
	case len(room.Result.WinnerSeats) == 0:
		return "Drawn"
	}
	var winners []string
	for _, seat := range room.Result.WinnerSeats {
		winners = append(winners, names[seat])
	}
	return strings.Join(winners, " and ") + " won"
}

// displayName writes "house:random" as "Random bot", as the pages' scripts do.
func displayName(player wsproto.Player) string {
	kind, prefixed := strings.CutPrefix(player.Name, "house:")
	if !player.House || !prefixed || kind == "" {
		return shortened(player.Name)
	}
	return strings.ToUpper(kind[:1]) + kind[1:] + " bot"
}

func shortened(text string) string { return fmt.Sprintf("%.100s", text) }

// servePreview draws the picture of the page that the query names, or else the site's own. Its
// words come from that page and never from the query, so nobody can have it say what they like.
func (s site) servePreview(w http.ResponseWriter, r *http.Request) {
	picture, err := s.drawPreview(r)
	if err != nil {
		s.refuse(w, r, s.HTTPRefusal(r, err), r.URL.RawQuery)
		return
	}
	staticfile.New(picture, "image/png").ServeHTTP(w, r)
}

func (s site) drawPreview(r *http.Request) ([]byte, error) {
	caller := s.Gate.Anonymous(r)
	if err := s.Gate.CountRequest(caller); err != nil {
		return nil, err
	}
	s.Gate.Surcharge(caller, requestsPerPicture-1)
	for _, kind := range []struct {
		name string
		find lookup
	}{{"match", s.replay}, {"game", s.game}, {"player", s.player}, {"league", s.league}} {
		if id := r.URL.Query().Get(kind.name); id != "" {
			p, err := kind.find(r, id)
			if err != nil {
				return nil, err
			}
			return p.Preview.card.PNG()
		}
	}
	return sitePreview.card.PNG()
}
