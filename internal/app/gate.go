package app

import (
	"fmt"

	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/internal/store/datadir"
)

// openGate makes the accounts service, and the gate that admits requests by it.
func openGate(config Config, db *store.Store, presence *player.Presence) (*player.Service, *access.Gate, error) {
	adminKey, err := sharedSecret(config.Data, db, datadir.AdminKeyFile)
	if err != nil {
		return nil, nil, err
	}
	jwtSecret := config.JWTSecret
	if jwtSecret == "" {
		jwtSecret, err = sharedSecret(config.Data, db, datadir.JWTSecretFile)
		if err != nil {
			return nil, nil, err
		}
	}
	players := player.NewService(db, []byte(jwtSecret))

	settings := config.Access
	settings.AdminKey, settings.Players, settings.Presence = adminKey, players, presence
	gate, err := access.NewGate(settings)
	if err != nil {
		return nil, nil, fmt.Errorf("--allow-origin: %w", err)
	}
	return players, gate, nil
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
