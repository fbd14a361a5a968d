// Package keyring keeps bots' API keys between runs: a folder for each server, and
// in it a file for each name, which only its owner can read.
package keyring

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/player"
)

// Slot is where one bot's key is kept.
type Slot struct {
	// Name is the name to register, if the slot has no key that works.
	Name string
	Path string
	lock *flock.Flock
}

// Open returns the slot for a name, under root or else the user's configuration
// folder. With no name it returns the first nameless slot that no running bot
// holds, so that two bots on one machine are two players.
func Open(root string, server *url.URL, name string) (*Slot, error) {
	if root == "" {
		config, err := os.UserConfigDir()
		if err != nil {
			return nil, err
		}
		root = filepath.Join(config, "parlor", "keys")
	}
	host := strings.ToLower(server.Host)
	if server.Hostname() == "localhost" {
		host = strings.Replace(host, "localhost", "127.0.0.1", 1)
	}
	folder := filepath.Join(root, url.QueryEscape(server.Scheme+"_"+strings.ReplaceAll(host, ":", "_")+server.Path))
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	if name != "" {
		return &Slot{Name: name, Path: filepath.Join(folder, strings.Map(fileNameRune, player.IDOf(name))+".key")}, nil
	}
	for n := 1; ; n++ {
		path := filepath.Join(folder, fmt.Sprint("nameless-", n))
		slot := &Slot{Name: "bot-" + strings.ToLower(rand.Text()[:6]), Path: path + ".key", lock: flock.New(path + ".lock")}
		locked, err := slot.lock.TryLock()
		if err != nil {
			return nil, fmt.Errorf("locking a key file: %w", err)
		}
		if locked {
			return slot, nil
		}
	}
}

// fileNameRune replaces the characters with which a name could point outside the folder.
// The server refuses such names anyway.
func fileNameRune(r rune) rune {
	if r < ' ' || strings.ContainsRune(`/\:.`, r) {
		return '%'
	}
	return r
}

// Key returns the key that is kept, or "".
func (s *Slot) Key() (string, error) {
	data, err := decode.File(s.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	return decode.Key(string(data)), err
}

// Replace keeps the key that register returns. It creates the file first, because a
// name whose key could not be saved would be lost for good.
func (s *Slot) Replace(register func(name string) (key string, err error)) error {
	file, err := os.CreateTemp(filepath.Dir(s.Path), ".new-*") // with mode 0600
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	key, err := register(s.Name)
	if err != nil {
		return err
	}
	_, err = file.WriteString(key + "\n")
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), s.Path)
}

// Release frees a nameless slot for the next bot.
func (s *Slot) Release() {
	if s.lock != nil {
		_ = s.lock.Unlock() // at worst it is freed when the process ends
	}
}
