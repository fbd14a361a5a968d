// Package player keeps the accounts that every API shares: names, keys, tokens,
// and who is around.
package player

import (
	"context"
	"errors"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// Player is an account.
type Player struct {
	// Number is for APIs whose ids are integers.
	Number int64
	ID     string
	Name   string
	// Generation rises whenever the player's tokens are voided, last at RevokedAt.
	Generation int
	RevokedAt  time.Time
	Banned     bool
	AllowedIPs Allowlist
	CreatedAt  time.Time
	// TokenEnds is set on a player who was authenticated by a token.
	TokenEnds time.Time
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
	// ReplaceKey finds the player only at the given generation. It and SetBanned raise it.
	ReplaceKey(id string, generation int, keyHash []byte, now time.Time) (Player, error)
	SetBanned(id string, banned bool, now time.Time) (Player, error)
	SetAllowedIPs(id string, allowed Allowlist) (Player, error)
}

// Service registers and recognises players. It is safe for concurrent use.
type Service struct {
	store     Store
	jwtSecret []byte
	onRevoke  []func(playerID string)
}

// NewService returns a service that signs and checks tokens with the secret.
func NewService(store Store, jwtSecret []byte) *Service {
	return &Service{store: store, jwtSecret: jwtSecret}
}

// OnRevoke adds a function to call once a player's credentials have been voided.
// It must be added before the service is used.
func (s *Service) OnRevoke(revoked func(playerID string)) { s.onRevoke = append(s.onRevoke, revoked) }

// Register makes an account, and returns its key for the only time.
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

// Find returns the player with that id or, failing that, that name.
func (s *Service) Find(ctx context.Context, idOrName string) (Player, error) {
	player, err := s.store.PlayerByID(ctx, idOrName)
	if errors.Is(err, ErrNotFound) {
		player, err = s.store.PlayerByID(ctx, IDOf(idOrName))
	}
	if errors.Is(err, ErrNotFound) {
		return Player{}, wsproto.Errorf(wsproto.CodePlayerNotFound, "there is no player %.64q", idOrName)
	}
	return player, err
}

// RotateKey replaces the player's key and voids their tokens. Of two rotations
// with one key, the second is refused, so that nobody is handed a dead key.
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

// SetAllowedIPs limits where the player's credentials may be used from. The gate
// has the method that also closes what is open.
func (s *Service) SetAllowedIPs(playerID string, allowed Allowlist) error {
	_, err := s.store.SetAllowedIPs(playerID, allowed)
	return err
}

func (s *Service) revoked(playerID string) {
	for _, revoked := range s.onRevoke {
		revoked(playerID)
	}
}
