// Package email verifies that a player can read the mail sent to an address.
//
// A request only stores a [Mail]. The background work sends it, with a link whose code is
// made at that moment and stored only as a hash. An address is shown to nobody but its player.
package email

import (
	"context"
	"crypto/sha256"
	"errors"
	"log/slog"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/lib/outbox"
	"github.com/parlor/parlor/internal/lib/randomid"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/wsproto"
)

// LinkPath is the path of a link, up to its code.
const LinkPath = "/verify/"

// Config holds the operator's choices.
type Config struct {
	// Relay is nil on a server that sends no mail.
	Relay *Relay
	// BaseURL begins every link. It must come from the operator: a request's Host is chosen
	// by the client, who could have the link point at a site of their own.
	BaseURL string
	// PerHour limits the mail of the whole server.
	PerHour int
	// Required makes rated play need a verified address.
	Required bool
}

// Delivery is what has become of the last mail to a pending address.
type Delivery string

// The deliveries.
const (
	// Unsent means that no link is alive or on its way: a limit held it back, or it has expired.
	Unsent Delivery = "unsent"
	Queued Delivery = "queued"
	Sent   Delivery = "sent"
	Failed Delivery = "failed"
)

// Status is what a player may know of their own addresses.
type Status struct {
	Verified bool `json:"verified"`
	// Address is the verified one. It stays so until Pending is verified in its place.
	Address string `json:"address,omitempty"`
	Pending string `json:"pending,omitempty"`
	// Delivery goes with Pending.
	Delivery Delivery `json:"delivery,omitempty"`
}

// Store keeps addresses, mail and links. It sees a link's code only as a hash.
type Store interface {
	// EmailStatus takes no notice of mail that was last changed before a time. An Arena
	// agent's authorEmail is pending if the player has given no other address.
	EmailStatus(ctx context.Context, playerID string, since time.Time) (Status, error)
	// SetPendingEmail makes an address pending, with no mail.
	SetPendingEmail(playerID, address string) error
	// AddMail makes the mail's address pending, and replaces the player's queued mail. It
	// returns the refusal of the first limit that is reached, and then changes nothing.
	// It also forgets expired links, and mail that was last changed before forgetBefore.
	AddMail(mail Mail, limits []Limit, forgetBefore time.Time) error

	// NextMail and MoveMail are Next and Move of [outbox.Config].
	NextMail(ctx context.Context, limit int) ([]Mail, error)
	MoveMail(from, to outbox.Entry) (bool, error)
	FinishMail(id string, outcome Delivery, now time.Time) error

	AddEmailLink(codeHash []byte, mail Mail, expiresAt time.Time) error
	// EmailLinkOwner returns the player whose pending address a link would verify.
	// UseEmailLink also verifies it, and voids all of that player's links. Both return
	// [ErrNoLink] if the link is unknown, used or expired, or its address is no longer pending.
	EmailLinkOwner(ctx context.Context, codeHash []byte, now time.Time) (playerID string, err error)
	UseEmailLink(codeHash []byte, now time.Time) error
}

// ErrNoLink is from a [Store].
var ErrNoLink = errors.New("no such link")

var errDisabled = wsproto.Errorf(wsproto.CodeNotFound, "this server sends no mail, so it verifies no address; its operator can set --smtp")

// Service verifies addresses. It is safe for concurrent use.
type Service struct {
	store   Store
	players *player.Service
	config  Config
	logger  *slog.Logger
	sender  *outbox.Sender[Mail]
}

// NewService returns a service that sends nothing until [Service.Run].
func NewService(store Store, players *player.Service, config Config, logger *slog.Logger) *Service {
	s := &Service{store: store, players: players, config: config, logger: logger.With("work", "mail")}
	s.sender = outbox.NewSender(outbox.Config[Mail]{
		Next: store.NextMail, Move: store.MoveMail, Deliver: s.deliver, Finish: s.finish,
		Timeout: attemptTimeout, RetryDelays: retryDelays, MaxInFlight: maxInFlight, Logger: s.logger,
	})
	return s
}

// Enabled reports whether the server sends mail. A nil service does not.
func (s *Service) Enabled() bool { return s != nil && s.config.Relay != nil }

// Status returns a player's addresses, which are for that player alone.
func (s *Service) Status(ctx context.Context, playerID string) (Status, error) {
	if !s.Enabled() {
		return Status{}, errDisabled
	}
	return s.store.EmailStatus(ctx, playerID, time.Now().Add(-linkLifetime))
}

// Request has a link sent to an address, or to the pending one if address is empty. It
// returns once the mail is stored. An address that is verified already gets none.
func (s *Service) Request(ctx context.Context, playerID, address string) (Status, error) {
	status, err := s.Status(ctx, playerID)
	if err != nil {
		return Status{}, err
	}
	address = strings.TrimSpace(address)
	if address == "" {
		address = status.Pending
	}
	if status.Verified && (address == "" || strings.EqualFold(address, status.Address)) {
		return s.keepVerified(playerID, status)
	}
	if err := CheckAddress(address); err != nil {
		return Status{}, err
	}
	if err := s.queue(playerID, address); err != nil {
		return Status{}, err
	}
	status.Pending, status.Delivery = address, Queued
	return status, nil
}

// keepVerified calls off a change of address, if one is pending.
func (s *Service) keepVerified(playerID string, status Status) (Status, error) {
	kept := Status{Verified: true, Address: status.Address}
	if status.Pending == "" {
		return kept, nil
	}
	return kept, s.store.SetPendingEmail(playerID, "")
}

// Welcome is [Service.Request] for a player who has just registered with an address that
// has passed [CheckAddress]. It cannot fail, because the player must be told their key
// whatever happens to the mail. The status says if none will be sent.
func (s *Service) Welcome(playerID, address string) Status {
	err := s.queue(playerID, address)
	if err == nil {
		return Status{Pending: address, Delivery: Queued}
	}
	if wsproto.CodeOf(err) == wsproto.CodeRateLimited {
		err = s.store.SetPendingEmail(playerID, address)
	}
	if err != nil {
		s.logger.Warn("cannot save a new player's address", "player", playerID, "error", err)
		return Status{}
	}
	return Status{Pending: address, Delivery: Unsent}
}

func (s *Service) queue(playerID, address string) error {
	now := time.Now()
	mail := Mail{Entry: outbox.Entry{ID: randomid.Ordered(now), DueAt: now}, PlayerID: playerID, Address: address, Mailbox: mailboxOf(address)}
	defer s.Wake()
	return s.store.AddMail(mail, s.limits(), now.Add(-max(linkLifetime, day)))
}

func hashOf(code string) []byte {
	hash := sha256.Sum256([]byte(code))
	return hash[:]
}

// Owner returns the player whose address a link would verify, without using the link up.
// It returns [ErrNoLink] for a link that does not work.
func (s *Service) Owner(ctx context.Context, code string) (player.Player, error) {
	playerID, err := s.store.EmailLinkOwner(ctx, hashOf(code), time.Now())
	if err != nil {
		return player.Player{}, err
	}
	return s.players.ByID(ctx, playerID)
}

// Verify uses a link up, and returns the player whose address it has verified. It returns
// [ErrNoLink] for a link that does not work.
func (s *Service) Verify(ctx context.Context, code string) (player.Player, error) {
	// Reading first keeps guesses away from the writer.
	owner, err := s.Owner(ctx, code)
	if err != nil {
		return player.Player{}, err
	}
	return owner, s.store.UseEmailLink(hashOf(code), time.Now())
}

// RatedPlayRule returns the hub's AdmitRated, which is nil unless an address is required.
func (s *Service) RatedPlayRule() func(ctx context.Context, playerID string) error {
	if !s.config.Required {
		return nil
	}
	return s.requireVerified
}

// requireVerified refuses a player who has no verified address, and says what to do.
func (s *Service) requireVerified(ctx context.Context, playerID string) error {
	status, err := s.Status(ctx, playerID)
	if err != nil || status.Verified {
		return err
	}
	advice := "give one"
	if status.Delivery == Queued || status.Delivery == Sent {
		advice = "open the link that is mailed to you, or ask for another"
	}
	return wsproto.Errorf(wsproto.CodeEmailNotVerified,
		`rated play on this server needs a verified email address; %s at %s/account, or with POST /api/account/email {"email":…}`,
		advice, s.config.BaseURL)
}
