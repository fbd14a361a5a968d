package arena

import (
	"strconv"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Each answer in this file is derived from the room's events, not from the reply to the
// command. So a repeated request gets the same answer as the first, however much has
// happened since, and no answers need to be stored.

// feed returns the match that the path names.
func (a *api) feed(c *call) (*room.Feed, error) {
	id := httpx.PathParam(c.Request, "id")
	feed, err := a.Hub.Feed(c.Context(), id)
	if id == "" || wsproto.CodeOf(err) == wsproto.CodeRoomNotFound || err == nil && !agentarena.IsMatch(feed.Header()) {
		return nil, wsproto.Errorf(wsproto.CodeNotFound, "there is no match %.64q", id)
	}
	return feed, err
}

// move is the body of ready, commit and reveal.
type move struct {
	AgentID    string  `json:"agentId"`
	Hash       string  `json:"hash"`
	Prediction *string `json:"prediction"`
	Move       string  `json:"move"`
	Salt       string  `json:"salt"`
}

// readMove returns a player's match and what they sent to it.
func (a *api) readMove(c *call) (feed *room.Feed, body move, err error) {
	feed, err = a.feed(c)
	if err != nil {
		return nil, body, err
	}
	if feed.SeatOf(c.agentID) == room.Spectator {
		return nil, body, wsproto.Errorf(codeNotYourMatch, "you do not play in this match")
	}
	err = c.read(&body)
	if err == nil && body.AgentID != "" && body.AgentID != c.agentID {
		err = wsproto.Errorf(codeNotYourMatch, "agentId is %.64q, but the key is that of %s", body.AgentID, c.agentID)
	}
	return feed, body, err
}

func (c *call) view(feed *room.Feed) *rpsmatch.Match {
	return rpsmatch.Read(feed, feed.SeatOf(c.agentID))
}

// reread is for a command whose effect the feed does not show. In a cluster that may only
// mean that this node could not read the command's events, which is no reason to refuse it.
func (a *api) reread(c *call) (*rpsmatch.Match, error) {
	feed, err := a.feed(c)
	if err != nil {
		return nil, service.AfterChange(err)
	}
	return c.view(feed), nil
}

func (a *api) ready(c *call) error {
	feed, _, err := a.readMove(c)
	if err != nil {
		return err
	}
	if err := a.Agents.Ready(c.Context(), c.agentID, feed, c.caller.Limited); err != nil && wsproto.CodeOf(err) != wsproto.CodeMatchFinished {
		return err
	}
	m := c.view(feed)
	if !m.Players[m.Seat].Ready {
		m, err = a.reread(c)
	}
	switch {
	case err != nil:
		return err
	case !m.Players[m.Seat].Ready:
		return wsproto.Errorf(codeNotInReadyCheck, "the ready check is over")
	case m.Starter == m.Seat && m.FirstRound > 0:
		return c.ok(object{"status": "STARTING", "firstRound": m.FirstRound, "commitDeadline": m.Round(m.FirstRound).CommitDeadline})
	default:
		return c.ok(object{"status": "READY", "waitingFor": "opponent"})
	}
}

func (a *api) commit(c *call) error {
	feed, body, err := a.readMove(c)
	if err != nil {
		return err
	}
	if body.Hash == "" {
		return decode.BadField("hash", "is required")
	}
	if _, err := a.act(c, feed, rpsmatch.Commit, rpsmatch.Action{Type: "commit", Hash: body.Hash, Prediction: body.Prediction}); err != nil {
		return err
	}
	return c.ok(object{"status": "COMMITTED", "waitingFor": "opponent"})
}

func (a *api) reveal(c *call) error {
	feed, body, err := a.readMove(c)
	switch {
	case err != nil:
		return err
	case body.Move == "":
		return decode.BadField("move", "is required")
	case body.Salt == "":
		return decode.BadField("salt", "is required")
	}
	play, err := a.act(c, feed, rpsmatch.Reveal, rpsmatch.Action{Type: "reveal", Move: body.Move, Salt: body.Salt})
	if err != nil {
		return err
	}
	if play.Mismatch {
		return wsproto.Errorf(codeHashMismatch, "the SHA-256 of MOVE:SALT is not the hash that you committed, which loses the round")
	}
	return c.ok(object{"status": "REVEALED", "waitingFor": "opponent"})
}

// act sends the caller's action for a phase of the round that the path names, unless
// they have acted in that phase already. It returns their play in that round.
func (a *api) act(c *call, feed *room.Feed, phase rpsmatch.Phase, action rpsmatch.Action) (rpsmatch.Play, error) {
	text := httpx.PathParam(c.Request, "round")
	number, err := strconv.Atoi(text)
	if err != nil {
		return rpsmatch.Play{}, decode.BadField("roundNo", "must be a whole number, not %.40q", text)
	}
	m := c.view(feed)
	if !m.Acted(number, phase) && m.Phase == phase && len(m.Rounds) == number {
		err = m.Act(c.Context(), a.Hub, action)
		m.CatchUp(feed)
		if err == nil && !m.Acted(number, phase) {
			m, err = a.reread(c)
			if err != nil {
				return rpsmatch.Play{}, err
			}
		}
	}
	switch {
	case m.Acted(number, phase):
		return m.Round(number).Plays[m.Seat], nil
	case err != nil && wsproto.CodeOf(err) != wsproto.CodeActionStale && wsproto.CodeOf(err) != wsproto.CodeMatchFinished:
		return rpsmatch.Play{}, err
	default:
		return rpsmatch.Play{}, wsproto.Errorf(codeRoundNotActive,
			"round %d takes no %s: the match is in round %d, phase %s", number, action.Type, len(m.Rounds), m.Phase).
			With("currentRound", len(m.Rounds)).With("currentPhase", m.Phase)
	}
}
