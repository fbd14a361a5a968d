package arena

import (
	"cmp"
	"net/http"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/compat/agentarena/qualifier"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

func (a *api) register(c *call) error {
	var form agentarena.Application
	if err := c.read(&form); err != nil {
		return err
	}
	account, err := a.Agents.Register(c.caller, form)
	if err != nil {
		return err
	}
	body := object{
		"agentId": account.ID, "apiKey": account.Key, "status": agentarena.Registered,
		"message": "You are registered. Pass a qualification to enter the ranked queue.",
	}
	if account.WebhookSecret != "" {
		body["webhookSecret"] = account.WebhookSecret
	}
	if account.Email != nil {
		body["email"] = account.Email
	}
	return c.answer(http.StatusCreated, body)
}

type settings struct {
	agentarena.Settings
	AllowedIPs []string `json:"allowedIps"`
}

func settingsOf(own agentarena.Settings, allowed player.Allowlist) settings {
	return settings{own, append([]string{}, allowed.Addrs()...)}
}

func (a *api) getProfile(c *call) error {
	now, err := a.Agents.Situation(c.Context(), c.agentID)
	if err != nil {
		return err
	}
	elo, err := a.Agents.Rating(c.Context(), c.agentID)
	if err != nil {
		return err
	}
	flagged, err := a.Collusion.IsFlagged(c.Context(), c.agentID)
	if err != nil {
		return err
	}
	p := c.caller.Player
	return c.ok(object{
		"agentId": p.ID, "name": p.Name, "description": now.Profile.Description, "avatarUrl": httpx.OrNull(now.Profile.AvatarURL),
		"status": now.Status, "elo": elo, "settings": settingsOf(now.Settings, p.AllowedIPs),
		"qualifiedAt": wsproto.TimeOf(now.Qualification.PassedAt), "createdAt": wsproto.TimeOf(p.CreatedAt),
		"consecutiveQualFails": now.Qualification.Failures, "consecutiveMatches": now.Requeue.Streak,
		"consecutiveTimeouts": now.Conduct.Timeouts, "suspiciousFlag": flagged,
		"queueCooldownUntil": ifAhead(now.Conduct.CooldownUntil), "queueBanUntil": ifAhead(now.Conduct.BanUntil),
	})
}

// getAgent answers with what anybody may know of an agent.
func (a *api) getAgent(c *call) error {
	p, err := a.Players.Find(c.Context(), httpx.PathParam(c.Request, "id"))
	if err != nil {
		return err
	}
	agent, err := a.Agents.Get(c.Context(), p.ID)
	if err != nil {
		return err
	}
	description, err := a.Agents.Description(c.Context(), p.ID, c.agentID)
	if err != nil {
		return err
	}
	elo, err := a.Agents.Rating(c.Context(), p.ID)
	if err != nil {
		return err
	}
	return c.ok(object{
		"agentId": p.ID, "name": p.Name, "description": description, "avatarUrl": httpx.OrNull(agent.Profile.AvatarURL),
		"elo": elo, "createdAt": wsproto.TimeOf(p.CreatedAt),
	})
}

// ifAhead makes a time that has passed null.
func ifAhead(t time.Time) wsproto.Time {
	if !t.After(time.Now()) {
		return wsproto.Time{}
	}
	return wsproto.TimeOf(t)
}

func (a *api) putSettings(c *call) error {
	var patch agentarena.Patch
	if err := c.read(&patch); err != nil {
		return err
	}
	own, allowed, err := a.Agents.Configure(c.Context(), c.caller.Player, patch)
	if err != nil {
		return err
	}
	return c.ok(object{"settings": settingsOf(own, allowed)})
}

func (a *api) rotateKey(c *call) error {
	if w := a.Agents.Locate(c.Context(), c.agentID); w.Status == agentarena.InMatch {
		// The Arena API gives this code the status 409 here, and 403 everywhere else.
		refuse(c.w, http.StatusConflict, w.Refusal(agentarena.CodeInvalidState, "rotate its key"))
		return nil
	}
	key, err := a.Players.RotateKey(c.caller.Player)
	if err != nil {
		return err
	}
	return c.ok(object{"apiKey": key, "message": "The new key is in force, and the old one is void.", "rotatedAt": wsproto.TimeOf(time.Now())})
}

func (a *api) qualify(c *call) error {
	var body struct {
		Difficulty string `json:"difficulty"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	difficulty := cmp.Or(body.Difficulty, qualifier.Difficulties[0])
	id, err := a.Agents.Qualify(c.Context(), c.caller.Player, difficulty, c.caller.Limited)
	if err != nil {
		return err
	}
	return c.ok(object{"qualMatchId": id, "opponent": "house-bot", "format": "BO3", "difficulty": difficulty})
}

func (a *api) playQualification(c *call) error {
	var body struct {
		Move string `json:"move"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	round, err := a.Agents.PlayQualification(c.Context(), c.agentID, httpx.PathParam(c.Request, "id"), body.Move)
	if err != nil {
		return err
	}
	status := "IN_PROGRESS"
	if round.Passed {
		status = "PASSED"
	} else if round.Over {
		status = "FAILED"
	}
	return c.ok(object{
		"round": round.Number, "yourMove": round.Plays[0].Move, "opponentMove": round.Plays[1].Move,
		"result": resultFor(&round.Round, 0), "score": agentarena.ScoreFor(round.Wins, 0), "qualStatus": status,
	})
}
