package player

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

const tokenLifetime = 24 * time.Hour

// TokenConfig says how a [Service] signs and checks tokens. There are two kinds: the
// server's own, which carry the claim parlor_gen, and foreign ones, which another
// service signs.
type TokenConfig struct {
	// Secret signs the server's own tokens. It also checks foreign ones, unless
	// ForeignSecret is set.
	Secret []byte
	// ForeignSecret is a secret that is shared with another service but is too weak to
	// sign with.
	ForeignSecret []byte
	// ForeignOnlySince is when the server stopped signing with ForeignSecret. The tokens
	// that it had signed with it by then are accepted until they expire.
	ForeignOnlySince time.Time
	// Audience and Issuer, if set, are required of a foreign token's aud and iss.
	Audience, Issuer string
	// Logger defaults to [slog.Default].
	Logger *slog.Logger
}

type claims struct {
	jwt.RegisteredClaims
	// Generation is the player's generation when the token was signed. Only the server's
	// own tokens have it.
	Generation *int `json:"parlor_gen,omitempty"`
	// Name, if it is a valid name, is shown for a player that a foreign token creates.
	Name any `json:"name,omitempty"`
}

// Token returns a JWT for the player, and how long it lasts. If the player was
// authenticated by a token, the new one expires no later than that one. Otherwise a
// leaked token could be renewed for ever.
func (s *Service) Token(player Player) (string, time.Duration, error) {
	now, lifetime := time.Now(), tokenLifetime
	if !player.TokenExpiresAt.IsZero() {
		lifetime = min(lifetime, player.TokenExpiresAt.Sub(now))
	}
	token, err := jwt.NewWithClaims(jwt.SigningMethodHS256, claims{
		RegisteredClaims: jwt.RegisteredClaims{
			Subject: player.ID, IssuedAt: jwt.NewNumericDate(now), ExpiresAt: jwt.NewNumericDate(now.Add(lifetime)),
		},
		Generation: &player.Generation,
	}).SignedString(s.tokens.Secret)
	if err != nil {
		return "", 0, fmt.Errorf("signing a token: %w", err)
	}
	return token, lifetime, nil
}

func (s *Service) byToken(ctx context.Context, token string) (Player, error) {
	c, err := parseToken(token, s.tokens.Secret)
	hasForeignSecret := len(s.tokens.ForeignSecret) > 0
	byForeignSecret := hasForeignSecret && (errors.Is(err, jwt.ErrSignatureInvalid) || c.Generation == nil)
	if byForeignSecret {
		c, err = parseToken(token, s.tokens.ForeignSecret)
	}
	if err != nil {
		return Player{}, explainToken(err)
	}

	var player Player
	if c.Generation == nil {
		player, err = s.byForeignToken(ctx, c)
	} else {
		player, err = s.byOwnToken(ctx, c, byForeignSecret)
	}
	if err != nil {
		return Player{}, err
	}
	if c.revokedFor(player) {
		return player, ErrRevoked
	}
	player.TokenExpiresAt = c.ExpiresAt.Time
	return player, nil
}

func parseToken(token string, secret []byte) (claims, error) {
	var c claims
	_, err := jwt.ParseWithClaims(token, &c, func(*jwt.Token) (any, error) { return secret, nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Alg()}), jwt.WithExpirationRequired())
	return c, err
}

func (s *Service) byOwnToken(ctx context.Context, c claims, byForeignSecret bool) (Player, error) {
	player, err := s.store.PlayerByID(ctx, c.Subject)
	if errors.Is(err, ErrNotFound) {
		// The token was issued from another data folder that has the same secret.
		return Player{}, invalid("the token's player does not exist here")
	}
	if err != nil {
		return Player{}, err
	}
	// Whoever guesses a weak secret can write any claim, iat included. So the test is
	// whether the server could have issued such a token before it gave up that secret.
	since := s.tokens.ForeignOnlySince
	if byForeignSecret && (!player.CreatedAt.Before(since) || c.ExpiresAt.After(since.Add(tokenLifetime))) {
		return Player{}, invalid("this server does not sign its own tokens with that secret; get one from POST /api/auth/token")
	}
	return player, nil
}

// revokedFor reports whether the token is older than the player's last key rotation or ban.
func (c claims) revokedFor(player Player) bool {
	if c.Generation != nil {
		return *c.Generation != player.Generation
	}
	return player.Generation > 0 && (c.IssuedAt == nil || c.IssuedAt.Before(player.RevokedAt))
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
