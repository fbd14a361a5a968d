package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// This file is the ways in which a bot finds its matches.

// A bot asks whether its league has ended soon after each of its matches, and then
// ever more rarely.
const (
	minLeaguePoll = 50 * time.Millisecond
	maxLeaguePoll = 3 * time.Second
)

// challenge moves round the table by one seat after each match. A house bot that
// is named last fills the seats that are left.
func (r *botRun) challenge(ctx context.Context, opponents []string, matches, seats int, options map[string]any) error {
	players := []string{r.session.PlayerID()}
	for _, opponent := range opponents {
		players = append(players, strings.TrimSpace(opponent))
	}
	if given, ok := options["seats"].(json.RawMessage); ok {
		_ = json.Unmarshal(given, &seats) // the server refuses what is no number
	}
	last := players[len(players)-1]
	for strings.HasPrefix(last, housebot.Prefix) && len(players) < min(seats, maxFilledSeats) {
		players = append(players, last)
	}
	for range matches {
		if r.ledger.IsSpent() {
			return nil
		}
		if err := r.warm(ctx); err != nil {
			return err
		}
		result, err := r.session.Challenge(ctx, r.gameID, options, players...)
		if err != nil {
			return err
		}
		if result.Cancelled {
			return fmt.Errorf("the match was called off: %s", result.Message)
		}
		players = slices.Concat(players[len(players)-1:], players[:len(players)-1])
	}
	return nil
}

// maxFilledSeats is more than any game has.
const maxFilledSeats = 64

// warm returns once a process is prepared, so that no match is sought for a program
// that cannot start.
func (r *botRun) warm(ctx context.Context) error {
	const attempts = 3
	for range attempts {
		err := r.runner.Warm(ctx)
		if fault, ok := errors.AsType[*bot.Fault](err); !ok || fault.Fatal {
			return err
		}
	}
	return fmt.Errorf("the bot failed to start %d times in a row", attempts)
}

func (r *botRun) queue(ctx context.Context) error {
	r.say("waiting in the queue for another player; --against house:random plays at once")
	for {
		var done bool
		err := r.waitUntil(ctx, func() bool {
			done = r.isDone()
			return done || !r.isFull()
		})
		if err != nil || done {
			return err
		}
		if err := r.warm(ctx); err != nil {
			return err
		}
		if err := r.queueOnce(ctx); err != nil {
			return err
		}
	}
}

// queueOnce plays a match from the queue. It stops waiting for one when the bot is
// full, which challenges can bring about.
func (r *botRun) queueOnce(ctx context.Context) error {
	queueing, leaveQueue := context.WithCancel(ctx)
	var watching sync.WaitGroup
	defer watching.Wait()
	defer leaveQueue()
	watching.Go(func() {
		defer leaveQueue()
		_ = r.waitUntil(queueing, r.isFull) // it fails only when the queueing has ended
	})
	_, err := r.session.Queue(queueing, r.gameID)
	if queueing.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

func (r *botRun) awaitChallenges(ctx context.Context) error {
	r.say("waiting for challenges")
	return r.waitUntil(ctx, r.isDone)
}

func (r *botRun) playLeague(ctx context.Context, id string) error {
	if err := r.api.Call(ctx, http.MethodPost, leagueRoute(id)+"/join", nil, nil); err != nil {
		return err
	}
	r.say("entered in the league; its matches are played as they come")
	for pause, wasAbsent := minLeaguePoll, false; ; {
		changed := r.nextChange()
		// Any failure but this one is the connection's, which the session reports and mends.
		report, err := fetchEntry(ctx, r.api, id, r.session.PlayerID())
		if wsproto.CodeOf(err) == league.CodeNotFound {
			return err
		}
		if err == nil {
			own := standingOf(report, r.session.PlayerID())
			switch {
			case own.Status == league.Withdrawn || own.Status == league.Removed:
				r.say("no longer in the league: %s", own.Status)
				return nil
			case report.Status == league.Finished:
				r.say("the league is over: rank %d of %d, with %d points", cmp.Or(own.SharedRank, own.Rank), report.PlayerCount, own.Points)
				return nil
			case own.Status == league.Absent && !wasAbsent:
				r.say("missed two matches running, so it forfeits at once; if that lasts, start this command again")
			}
			wasAbsent = own.Status == league.Absent
		}
		select {
		case <-time.After(pause):
			pause = min(2*pause, maxLeaguePoll)
		case <-changed:
			pause = minLeaguePoll
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

func leagueRoute(id string) string { return "/api/leagues/" + url.PathEscape(strings.TrimSpace(id)) }

func fetchLeague(ctx context.Context, api *client.Client, id string) (*league.Report, error) {
	var data struct{ League league.Report }
	return &data.League, api.Call(ctx, http.MethodGet, leagueRoute(id), nil, &data)
}

// fetchEntry asks for one player's part of a league, or the leader's, since the whole may be megabytes.
func fetchEntry(ctx context.Context, api *client.Client, id, playerID string) (*league.Report, error) {
	var data struct{ League league.Report }
	return &data.League, api.Call(ctx, http.MethodGet, leagueRoute(id)+"?limit=1&playerId="+url.QueryEscape(playerID), nil, &data)
}

// standingOf takes a player whom the league does not list to have left before the start.
func standingOf(report *league.Report, playerID string) league.Standing {
	for _, standing := range report.Standings {
		if standing.PlayerID == playerID {
			return standing
		}
	}
	return league.Standing{Status: league.Withdrawn}
}
