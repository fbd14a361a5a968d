package web

import (
	"net/http"
	"strings"

	"github.com/parlor/parlor/internal/service/housebot"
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
		found, err := s.findPlayer(r, s.referenceTo(name))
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

// referenceTo returns the id of the house bot that pages show under a name, such as "Strong bot",
// and any other name as it is. No registered name has a space.
func (s site) referenceTo(name string) string {
	kind, isBot := strings.CutSuffix(strings.ToLower(name), " bot")
	if isBot && s.isHouseBot(housebot.Prefix+kind) {
		return housebot.Prefix + kind
	}
	return name
}
