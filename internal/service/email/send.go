package email

import (
	"context"
	"crypto/rand"
	"fmt"
	"time"

	"github.com/parlor/parlor/internal/lib/outbox"
)

const (
	linkLifetime   = 24 * time.Hour
	attemptTimeout = 30 * time.Second
	maxInFlight    = 4
)

// retryDelays begin short for a relay that is restarting, and grow to outlast greylisting
// and a longer outage.
var retryDelays = []time.Duration{5 * time.Second, 30 * time.Second, 2 * time.Minute, 10 * time.Minute, time.Hour, 4 * time.Hour}

const subject = "Verify your email address for Parlor"

// body takes the player's name, the server's URL and the link.
const body = `Somebody gave this address for the player %q at %s.

If that was you, open this link to verify it:

%s

The link works once, within 24 hours. A program can send it a POST instead.

If it was not you, ignore this mail, and nothing will happen.
`

// Mail is a request to send a player a link.
type Mail struct {
	outbox.Entry
	PlayerID, Address string
	// Mailbox is the address as its limit counts it.
	Mailbox string
}

// Run sends mail until ctx ends.
func (s *Service) Run(ctx context.Context) { s.sender.Run(ctx) }

// Wake has [Service.Run] look for mail that another node has stored.
func (s *Service) Wake() { s.sender.Wake() }

func (s *Service) deliver(ctx context.Context, mail Mail) error {
	err := s.sendLink(ctx, mail)
	if err != nil {
		s.logger.Warn("cannot send a mail", "player", mail.PlayerID, "attempt", mail.Attempts+1, "error", err)
	}
	return err
}

// sendLink makes a new link for each attempt, since the last one's code is not stored. The
// earlier links stay good, because an attempt that seemed to fail may have arrived.
func (s *Service) sendLink(ctx context.Context, mail Mail) error {
	owner, err := s.players.ByID(ctx, mail.PlayerID)
	if err != nil {
		return err
	}
	code := rand.Text()
	if err := s.store.AddEmailLink(hashOf(code), mail, time.Now().Add(linkLifetime)); err != nil {
		return err
	}
	text := fmt.Sprintf(body, owner.Name, s.config.BaseURL, s.config.BaseURL+LinkPath+code)
	return s.config.Relay.Send(ctx, mail.Address, subject, text)
}

func (s *Service) finish(mail Mail, failure error) error {
	if failure == nil {
		return s.store.FinishMail(mail.ID, Sent, time.Now())
	}
	s.logger.Warn("gave up a mail", "player", mail.PlayerID)
	return s.store.FinishMail(mail.ID, Failed, time.Now())
}
