package mcp

import (
	"fmt"
	"strings"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

// recentResults is how many finished matches my_matches lists.
const recentResults = 5

func (c *call) myMatches(struct{}) (answer, error) {
	var list strings.Builder
	for _, feed := range c.Hub.RoomsOf(c.ctx, c.playerID()) {
		now, seat := feed.State(), feed.SeatOf(c.playerID())
		var others []string
		for _, player := range now.Players {
			if player.Seat != seat {
				others = append(others, player.Name)
			}
		}
		fmt.Fprintf(&list, "- Room %s, %s against %q: %s\n", now.RoomID, now.GameID, others, standingOf(now, seat))
	}
	if list.Len() == 0 {
		list.WriteString("You have no unfinished match and no invitation.\n")
	}
	finished, _, err := c.History.Matches(c.ctx, history.Query{PlayerID: c.playerID(), Limit: recentResults})
	if err != nil {
		return answer{}, err
	}
	for _, match := range finished {
		for _, player := range match.Players {
			if player.ID == c.playerID() {
				fmt.Fprintf(&list, "- Room %s, %s: finished, %s (%s)\n", match.RoomID, match.GameID, player.Outcome, match.Result.Reason)
			}
		}
	}
	return answer{text: fmt.Sprintf("You play as %q.\n\n%s\n\nNext: call accept or resign for an invitation, wait_for_turn for an unfinished match, or start_match.",
		c.caller.Player.Name, asData(list.String()))}, nil
}

func standingOf(now wsproto.RoomState, seat int) string {
	switch {
	case now.Status == wsproto.StatusWaiting && seat < len(now.Players) && !now.Players[seat].Accepted:
		return "you are invited"
	case now.Status == wsproto.StatusWaiting:
		return "not started"
	case now.OnTurn(seat):
		return "your turn"
	default:
		return string(now.Status)
	}
}
