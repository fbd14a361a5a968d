package parlor

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/parlor/parlor/internal/decode"
)

// Files in the data folder.
const (
	adminKeyFile  = "admin.key"
	jwtSecretFile = "jwt.secret"
)

// loadSecret reads a secret from the data folder, or generates it. An empty file,
// as a crash during the first start can leave, counts as none.
func loadSecret(dir, name, prefix string) (string, error) {
	path := filepath.Join(dir, name)
	data, err := os.ReadFile(path)
	if err == nil {
		data, err = decode.Text(data)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("cannot read %s: %w", path, err)
	}
	if secret := strings.TrimSpace(string(data)); secret != "" {
		return secret, nil
	}
	secret := prefix + strings.ToLower(rand.Text()+rand.Text())
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return "", err
	}
	_ = file.Chmod(0o600) // an empty file had a mode already; not every file system has any
	_, err = file.WriteString(secret + "\n")
	return secret, errors.Join(err, file.Sync(), file.Close())
}
