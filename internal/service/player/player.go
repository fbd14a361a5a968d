// Package player keeps the accounts that every API shares: names, keys, tokens,
// and who is online.
package player

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// Player is an account.
type Player struct {
	// Number is for APIs whose ids are integers.
	Number int64
	ID     string
	Name   string
	// Foreign marks an account that another service's token created. It has no API key.
	Foreign bool
	// Generation is raised to revoke all of the player's tokens. RevokedAt is when that
	// last happened.
	Generation int
	RevokedAt  time.Time
	Banned     bool
	AllowedIPs Allowlist
	CreatedAt  time.Time
	// TokenExpiresAt is set on a player who was authenticated by a token.
	TokenExpiresAt time.Time
}

// Errors from a [Store].
var (
	ErrNotFound = errors.New("no such player")
	ErrExists   = errors.New("the player exists")
)

// Store keeps players. It sees keys only as hashes.
type Store interface {
	CreatePlayer(id, name string, keyHash []byte, now time.Time) (Player, error)
	PlayerByID(ctx context.Context, id string) (Player, error)
	PlayerByKey(ctx context.Context, keyHash []byte) (Player, error)
	// ForeignPlayersNamed returns the first few foreign players who have exactly that name.
	ForeignPlayersNamed(ctx context.Context, name string) ([]Player, error)
	// ReplaceKey returns ErrNotFound unless the player is still at the given generation.
	// Both it and SetBanned raise the generation.
	ReplaceKey(id string, generation int, keyHash []byte, now time.Time) (Player, error)
	SetBanned(id string, banned bool, now time.Time) (Player, error)
	SetAllowedIPs(id string, allowed Allowlist) (Player, error)
}

// Service registers and recognises players. It is safe for concurrent use.
type Service struct {
	store    Store
	tokens   TokenConfig
	onRevoke []func(playerID string)

	warnedOfAudience atomic.Bool
}

// NewService returns a service that signs and checks tokens as the config says.
func NewService(store Store, tokens TokenConfig) *Service {
	tokens.Logger = cmp.Or(tokens.Logger, slog.Default())
	return &Service{store: store, tokens: tokens}
}

// OnRevoke adds a function to call once a player's credentials have been revoked.
// It must be added before the service is used.
func (s *Service) OnRevoke(revoked func(playerID string)) { s.onRevoke = append(s.onRevoke, revoked) }

// Register makes an account, and returns its API key. Only a hash of the key is stored.
func (s *Service) Register(name string) (Player, string, error) {
	return s.RegisterWith(name, s.store.CreatePlayer)
}

// Creator stores a new player, as [Store].CreatePlayer does.
type Creator func(id, name string, keyHash []byte, now time.Time) (Player, error)

// RegisterWith is Register for a caller that stores more in the same transaction.
func (s *Service) RegisterWith(name string, create Creator) (Player, string, error) {
	name, err := normalizeName(name)
	if err != nil {
		return Player{}, "", err
	}
	key := newKey()
	player, err := create(IDOf(name), name, hashKey(key), time.Now())
	if errors.Is(err, ErrExists) {
		return Player{}, "", wsproto.Errorf(wsproto.CodeNameTaken, "the name %q is taken; names that differ only in case count as the same", name)
	}
	return player, key, err
}

// RotateKey replaces the player's key and revokes their tokens. If two requests rotate
// the same key at once, the second is refused, because it would invalidate the key that
// the first has just returned.
func (s *Service) RotateKey(player Player) (string, error) {
	key := newKey()
	_, err := s.store.ReplaceKey(player.ID, player.Generation, hashKey(key), time.Now())
	if errors.Is(err, ErrNotFound) {
		return "", ErrRevoked
	}
	if err != nil {
		return "", err
	}
	s.revoked(player.ID)
	return key, nil
}

// SetBanned shuts a player out, or lets them back in with the key they had.
func (s *Service) SetBanned(player Player, banned bool) error {
	if player.Banned == banned {
		return nil
	}
	if _, err := s.store.SetBanned(player.ID, banned, time.Now()); err != nil {
		return err
	}
	s.revoked(player.ID)
	return nil
}

// SetAllowedIPs limits where the player's credentials may be used from. It leaves open
// sockets and streams alone; the gate's method of the same name closes those too.
func (s *Service) SetAllowedIPs(playerID string, allowed Allowlist) error {
	_, err := s.store.SetAllowedIPs(playerID, allowed)
	return err
}

func (s *Service) revoked(playerID string) {
	for _, revoked := range s.onRevoke {
		revoked(playerID)
	}
}
