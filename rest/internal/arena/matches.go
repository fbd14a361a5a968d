package arena

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"

	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/compat/agentarena/vote"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	statusRunning  = "RUNNING"
	statusFinished = "FINISHED"
)

func statusOfMatch(m *rpsmatch.Match) string {
	if m.Result != nil {
		return statusFinished
	}
	return statusRunning
}

func scoreText(scores [2]int) string { return fmt.Sprintf("%d:%d", scores[0], scores[1]) }

// summary is a match in the list.
type summary struct {
	ID           string       `json:"id"`
	SeasonID     *string      `json:"seasonId"`
	AgentA       *string      `json:"agentA"`
	AgentB       *string      `json:"agentB"`
	Status       string       `json:"status"`
	ScoreA       int          `json:"scoreA"`
	ScoreB       int          `json:"scoreB"`
	CurrentRound int          `json:"currentRound"`
	MaxRounds    int          `json:"maxRounds"`
	WinnerID     *string      `json:"winnerId"`
	CreatedAt    wsproto.Time `json:"createdAt"`
}

func summaryOf(m *rpsmatch.Match) summary {
	s := summary{
		ID: m.ID, AgentA: httpx.OrNull(m.Players[0].ID), AgentB: httpx.OrNull(m.Players[1].ID), Status: statusOfMatch(m),
		ScoreA: m.Scores[0], ScoreB: m.Scores[1], CurrentRound: len(m.Rounds), MaxRounds: maxRoundsOf(m.Options), CreatedAt: m.CreatedAt,
	}
	if m.Result != nil {
		s.WinnerID = m.Result.WinnerID
	}
	return s
}

// summaryOfStored summarises a finished match without reading its events.
func summaryOfStored(stored history.Match) summary {
	m := rpsmatch.New(room.Header{ID: stored.RoomID, Options: stored.Options, CreatedAt: stored.CreatedAt}, room.Spectator)
	m.Result = &stored.Result
	copy(m.Scores[:], stored.Result.Scores)
	for seat, p := range stored.Players {
		m.Players[seat].ID = p.ID
	}
	s := summaryOf(m)
	s.SeasonID = httpx.OrNull(stored.SeasonID)
	s.CurrentRound = int(gjson.GetBytes(stored.Result.Extra, "roundsPlayed").Int())
	for _, rounds := range gjson.GetBytes(stored.Result.Extra, "games.#.extra.roundsPlayed").Array() {
		s.CurrentRound += int(rounds.Int())
	}
	return s
}

// listMatches lists the live matches and then the finished, each the newest first.
func (a *api) listMatches(c *call) error {
	limit, offset, err := c.page()
	if err != nil {
		return err
	}
	current, err := a.Seasons.Find(c.Context(), "")
	if err != nil {
		return err
	}
	matches, listed := []summary{}, make(map[string]bool)
	for feed := range a.Hub.List(c.Context(), liveMatches(limit, offset)) {
		match := summaryOf(rpsmatch.Read(feed, room.Spectator))
		match.SeasonID = httpx.OrNull(current.ID)
		matches = append(matches, match)
		listed[feed.Header().ID] = true
	}
	skippedLive := 0
	if offset > 0 {
		skippedLive, err = a.Hub.Count(c.Context(), liveMatches(offset, 0))
		if err != nil {
			return err
		}
	}
	finished, err := a.Archive.ArenaMatches(c.Context(), limit-len(matches), offset-skippedLive)
	if err != nil {
		return err
	}
	for _, match := range finished {
		if !listed[match.RoomID] { // it may have ended this moment
			matches = append(matches, summaryOfStored(match))
		}
	}
	return c.ok(object{"matches": matches})
}

func (a *api) getMatch(c *call) error {
	feed, err := a.feed(c)
	if err != nil {
		return err
	}
	detail, err := a.detail(c, feed, rpsmatch.Read(feed, room.Spectator), auditedRound)
	if err != nil {
		return err
	}
	return c.ok(detail)
}

func (a *api) cards(c *call, m *rpsmatch.Match) (cards [2]*agentarena.Card, err error) {
	for seat, p := range m.Players {
		cards[seat], err = a.Agents.Card(c.Context(), p)
		if err == nil && cards[seat] != nil {
			cards[seat].Description, err = a.Agents.Description(c.Context(), p.ID, c.agentID)
		}
		if err != nil {
			break
		}
	}
	return cards, err
}

// detail describes a match, with its resolved rounds in the given form.
func (a *api) detail(c *call, feed *room.Feed, m *rpsmatch.Match, describe func(*rpsmatch.Round) object) (object, error) {
	cards, err := a.cards(c, m)
	if err != nil {
		return nil, err
	}
	tally, err := a.Votes.VoteTally(c.Context(), m.ID)
	if err != nil {
		return nil, err
	}
	market, err := a.marketInDetail(c, feed)
	if err != nil {
		return nil, err
	}
	seasonID, err := a.Seasons.OfRoom(c.Context(), m.ID)
	if err != nil {
		return nil, err
	}
	rounds := []object{}
	for _, round := range m.Rounds {
		if round.Resolved {
			rounds = append(rounds, describe(&round))
		}
	}
	match := object{
		"id": m.ID, "status": statusOfMatch(m), "format": formatOf(m.Options), "maxRounds": maxRoundsOf(m.Options),
		"currentRound": len(m.Rounds), "currentPhase": m.Phase, "phaseDeadline": m.Deadline, "winnerId": summaryOf(m).WinnerID,
		"createdAt": m.CreatedAt, "startedAt": cmp.Or(m.StartedAt, m.CreatedAt), "finishedAt": m.FinishedAt, "seasonId": httpx.OrNull(seasonID),
	}
	match["readyDeadline"] = nil
	if m.Phase == rpsmatch.ReadyCheck {
		match["readyDeadline"] = m.Deadline
	}
	for seat, side := range vote.Sides {
		addSide(match, side, object{"agent": cards[seat], "score": m.Scores[seat], "wins": m.Wins[seat], "ready": m.Players[seat].Ready})
	}
	detail := object{"match": match, "rounds": rounds, "votes": tally, "market": market}
	if m.Result != nil {
		match["reason"], match["eloUpdatedAt"] = m.Result.Reason, m.FinishedAt
		for seat, side := range vote.Sides {
			addSide(match, side, object{"eloChange": agentarena.VerdictFor(*m.Result, seat).EloChange})
		}
		maps.Copy(detail, object{
			"eloChanges": eloChanges(m), "eloUpdatedAt": m.FinishedAt,
			"highlights": m.Highlights(), "shareUrl": a.BaseURL(c.Request) + "/s/" + url.PathEscape(m.ID),
		})
	}
	return detail, nil
}

func eloChanges(m *rpsmatch.Match) map[string]int {
	changes := make(map[string]int)
	for seat, p := range m.Players {
		if p.ID != "" {
			changes[p.ID] = agentarena.VerdictFor(*m.Result, seat).EloChange
		}
	}
	return changes
}

// addSide adds fields under names that end in a side, such as scoreA.
func addSide(to object, side string, fields object) {
	for name, value := range fields {
		to[name+side] = value
	}
}

// publicRound is a resolved round as viewers' streams have it, with no hash.
func publicRound(round *rpsmatch.Round) object {
	o := object{"round": round.Number, "winner": "DRAW", "resolvedAt": round.ResolvedAt}
	for seat, side := range vote.Sides {
		play := round.Plays[seat]
		addSide(o, side, object{"move": play.Move, "predictionBonus": play.PredictionHit, "points": play.Points, "score": round.Scores[seat]})
		if round.WonBy(seat) {
			o["winner"] = side
		}
	}
	return o
}

// auditedRound adds what it takes to check a resolved round.
func auditedRound(round *rpsmatch.Round) object {
	o := publicRound(round)
	o["commitDeadline"], o["revealDeadline"] = round.CommitDeadline, round.RevealDeadline
	for seat, side := range vote.Sides {
		play := round.Plays[seat]
		addSide(o, side, object{
			"commitHash": play.Hash, "salt": play.Salt, "committedAt": play.CommittedAt, "revealedAt": play.RevealedAt,
			"commitTimeout": play.CommitTimeout, "revealTimeout": play.RevealTimeout, "hashMismatch": play.Mismatch,
		})
	}
	return o
}

func resultFor(round *rpsmatch.Round, seat int) string {
	switch {
	case round.WonBy(seat):
		return "WIN"
	case round.WonBy(1 - seat):
		return "LOSS"
	default:
		return "DRAW"
	}
}
