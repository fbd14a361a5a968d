package parlor

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/rest"
)

// LeagueConfig holds the settings of leagues.
type LeagueConfig struct {
	League            string `placeholder:"GAME:PLAYERS" help:"Open a league on /mcp, such as even_odd:4, which starts when full. A restart resumes it."`
	MaxLeaguesPerHour int    `default:"10" help:"Leagues that one player may create in an hour, when limits apply."`
}

func (s *Server) addLeagues(context.Context) (err error) {
	if s.config.MaxLeaguesPerHour < 0 {
		return fmt.Errorf("a limit must be positive, and --max-leagues-per-hour is %d", s.config.MaxLeaguesPerHour)
	}
	set := &s.services
	set.Leagues = league.NewService(s.store, set.Hub, set.Logger, s.config.MaxLeaguesPerHour)
	if s.compat.DefaultLeague, err = s.openDefaultLeague(); err != nil {
		return fmt.Errorf("--league: %w", err)
	}
	referee := rest.NewReferee(set)
	s.onClose(waitFor("calls to league players", referee.Close))
	s.onOneNode("the leagues", func(ctx context.Context) { set.Leagues.Run(ctx, referee) })
	s.catchUp("looking for leagues", func(context.Context) { set.Leagues.Wake() })
	return nil
}

// openDefaultLeague returns the id of the league that --league asks for, if any.
func (s *Server) openDefaultLeague() (string, error) {
	setting := strings.TrimSpace(s.config.League)
	if setting == "" {
		return "", nil
	}
	gameID, count, _ := strings.Cut(setting, ":")
	players, err := strconv.Atoi(strings.TrimSpace(count))
	if err != nil || players < 2 || players > league.MaxPlayers {
		return "", fmt.Errorf("give a game and from 2 to %d players, such as even_odd:4, not %q", league.MaxPlayers, setting)
	}
	gameID = strings.TrimSpace(gameID)
	opened, err := s.services.Leagues.Create(league.Spec{GameID: gameID, MaxPlayers: &players, Preset: fmt.Sprint(gameID, ":", players)})
	if err != nil {
		return "", err
	}
	s.config.Logger.Info("the league is on /mcp", "league", opened.ID, "status", opened.Status, "players", opened.PlayerCount, "of", players)
	return opened.ID, nil
}
