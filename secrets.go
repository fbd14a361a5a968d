package parlor

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/parlor/parlor/internal/lib/durable"
	"github.com/parlor/parlor/internal/service/decode"
)

// Files in the data folder.
const (
	adminKeyFile  = "admin.key"
	jwtSecretFile = "jwt.secret"
)

// secret returns the data folder's secret. Servers that share a database all get
// the first one's, and a copy of it.
func (s *Server) secret(name string) (string, error) {
	own, err := loadSecret(s.config.Data, name)
	if err != nil {
		return "", err
	}
	shared, err := s.store.Secret(name, own)
	if err == nil && shared != own {
		err = saveSecret(s.config.Data, name, shared)
	}
	return shared, err
}

// loadSecret reads a secret from the data folder, or generates it. An empty file,
// as a crash during the first start can leave, counts as none.
func loadSecret(dir, name string) (string, error) {
	path := filepath.Join(dir, name)
	data, err := decode.File(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	if secret := strings.TrimSpace(string(data)); secret != "" {
		return secret, nil
	}
	secret := strings.ToLower(rand.Text() + rand.Text())
	if name == adminKeyFile {
		secret = "admin_" + secret
	}
	return secret, saveSecret(dir, name, secret)
}

func saveSecret(dir, name, secret string) error {
	return durable.WriteFile(dir, name, []byte(secret+"\n"))
}
