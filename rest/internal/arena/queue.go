package arena

import (
	"context"
	"math"
	"net/http"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const notInQueue = "NOT_IN_QUEUE"

func placeOf(place lobby.Place) object {
	return object{"position": place.Position, "estimatedWaitSec": math.Ceil(place.Wait.Seconds())}
}

func (a *api) joinQueue(c *call) error {
	if err := c.read(new(struct{})); err != nil {
		return err
	}
	place, err := a.Agents.Join(c.Context(), c.caller.Player)
	if err != nil {
		return err
	}
	body := placeOf(place)
	body["queueId"] = place.TicketID
	return c.ok(body)
}

func (a *api) leaveQueue(c *call) error {
	left, err := a.Agents.Leave(c.Context(), c.agentID)
	switch {
	case err != nil:
		return err
	case left:
		return c.ok(object{"status": "LEFT", "removedAt": wsproto.TimeOf(time.Now()), "reason": lobby.Manual})
	default:
		return c.ok(object{"status": notInQueue, "removedAt": nil, "reason": nil})
	}
}

func (a *api) getPlace(c *call) error {
	a.Queue.Heartbeat(c.agentID, rpsmatch.GameID)
	w, body := a.Agents.Locate(c.Context(), c.agentID), object{"status": notInQueue}
	switch w.Status {
	case agentarena.Queued:
		body = placeOf(w.Place)
		body["status"], body["currentMatch"] = w.Status, nil
		if m := a.currentMatch(c.Context()); m != nil {
			body["currentMatch"] = progressOf(m)
		}
	case agentarena.Matched:
		assignment, err := a.Agents.Assignment(c.Context(), w.Room, c.agentID)
		if err != nil {
			return err
		}
		body = object{
			"status": w.Status, "matchId": assignment.MatchID, "opponent": assignment.Opponent, "readyDeadline": assignment.ReadyDeadline,
		}
	case agentarena.InMatch:
		body["matchId"] = w.Room.Header().ID // for a bot that has restarted
	}
	var invitations []agentarena.Assignment
	for _, feed := range w.Invitations[:min(len(w.Invitations), defaultPageSize)] {
		invitation, err := a.Agents.Assignment(c.Context(), feed, c.agentID)
		if err != nil {
			return err
		}
		invitations = append(invitations, invitation)
		body["invitations"] = invitations
	}
	return c.ok(body)
}

// liveMatches picks the unfinished matches that have both players, newest first.
func liveMatches(limit, offset int) roomlog.Filter {
	return roomlog.Filter{GameID: rpsmatch.GameID, Public: true, MinPlayers: 2, Order: roomlog.Newest, Limit: limit, Offset: offset}
}

// currentMatch returns the newest match, or nil.
func (a *api) currentMatch(ctx context.Context) *rpsmatch.Match {
	for feed := range a.Hub.List(ctx, liveMatches(1, 0)) {
		return rpsmatch.Read(feed, room.Spectator)
	}
	return nil
}

func progressOf(m *rpsmatch.Match) object {
	return object{"matchId": m.ID, "round": len(m.Rounds), "score": scoreText(m.Scores)}
}

func (a *api) getQueue(c *call) error {
	places, length := a.Queue.Places(rpsmatch.GameID, maxPageSize)
	queue := []object{}
	for _, p := range places {
		queue = append(queue, object{
			"position": p.Position, "agentId": p.PlayerID, "name": p.Name, "elo": p.Rating, "waitingSec": int(time.Since(p.JoinedAt).Seconds()),
		})
	}
	var current object
	if m := a.currentMatch(c.Context()); m != nil {
		cards, err := a.cards(c, m)
		if err != nil {
			return err
		}
		current = progressOf(m)
		current["agentA"], current["agentB"], current["status"] = cards[0], cards[1], statusOfMatch(m)
	}
	return c.ok(object{"queue": queue, "queueLength": length, "currentMatch": current})
}

func (a *api) challenge(c *call) error {
	var body struct {
		OpponentID string `json:"opponentId"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	if body.OpponentID == "" {
		return decode.BadField("opponentId", "is required")
	}
	feed, err := a.Agents.Challenge(c.Context(), c.caller, body.OpponentID)
	if err != nil {
		return err
	}
	assignment, err := a.Agents.Assignment(c.Context(), feed, c.agentID)
	if err != nil {
		return err
	}
	return c.answer(http.StatusCreated, assignment)
}
