package app

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/email"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/internal/store/datadir"
)

// openGate makes the accounts service, and the gate that authenticates requests with it.
func openGate(config Config, db *store.Store, presence *player.Presence) (*player.Service, *access.Gate, error) {
	adminKey, err := sharedSecret(config.Data, db, datadir.AdminKeyFile)
	if err != nil {
		return nil, nil, err
	}
	tokens, err := tokenConfig(config, db)
	if err != nil {
		return nil, nil, err
	}
	players := player.NewService(db, tokens)

	settings := config.Access
	settings.AdminKey, settings.Players, settings.Presence = adminKey, players, presence
	gate, err := access.NewGate(settings)
	if err != nil {
		return nil, nil, fmt.Errorf("--allow-origin: %w", err)
	}
	return players, gate, nil
}

// runEmail starts email verification, if the server has a relay.
func runEmail(config Config, db *store.Store, players *player.Service, nodes *deployment) (*email.Service, error) {
	emails := email.NewService(db, players, config.Mail, config.Logger)
	if !emails.Enabled() {
		return emails, nil
	}
	if config.Mail.BaseURL == "" {
		return nil, errors.New("--smtp needs --public-url, such as https://games.example.com, for the links in its mail")
	}
	nodes.onOneNode("mail", emails.Run)
	nodes.poll("looking for mail", func(context.Context) { emails.Wake() })
	return emails, nil
}

// minSecretBytes is the least that RFC 7518 allows for HS256.
const minSecretBytes = 32

// tokenConfig picks the secret that signs the server's own tokens. Anybody can get such a
// token by registering, and then guess at its secret offline, so a short one is not used.
func tokenConfig(config Config, db *store.Store) (player.TokenConfig, error) {
	tokens := player.TokenConfig{Audience: config.JWTAudience, Issuer: config.JWTIssuer, Logger: config.Logger}
	if len(config.JWTSecret) >= minSecretBytes {
		tokens.Secret = []byte(config.JWTSecret)
		return tokens, nil
	}
	generated, err := sharedSecret(config.Data, db, datadir.JWTSecretFile)
	if err != nil {
		return tokens, err
	}
	tokens.Secret = []byte(generated)
	if config.JWTSecret == "" {
		return tokens, nil
	}
	config.Logger.Warn("--jwt-secret is under 32 bytes and could be guessed; it checks other services' tokens, " +
		"but this server signs its own with a generated secret")
	tokens.ForeignSecret = []byte(config.JWTSecret)
	tokens.ForeignOnlySince, err = db.RetireShortSecret(time.Now())
	return tokens, err
}

// sharedSecret returns a secret of the data folder. Servers that share a database all
// use the secret of the first one to start, and copy it to their own folders.
func sharedSecret(dir string, db *store.Store, name string) (string, error) {
	own, err := datadir.LoadSecret(dir, name)
	if err != nil {
		return "", err
	}
	shared, err := db.Secret(name, own)
	if err != nil || shared == own {
		return shared, err
	}
	return shared, datadir.SaveSecret(dir, name, shared)
}
