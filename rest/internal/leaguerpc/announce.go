package leaguerpc

import (
	"context"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/wsproto"
)

var _ league.Announcer = (*Referee)(nil)

// RoundStarting implements [league.Announcer].
func (r *Referee) RoundStarting(report *league.Report, round league.Round) {
	byURL := make(map[string]message)
	for _, entrant := range report.Entrants {
		if !entrant.IsCalled() {
			continue
		}
		url := entrant.Contact.LeagueURL
		if _, made := byURL[url]; !made {
			v := viewOf(report, url)
			matches := make([]object, len(round.Matches))
			for i, match := range round.Matches {
				matches[i] = v.pairing(match)
			}
			byURL[url] = aboutRound(roundAnnouncement, report, round, object{"matches": encoded(matches), "byes": v.aliasesOf(round.Byes)})
		}
		r.mail.send(entrant, byURL[url])
	}
	r.announceWalkovers(report, round)
}

// announceWalkovers gives the result of each match that has no room, and so no referee to follow it.
func (r *Referee) announceWalkovers(report *league.Report, round league.Round) {
	entrants := make(map[string]league.Entrant, len(report.Entrants))
	for _, entrant := range report.Entrants {
		entrants[entrant.PlayerID] = entrant
	}
	for _, match := range round.Matches {
		if !match.Walkover {
			continue
		}
		result := wsproto.MatchResult{Reason: *match.Reason}
		aliases := make([]string, len(match.Players))
		for seat, id := range match.Players {
			aliases[seat] = entrants[id].Alias()
			if match.Outcomes[seat] == history.Win {
				result.WinnerSeats = append(result.WinnerSeats, seat)
			} else {
				result.ForfeitedSeats = append(result.ForfeitedSeats, seat)
			}
		}
		fixture := league.Fixture{LeagueID: report.ID, MatchID: match.ID, Round: round.Number}
		over := aboutMatch(gameOver, fixture, report.GameID, gameOverFields(result, match.Players, aliases))
		for _, id := range match.Players {
			r.mail.send(entrants[id], over)
		}
	}
}

// MatchStarting implements [league.Announcer].
func (r *Referee) MatchStarting(ctx context.Context, players []league.Entrant) {
	var waiting sync.WaitGroup
	for _, player := range players {
		if player.IsCalled() {
			waiting.Go(func() {
				r.awaitGameOver(player)
				r.mail.clearForMatch(ctx, player)
			})
		}
	}
	waiting.Wait()
}

// RoundFinished implements [league.Announcer].
func (r *Referee) RoundFinished(report *league.Report, round league.Round) {
	summary := map[string]int{"total_matches": len(round.Matches), "wins": 0, "draws": 0, "technical_losses": 0}
	for _, match := range round.Matches {
		switch {
		case match.Cancelled:
		case match.Technical():
			summary["technical_losses"]++
		case match.WinnerID != nil:
			summary["wins"]++
		default:
			summary["draws"]++
		}
	}
	var next *int
	if round.Number < report.RoundCount {
		next = new(round.Number + 1)
	}
	standings := aboutRound(standingsUpdate, report, round, object{"standings": encoded(viewOf(report, "").standings())})
	completed := aboutRound(roundCompleted, report, round, object{
		"matches_completed": len(round.Matches), "matches_played": len(round.Matches), "next_round_id": next, "summary": summary,
	})
	for _, entrant := range report.Entrants {
		r.awaitGameOver(entrant)
		r.mail.send(entrant, standings)
		r.mail.send(entrant, completed)
	}
}

// LeagueFinished implements [league.Announcer].
func (r *Referee) LeagueFinished(ctx context.Context, report *league.Report) {
	champion := report.Standings[0]
	completed := message{leagueCompleted, "conv-" + report.ID, object{
		"league_id": report.ID, "total_rounds": len(report.Rounds), "total_matches": report.MatchCount(),
		"champion":        object{"player_id": champion.Alias, "display_name": champion.Name, "points": champion.Points},
		"final_standings": encoded(viewOf(report, "").standings()),
	}}
	for _, entrant := range report.Entrants {
		r.awaitGameOver(entrant)
		r.mail.send(entrant, completed)
	}
	for _, entrant := range report.Entrants {
		r.mail.flush(ctx, entrant)
	}
}

func aboutRound(k kind, report *league.Report, round league.Round, fields object) message {
	fields["league_id"], fields["round_id"] = report.ID, round.Number
	return message{k, fmt.Sprintf("conv-%s-R%d", report.ID, round.Number), fields}
}

// encoded encodes a list once, for a message that goes to every player.
func encoded(rows []object) json.RawMessage {
	data, _ := json.Marshal(rows) // strings and numbers always encode
	return data
}
