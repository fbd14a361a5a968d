// Package datadir knows what a server's data folder holds beside its database.
package datadir

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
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
	// onPostgresFile is there if the last server to use the folder kept its data in PostgreSQL.
	onPostgresFile = "on-postgres"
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

// SetOnPostgres records whether the folder's server keeps its data in PostgreSQL. If it does,
// an SQLite file that the folder still holds is out of date.
func SetOnPostgres(dir string, onPostgres bool) error {
	switch {
	case onPostgres == OnPostgres(dir):
		return nil
	case onPostgres:
		return durable.WriteFile(dir, onPostgresFile, []byte("The server that last used this folder ran with --database.\n"))
	default:
		return os.Remove(filepath.Join(dir, onPostgresFile))
	}
}

// OnPostgres reports what [SetOnPostgres] last recorded.
func OnPostgres(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, onPostgresFile))
	return err == nil
}
