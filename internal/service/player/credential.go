package player

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base32"
	"errors"
	"strings"
	"time"
	"unicode"

	"github.com/golang-jwt/jwt/v5"

	"github.com/parlor/parlor/wsproto"
)

const (
	// KeyPrefix begins every API key.
	KeyPrefix = "ak_live_"

	tokenLifetime   = 24 * time.Hour
	maxSubjectBytes = 128
)

// ErrRevoked refuses a credential that was good once.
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

type claims struct {
	jwt.RegisteredClaims
	// Generation is in our own tokens. Those of other services go by their iat.
	Generation *int `json:"parlor_gen,omitempty"`
	// Name, if it is a valid name, is shown for a player that the token creates.
	Name any `json:"name,omitempty"`
}

// Token returns a JWT for the player, and how long it lasts. That is no longer
// than a token that they came with, or one that leaked could be renewed for ever.
func (s *Service) Token(player Player) (string, time.Duration, error) {
	now, lifetime := time.Now(), tokenLifetime
	if !player.TokenEnds.IsZero() {
		lifetime = min(lifetime, player.TokenEnds.Sub(now))
	}
	token, err := jwt.NewWithClaims(jwt.SigningMethodHS256, claims{
		RegisteredClaims: jwt.RegisteredClaims{
			Subject: player.ID, IssuedAt: jwt.NewNumericDate(now), ExpiresAt: jwt.NewNumericDate(now.Add(lifetime)),
		},
		Generation: &player.Generation,
	}).SignedString(s.jwtSecret)
	return token, lifetime, err
}

// Authenticate returns the player whose key or token this is. Its errors never
// quote the credential.
func (s *Service) Authenticate(ctx context.Context, credential string) (player Player, err error) {
	if strings.HasPrefix(credential, KeyPrefix) {
		if player, err = s.store.PlayerByKey(ctx, hashKey(credential)); errors.Is(err, ErrNotFound) {
			err = invalid("this server does not know that API key; it may have been rotated")
		}
	} else {
		player, err = s.byToken(ctx, credential)
	}
	if player.Banned {
		return Player{}, invalid("the player is banned")
	}
	return player, err
}

// StillValid reports an error if the player's credentials have been voided since
// they were authenticated.
func (s *Service) StillValid(ctx context.Context, player Player) error {
	_, err := s.Refresh(ctx, player)
	return err
}

// Refresh is StillValid that also returns the player as they are now.
func (s *Service) Refresh(ctx context.Context, player Player) (Player, error) {
	now, err := s.store.PlayerByID(ctx, player.ID)
	if err == nil && now.Generation != player.Generation {
		return Player{}, ErrRevoked
	}
	return now, err
}

func (s *Service) byToken(ctx context.Context, token string) (Player, error) {
	var c claims
	_, err := jwt.ParseWithClaims(token, &c, func(*jwt.Token) (any, error) { return s.jwtSecret, nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Alg()}), jwt.WithExpirationRequired())
	if err != nil {
		return Player{}, explainToken(err)
	}
	player, err := s.store.PlayerByID(ctx, c.Subject)
	if errors.Is(err, ErrNotFound) {
		// Our own token for an unknown player is from a data folder that is gone.
		if c.Generation != nil {
			return Player{}, invalid("the token's player does not exist here")
		}
		player, err = s.adopt(ctx, c)
	}
	if err == nil && c.voidFor(player) {
		return player, ErrRevoked
	}
	player.TokenEnds = c.ExpiresAt.Time
	return player, err
}

func (c claims) voidFor(player Player) bool {
	if c.Generation != nil {
		return *c.Generation != player.Generation
	}
	return player.Generation > 0 && (c.IssuedAt == nil || c.IssuedAt.Before(player.RevokedAt))
}

// adopt creates the player of a token that another service signed.
func (s *Service) adopt(ctx context.Context, c claims) (Player, error) {
	id := c.Subject
	if id == "" || len(id) > maxSubjectBytes || strings.HasPrefix(id, "house:") || strings.ContainsFunc(id, unicode.IsControl) {
		return Player{}, invalid(`the token's sub must be a player id of 1 to %d bytes that does not begin with "house:"`, maxSubjectBytes)
	}
	claimed, _ := c.Name.(string)
	name, _ := normalizeName(claimed)
	player, err := s.store.CreatePlayer(id, cmp.Or(name, strings.TrimPrefix(id, idPrefix), id), nil, time.Now())
	if errors.Is(err, ErrExists) {
		return s.store.PlayerByID(ctx, id)
	}
	return player, err
}

func explainToken(err error) error {
	switch {
	case errors.Is(err, jwt.ErrTokenExpired):
		return invalid("the token has expired; get a new one from POST /api/auth/token")
	case errors.Is(err, jwt.ErrTokenRequiredClaimMissing):
		return invalid("the token has no exp claim")
	case errors.Is(err, jwt.ErrTokenNotValidYet):
		return invalid("the token is not valid yet")
	case errors.Is(err, jwt.ErrSignatureInvalid):
		return invalid("the token's signature does not match this server's secret")
	case errors.Is(err, jwt.ErrTokenSignatureInvalid), errors.Is(err, jwt.ErrTokenUnverifiable):
		return invalid("the token's alg must be HS256")
	default:
		return invalid("the credential is neither an API key (%s…) nor a well-formed JWT with a string sub", KeyPrefix)
	}
}
