package arena

import (
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/compat/agentarena/vote"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// A client that has missed more than maxCatchUp events, or comes back more than
	// catchUpWindow after the end, gets a snapshot in their place.
	maxCatchUp    = 50
	catchUpWindow = 5 * time.Minute
	// linger is how long a stream stays open after the end.
	linger = 5 * time.Second
)

// event is one event of a match's stream. Its seq is that of an event of the room.
type event struct {
	seq  int
	name string
	data any
}

// translate applies an event of the room, and returns what this API makes of it.
func translate(m *rpsmatch.Match, e wsproto.Event) []event {
	step, round := m.Apply(e), m.Current()
	one := func(name string, data any) []event { return []event{{e.Sequence, name, data}} }
	switch step {
	case rpsmatch.BettingOpened:
		return one("BETTING_OPEN", object{"deadline": m.Deadline})
	case rpsmatch.RoundStarted:
		start := one("ROUND_START", object{"round": round.Number, "commitDeadline": round.CommitDeadline})
		if round.Number == m.FirstRound { // the room's own announcement came just before, with no deadline
			return append([]event{{e.Sequence - 1, "MATCH_START", start[0].data}}, start...)
		}
		return start
	case rpsmatch.BothCommitted:
		return one("BOTH_COMMITTED", object{"round": round.Number, "revealDeadline": round.RevealDeadline})
	case rpsmatch.RoundResolved:
		return one("ROUND_RESULT", roundFor(round, m.Seat))
	case rpsmatch.ClockReset:
		// Repeating the phase's own event instead would make a bot send a second move.
		return one("CLOCK_RESET", object{"round": len(m.Rounds), "phase": m.Phase, "deadline": m.Deadline})
	case rpsmatch.MatchFinished:
		return one(agentarena.EventFinished, resultOf(m))
	default:
		return nil
	}
}

func roundFor(round *rpsmatch.Round, seat int) object {
	if seat == room.Spectator {
		return publicRound(round)
	}
	return object{
		"round": round.Number, "yourMove": round.Plays[seat].Move, "opponentMove": round.Plays[1-seat].Move,
		"result": resultFor(round, seat), "prediction": object{"yours": httpx.OrNull(round.Prediction), "hit": round.Plays[seat].PredictionHit},
		"score": agentarena.ScoreFor(round.Scores, seat), "nextRoundIn": round.NextRoundIn,
	}
}

func resultOf(m *rpsmatch.Match) any {
	if m.Seat == room.Spectator {
		return object{"winner": m.Result.WinnerID, "finalScoreA": m.Scores[0], "finalScoreB": m.Scores[1], "reason": m.Result.Reason}
	}
	return agentarena.VerdictFor(*m.Result, m.Seat)
}

func (a *api) streamMatch(c *call) error {
	feed, err := a.feed(c)
	if err != nil {
		return err
	}
	m := rpsmatch.New(feed.Header(), feed.SeatOf(c.agentID))
	var events []event
	stored, _ := feed.Events(m.Seat, 0) // 0 is never ahead
	for e := range stored {
		events = append(events, translate(m, e)...)
	}
	if lastID := strings.TrimSpace(c.Header.Get("Last-Event-ID")); lastID != "" {
		events, err = a.catchUp(c, feed, m, events, lastID)
		if err != nil {
			return err
		}
	}
	if m.Result != nil && len(events) == 0 {
		c.w.WriteHeader(http.StatusNoContent) // tells a browser to stop reconnecting
		return nil
	}
	stream, err := httpx.OpenStream(c.w, c.Request, a.Gate, c.caller)
	if err != nil {
		return err
	}
	defer stream.Close()
	follow(stream, feed, m, events)
	return nil
}

// follow sends events, and then the rest of the match.
func follow(stream *httpx.Stream, feed *room.Feed, m *rpsmatch.Match, events []event) {
	for {
		for _, e := range events {
			send(stream, m.ID+"-"+strconv.Itoa(e.seq), e.name, e.data)
		}
		stream.Flush()
		if m.Result != nil {
			break
		}
		news, err := feed.Next(stream.Context(), m.Seat, m.Sequence)
		if err != nil {
			if wsproto.CodeOf(err) == wsproto.CodeSequenceAhead {
				// The database has lost events that the client was sent. This id is no
				// event's, so a client that reconnects with it gets RESYNC.
				send(stream, m.ID+"-lost", "EVENTS_LOST", object{})
			}
			return
		}
		events = nil
		for _, e := range news {
			events = append(events, translate(m, e)...)
		}
	}
	select {
	case <-time.After(time.Until(m.FinishedAt.Add(linger))):
	case <-stream.Context().Done():
	}
}

// catchUp returns what a client that last saw that id needs of the events so far.
func (a *api) catchUp(c *call, feed *room.Feed, m *rpsmatch.Match, events []event, lastID string) ([]event, error) {
	digits, ours := strings.CutPrefix(lastID, m.ID+"-")
	seen, err := strconv.ParseUint(digits, 10, 31)
	if ours && err == nil && int(seen) <= m.Sequence {
		missed := slices.DeleteFunc(slices.Clone(events), func(e event) bool { return e.seq <= int(seen) })
		expired := m.Result != nil && time.Since(m.FinishedAt.Time) > catchUpWindow
		if len(missed) == 0 || len(missed) <= maxCatchUp && !expired {
			return missed, nil
		}
	}
	snapshot, err := a.detail(c, feed, m, func(round *rpsmatch.Round) object {
		described := publicRound(round)
		maps.Copy(described, roundFor(round, m.Seat))
		return described
	})
	if err != nil {
		return nil, err
	}
	if m.Seat != room.Spectator {
		number := len(m.Rounds)
		snapshot["you"] = object{
			"side": vote.Sides[m.Seat], "committed": m.Acted(number, rpsmatch.Commit), "revealed": m.Acted(number, rpsmatch.Reveal),
		}
	}
	if m.Result == nil {
		return []event{{m.Sequence, "RESYNC", snapshot}}, nil
	}
	// A bot that does not know RESYNC still learns of the end.
	return []event{{m.Sequence - 1, "RESYNC", snapshot}, events[len(events)-1]}, nil
}
