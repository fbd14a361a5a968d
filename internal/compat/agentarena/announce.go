package agentarena

import (
	"context"
	"encoding/json"

	"github.com/parlor/parlor/internal/service/webhook"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// The events that both streams and webhooks carry.
const (
	EventAssigned = "MATCH_ASSIGNED"
	EventFinished = "MATCH_FINISHED"
)

// Card is an agent as others see it.
type Card struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	Elo  int    `json:"elo"`
	// Description is filled only for viewers; see [Service.Description].
	Description string `json:"description,omitempty"`
}

// Card returns the card of a seat's holder, or nil for an open seat.
func (s *Service) Card(ctx context.Context, p wsproto.Player) (*Card, error) {
	if p.ID == "" {
		return nil, nil
	}
	elo, err := s.Rating(ctx, p.ID)
	return &Card{ID: p.ID, Name: p.Name, Elo: elo}, err
}

// Assignment tells an agent where to get ready.
type Assignment struct {
	MatchID       string         `json:"matchId"`
	Opponent      *Card          `json:"opponent"`
	ReadyDeadline wsproto.Time   `json:"readyDeadline"`
	Source        wsproto.Source `json:"source"`
}

// Assignment describes a room to one of its players.
func (s *Service) Assignment(ctx context.Context, feed *room.Feed, playerID string) (a Assignment, err error) {
	state := feed.State()
	a = Assignment{MatchID: state.RoomID, ReadyDeadline: state.Deadline, Source: state.Source}
	for _, p := range state.Players {
		if p.ID != playerID {
			a.Opponent, err = s.Card(ctx, p)
		}
	}
	return a, err
}

// Score is a standing from one agent's side.
type Score struct {
	You      int `json:"you"`
	Opponent int `json:"opponent"`
}

// ScoreFor returns the scores as one seat sees them.
func ScoreFor(scores [2]int, seat int) Score { return Score{scores[seat], scores[1-seat]} }

// Verdict tells an agent how a match ended.
type Verdict struct {
	Winner     *string `json:"winner"`
	FinalScore Score   `json:"finalScore"`
	EloChange  int     `json:"eloChange"`
	Reason     string  `json:"reason"`
}

// VerdictFor describes a result to one seat.
func VerdictFor(result wsproto.MatchResult, seat int) Verdict {
	var scores [2]int
	copy(scores[:], result.Scores)
	v := Verdict{Winner: result.WinnerID, FinalScore: ScoreFor(scores, seat), Reason: result.Reason}
	if result.Ratings != nil {
		v.EloChange = result.Ratings[seat].Delta
	}
	return v
}

// envelope begins the body of every webhook.
type envelope struct {
	Event   string `json:"event"`
	AgentID string `json:"agentId"`
}

func (a *Agent) hasCallback() bool { return a.Profile.Callback.URL != "" }

func (a *Agent) webhook(event, roomID string, body any) webhook.Delivery {
	data, _ := json.Marshal(body) // our own types, of plain values
	return webhook.New(event+" "+roomID+" "+a.ID, a.Profile.Callback, a.Profile.WebhookSecret, data)
}

func (a *Agent) finishedWebhooks(result wsproto.MatchResult, seat int) []webhook.Delivery {
	if !a.hasCallback() {
		return nil
	}
	return []webhook.Delivery{a.webhook(EventFinished, result.RoomID, struct {
		envelope
		MatchID string `json:"matchId"`
		Verdict
	}{envelope{EventFinished, a.ID}, result.RoomID, VerdictFor(result, seat)})}
}

// announceLater has the background work store the webhooks of rooms. The list is only in
// memory: after a crash, the hub restores the rooms and they are added again.
func (s *Service) announceLater(feeds ...*room.Feed) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unannounced = append(s.unannounced, feeds...)
}

// announce stores the webhooks of new rooms.
func (s *Service) announce(ctx context.Context) error {
	s.mu.Lock()
	feeds := s.unannounced
	s.unannounced = nil
	s.mu.Unlock()
	for i, feed := range feeds {
		for _, seat := range feed.Players() {
			if err := s.announceTo(ctx, feed, seat.PlayerID); err != nil {
				s.announceLater(feeds[i:]...)
				return err
			}
		}
	}
	return nil
}

func (s *Service) announceTo(ctx context.Context, feed *room.Feed, playerID string) error {
	if !s.Announces(feed, playerID) {
		return nil
	}
	a, err := s.store.Agent(ctx, playerID)
	if err != nil || !a.hasCallback() {
		return err
	}
	assignment, err := s.Assignment(ctx, feed, playerID)
	if err != nil {
		return err
	}
	return s.webhooks.Send(a.webhook(EventAssigned, assignment.MatchID, struct {
		envelope
		Assignment
	}{envelope{EventAssigned, a.ID}, assignment}))
}
