package player

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base32"
	"errors"
	"strings"

	"github.com/parlor/parlor/wsproto"
)

// KeyPrefix begins every API key.
const KeyPrefix = "ak_live_"

// ErrRevoked refuses a credential that a key rotation or a ban has made invalid.
var ErrRevoked = invalid("the credential was voided when the player's key was rotated or the player was banned")

func invalid(format string, args ...any) error {
	return wsproto.Errorf(wsproto.CodeAuthInvalid, format, args...)
}

func newKey() string {
	var secret [20]byte
	rand.Read(secret[:])
	return KeyPrefix + strings.ToLower(base32.StdEncoding.EncodeToString(secret[:]))
}

func hashKey(key string) []byte {
	hash := sha256.Sum256([]byte(key))
	return hash[:]
}

// Authenticate returns the player whose key or token this is. Its errors never
// quote the credential.
func (s *Service) Authenticate(ctx context.Context, credential string) (Player, error) {
	lookUp := s.byToken
	if strings.HasPrefix(credential, KeyPrefix) {
		lookUp = s.byKey
	}
	player, err := lookUp(ctx, credential)
	if player.Banned {
		return Player{}, invalid("the player is banned")
	}
	return player, err
}

func (s *Service) byKey(ctx context.Context, key string) (Player, error) {
	player, err := s.store.PlayerByKey(ctx, hashKey(key))
	if errors.Is(err, ErrNotFound) {
		return Player{}, invalid("this server does not know that API key; it may have been rotated")
	}
	return player, err
}

// Refresh returns an authenticated player as they are now, or [ErrRevoked] if their
// credentials have been revoked since.
func (s *Service) Refresh(ctx context.Context, player Player) (Player, error) {
	current, err := s.store.PlayerByID(ctx, player.ID)
	if err == nil && current.Generation != player.Generation {
		return Player{}, ErrRevoked
	}
	return current, err
}
