// Package datadir knows what a server's data folder holds beside its database.
package datadir

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/parlor/parlor/internal/lib/durable"
	"github.com/parlor/parlor/internal/service/decode"
)

// Names within the data folder.
const (
	AdminKeyFile  = "admin.key"
	JWTSecretFile = "jwt.secret"
	// PluginCopies is the folder in which plugins are kept for as long as live matches need them.
	PluginCopies = "plugin-copies"
)

// LoadSecret reads a secret from the data folder, or generates it. An empty file,
// as a crash during the first start can leave, counts as none.
func LoadSecret(dir, name string) (string, error) {
	data, err := decode.File(filepath.Join(dir, name))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("loading %s: %w", name, err)
	}
	if secret := strings.TrimSpace(string(data)); secret != "" {
		return secret, nil
	}
	secret := strings.ToLower(rand.Text() + rand.Text())
	if name == AdminKeyFile {
		secret = "admin_" + secret
	}
	return secret, SaveSecret(dir, name, secret)
}

// SaveSecret writes a secret to a file that only its owner can read.
func SaveSecret(dir, name, secret string) error {
	if err := durable.WriteFile(dir, name, []byte(secret+"\n")); err != nil {
		return fmt.Errorf("saving %s: %w", name, err)
	}
	return nil
}
