package mcp

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// requestLabel is the label of a room that a tool opens. It holds a digest of the request that
// made the room, by which a repeat finds it.
const requestLabel = "mcp request"

// challenge opens a room, unless the same request has made one that is unfinished.
func (c *call) challenge(gameID string, opponents []string, options json.RawMessage) (*room.Feed, error) {
	terms, err := c.Hub.Options(room.Spec{GameID: gameID, Options: options})
	if err != nil {
		return nil, err
	}
	players := append([]string{c.playerID()}, opponents...)
	for last := players[len(players)-1]; len(players) < terms.Seats && strings.HasPrefix(last, housebot.Prefix); {
		players = append(players, last)
	}
	request := digestOf("%q %q %q %s", c.playerID(), gameID, opponents, options)
	previous, err := c.latestMatch(gameID)
	if err != nil {
		return nil, err
	}
	for _, feed := range c.Hub.RoomsOf(c.ctx, c.playerID()) {
		if feed.Header().Labels[requestLabel] == request && feed.Status() != wsproto.StatusFinished {
			return feed, nil
		}
	}
	for {
		// Simultaneous calls derive the same id, so only one makes a room, whichever nodes they
		// reach. The date keeps an id from coming again after old matches have been deleted.
		id := digestOf("%s %s %s", request, previous, time.Now().UTC().Format(time.DateOnly))
		feed, err := c.Lobby.Challenge(c.ctx, lobby.Challenge{
			ID: id, By: c.caller.Player, GameID: gameID, Players: players, Options: options,
			Labels: map[string]string{requestLabel: request}, Limited: c.caller.Limited,
		})
		if wsproto.CodeOf(err) != wsproto.CodeRoomExists {
			return feed, err
		}
		feed, err = c.Hub.Feed(c.ctx, id)
		switch {
		case wsproto.CodeOf(err) == wsproto.CodeRoomNotFound:
			// The other call has yet to store the room, and may fail to.
			mayWait := c.pause()
			if !mayWait {
				return nil, wsproto.Errorf(wsproto.CodeRoomBusy, "another call is opening this match")
			}
		case err == nil && feed.Status() == wsproto.StatusFinished:
			previous = id
		default:
			return feed, err
		}
	}
}

// latestMatch returns the room of the player's latest finished match of a game, or "".
func (c *call) latestMatch(gameID string) (string, error) {
	matches, _, err := c.History.Matches(c.ctx, history.Query{PlayerID: c.playerID(), GameID: gameID, Limit: 1})
	if err != nil || len(matches) == 0 {
		return "", err
	}
	return matches[0].RoomID, nil
}

// digestOf returns 32 hex digits, which is also the form of a room's id.
func digestOf(format string, args ...any) string {
	sum := sha256.Sum256(fmt.Appendf(nil, format, args...))
	return hex.EncodeToString(sum[:16])
}
