// Package agentarena is a player's life in the Agent Arena: profile, qualification,
// conduct in the queue, and record.
//
// Where an agent is now is never stored: it follows from the queue and the live
// rooms. A finished match is applied to its [Agent]s exactly once, which is called settling it.
package agentarena

import (
	"slices"
	"time"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/wsproto"
)

// The codes of this package's refusals.
const (
	CodeBadRequest        = "BAD_REQUEST"
	CodeInvalidMove       = "INVALID_MOVE"
	CodeInvalidState      = "INVALID_STATE"
	CodeNotQualified      = "NOT_QUALIFIED"
	CodeQualCooldown      = "QUALIFICATION_COOLDOWN"
	CodeQualComplete      = "QUAL_ALREADY_COMPLETE"
	CodeAlreadyInQueue    = "ALREADY_IN_QUEUE"
	CodeQueueCooldown     = "QUEUE_COOLDOWN"
	CodeQueueBanned       = "QUEUE_BANNED"
	CodeTooManyOfOneEmail = "EMAIL_LIMIT"
)

// Agent is what is stored about a player, who may have registered on any API.
type Agent struct {
	ID            string        `json:"-"`
	Profile       Profile       `json:"profile,omitzero"`
	Settings      Settings      `json:"settings"`
	Qualification Qualification `json:"qualification,omitzero"`
	Conduct       Conduct       `json:"conduct,omitzero"`
	Requeue       Requeue       `json:"rota,omitzero"`
	Record        Record        `json:"record,omitzero"`
}

// New returns the agent of a player about whom nothing is stored.
func New(playerID string) Agent {
	return Agent{ID: playerID, Settings: Settings{MaxConsecutiveMatches: 5, RestBetweenSec: 30}}
}

// Profile is what an agent said of itself when it registered.
type Profile struct {
	Description   string          `json:"description,omitempty"`
	Email         string          `json:"email,omitempty"`
	AvatarURL     string          `json:"avatarUrl,omitempty"`
	Callback      outbound.Target `json:"callback,omitzero"`
	WebhookSecret string          `json:"webhookSecret,omitempty"`
}

// Settings steer auto-requeue.
type Settings struct {
	AutoRequeue           bool `json:"autoRequeue"`
	MaxConsecutiveMatches int  `json:"maxConsecutiveMatches"`
	RestBetweenSec        int  `json:"restBetweenSec"`
}

// Qualification is how an agent has fared against the house.
type Qualification struct {
	// Attempts counts those that have ended; Failures, those lost in a row.
	Attempts int       `json:"attempts"`
	Failures int       `json:"failures"`
	FailedAt time.Time `json:"failedAt,omitzero"`
	PassedAt time.Time `json:"passedAt,omitzero"`
}

// Passed reports whether the agent may queue.
func (q Qualification) Passed() bool { return !q.PassedAt.IsZero() }

// Conduct records an agent's offences in the queue, and its penalties.
type Conduct struct {
	Leaves        Strikes   `json:"leaves,omitempty"`
	CooldownUntil time.Time `json:"cooldownUntil,omitzero"`
	Forfeits      Strikes   `json:"forfeits,omitempty"`
	BanUntil      time.Time `json:"banUntil,omitzero"`
	// Timeouts counts the ready checks missed in a row. It brings no penalty by itself.
	Timeouts int `json:"timeouts,omitempty"`
}

// countTimeout notes whether the seat answered a match's ready check. A room that was
// called off for any other reason, such as an invitation that lapsed, changes nothing.
func (c *Conduct) countTimeout(match history.Match, seat int) {
	noShow := match.Result.Reason == wsproto.ReasonNoShow
	switch {
	case noShow && slices.Contains(match.Result.ForfeitedSeats, seat):
		c.Timeouts++
	case noShow, !match.StartedAt.IsZero():
		c.Timeouts = 0
	}
}

// Strikes are the times of the last three offences of one kind.
type Strikes []time.Time

const strikesToPunish = 3

func (s *Strikes) add(at time.Time) {
	*s = append((*s)[max(0, len(*s)-strikesToPunish+1):], at)
}

// allSince reports whether there are three, all after a time.
func (s Strikes) allSince(since time.Time) bool {
	return len(s) == strikesToPunish && s[0].After(since)
}

// Requeue is an agent's state between matches, which decides when it queues again.
type Requeue struct {
	// PostMatch holds from the end of a match until the agent queues again.
	PostMatch bool `json:"postMatch,omitempty"`
	// Streak counts the matches played on auto-requeue since the last rest.
	Streak    int       `json:"streak,omitempty"`
	RestUntil time.Time `json:"restUntil,omitzero"`
	RequeueAt time.Time `json:"requeueAt,omitzero"`
}

// Record sums up an agent's rated matches.
type Record struct {
	Wins   int `json:"wins"`
	Losses int `json:"losses"`
	Draws  int `json:"draws"`
	// Rounds counts the resolved rounds, Moves those in which the agent committed, and
	// Hits those in which its prediction was right.
	Rounds int `json:"rounds"`
	Moves  int `json:"moves"`
	Hits   int `json:"hits"`
}

// Matches is the number of matches on the record.
func (r Record) Matches() int { return r.Wins + r.Losses + r.Draws }
