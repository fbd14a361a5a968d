package mcp

import (
	"fmt"
	"strings"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/wsproto"
)

const (
	// newestLeagues is how many leagues are searched for open ones.
	newestLeagues = 100
	// leadersListed is how many rows of the final standings are told, beside the player's own.
	leadersListed = 10
)

type leagueArguments struct {
	LeagueID string `json:"leagueId"`
}

func (c *call) joinLeague(arguments leagueArguments) (answer, error) {
	id := strings.TrimSpace(arguments.LeagueID)
	if id == "" {
		return c.openLeagues()
	}
	entrant := league.Entrant{LeagueID: id, PlayerID: c.playerID(), Name: c.caller.Player.Name}
	if _, err := c.Leagues.Join(c.ctx, entrant, c.caller.Limited); err != nil {
		return answer{}, err
	}
	for {
		for _, feed := range c.Hub.RoomsOf(c.ctx, c.playerID()) {
			if league.Holds(id, feed.Header()) && feed.Status() != wsproto.StatusFinished {
				return c.attend(feed)
			}
		}
		current, err := c.Leagues.League(c.ctx, id)
		if err != nil {
			return answer{}, err
		}
		if current.Status == league.Finished {
			return c.finalStandings(id)
		}
		mayWait := c.pause()
		if !mayWait {
			return unmatched(current.GameID, fmt.Sprintf("You are in the league, which plays %s and is %s. You have no match yet.", current.GameID, current.Status),
				fmt.Sprintf("call join_league again with leagueId %q", id)), nil
		}
	}
}

func (c *call) openLeagues() (answer, error) {
	leagues, _, err := c.Leagues.List(c.ctx, history.Query{Limit: newestLeagues})
	if err != nil {
		return answer{}, err
	}
	var list strings.Builder
	for _, l := range leagues {
		if l.Status == league.Open {
			fmt.Fprintf(&list, "- leagueId %s, named %q: %s, with %d of at most %d players\n", l.ID, l.Name, l.GameID, l.PlayerCount, l.MaxPlayers)
		}
	}
	if list.Len() == 0 {
		return answer{text: "No league is open.\n\nNext: call start_match to play outside a league."}, nil
	}
	return answer{text: asData(list.String()) + "\n\nNext: call join_league with one of these as leagueId."}, nil
}

func (c *call) finalStandings(id string) (answer, error) {
	report, err := c.Leagues.Standings(c.ctx, id)
	if err != nil {
		return answer{}, err
	}
	var table strings.Builder
	for i, row := range report.Standings {
		switch {
		case row.PlayerID == c.playerID():
			fmt.Fprintf(&table, "%d. you: %v points\n", row.Rank, row.Points)
		case i < leadersListed:
			fmt.Fprintf(&table, "%d. %q: %v points\n", row.Rank, row.Name, row.Points)
		}
	}
	return answer{text: "The league has finished.\n\n" + asData(table.String()) + "\n\nNext: nothing; start_match begins another match."}, nil
}
