package web

import (
	"net/http"
	"strings"

	"github.com/parlor/parlor/wsproto"
)

// matchSearch is the subject of /matches. People type names, and the API takes ids.
type matchSearch struct {
	PlayerID   string `json:"playerId"`
	OpponentID string `json:"opponentId"`
	// Unknown is a name that nobody has.
	Unknown string `json:"unknown"`
}

func (s site) matches(r *http.Request, _ string) (page, error) {
	var search matchSearch
	for _, field := range []struct {
		name string
		id   *string
	}{{"opponent", &search.OpponentID}, {"player", &search.PlayerID}} {
		name := strings.TrimSpace(r.URL.Query().Get(field.name))
		if name == "" {
			continue
		}
		found, err := s.findPlayer(r, name)
		switch {
		case wsproto.CodeOf(err) == wsproto.CodePlayerNotFound:
			search.Unknown = shortened(name)
		case err != nil:
			return page{}, err
		}
		*field.id = found.ID
	}
	return page{Name: "matches", Title: "Matches", Section: "matches", Subject: search}, nil
}
