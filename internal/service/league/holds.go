package league

import (
	"strings"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Holds reports whether a room is one of a league's matches.
func Holds(leagueID string, header room.Header) bool {
	return header.Source == wsproto.SourceLeague && strings.HasPrefix(header.Tag, "league/"+leagueID+"/")
}
