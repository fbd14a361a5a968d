package wasm

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/lib/durable"
)

// Shelf is a folder that keeps a copy of each plugin with its compiled code, so
// that a start is quick and a match can outlive the file that it began under.
// It is safe for concurrent use, by one process.
type Shelf struct {
	dir    string // empty to keep nothing
	limits Limits

	mu       sync.Mutex
	recalled map[string]func() (engine.Game, error) // by digest
}

// Each plugin has a folder on the shelf, which is named by its digest.
const (
	copyName  = "game.wasm"
	cacheName = "compiled"
)

var validDigest = regexp.MustCompile(`^[0-9a-f]{16}$`)

func digestOf(module []byte) string {
	sum := sha256.Sum256(module)
	return hex.EncodeToString(sum[:8])
}

// digestIn returns "" for a version that is not a plugin's.
func digestIn(version string) string {
	if i := strings.LastIndexByte(version, '+'); i >= 0 && validDigest.MatchString(version[i+1:]) {
		return version[i+1:]
	}
	return ""
}

// NewShelf returns the shelf in a folder, which is made when it is first needed.
// Nobody else must be able to write there, since it holds machine code.
func NewShelf(dir string, limits Limits) *Shelf {
	return &Shelf{dir: dir, limits: limits, recalled: make(map[string]func() (engine.Game, error))}
}

func (s *Shelf) load(ctx context.Context, file string) (engine.Game, error) {
	limits, err := s.limits.complete()
	if err != nil {
		return nil, err
	}
	var loaded *game
	module, err := readModule(file)
	if err == nil {
		loaded, err = s.open(ctx, module, limits)
	}
	if err != nil {
		return nil, fmt.Errorf("plugin %s: %w", file, err)
	}
	loaded.file = file
	return loaded, nil
}

func (s *Shelf) open(ctx context.Context, module []byte, limits Limits) (*game, error) {
	if s.dir == "" {
		return newGame(ctx, module, limits, "")
	}
	folder := filepath.Join(s.dir, digestOf(module))
	cache := filepath.Join(folder, cacheName)
	loaded, err := newGame(ctx, module, limits, cache)
	if err != nil && ctx.Err() == nil {
		// The fault may lie with the compiled code, which the next start makes again.
		_ = os.RemoveAll(cache)
		_ = os.Remove(folder) // if it holds no copy
		loaded, err = newGame(ctx, module, limits, "")
	}
	if err != nil {
		return nil, err
	}
	if err := s.keepCopy(module); err != nil {
		return nil, fmt.Errorf("cannot keep a copy: %w", err)
	}
	return loaded, nil
}

// keepCopy returns once the copy is as durable as the moves that will depend on
// it. One that a crash left unfinished is written again before any does.
func (s *Shelf) keepCopy(module []byte) error {
	// From the shelf's parent, since the shelf itself may be new.
	root, name := filepath.Dir(s.dir), filepath.Join(filepath.Base(s.dir), digestOf(module), copyName)
	if kept, _ := os.ReadFile(filepath.Join(root, name)); bytes.Equal(kept, module) {
		return durable.SyncFile(root, name)
	}
	return durable.WriteFile(root, name, module)
}

// Recall loads the copy of the plugin that had that version, once however many
// ask. The error is [fs.ErrNotExist] if the version is not a plugin's.
func (s *Shelf) Recall(version string) (engine.Game, error) {
	digest := digestIn(version)
	if digest == "" {
		return nil, fs.ErrNotExist
	}
	s.mu.Lock()
	recall := s.recalled[digest]
	if recall == nil {
		recall = sync.OnceValues(func() (engine.Game, error) {
			file := filepath.Join(s.dir, digest, copyName)
			game, err := s.load(context.Background(), file) // to give up would end the match
			if err == nil && game.Info().Version != version {
				return nil, fmt.Errorf("plugin %s: the copy is damaged", file)
			}
			return game, err
		})
		s.recalled[digest] = recall
	}
	s.mu.Unlock()
	return recall()
}

// Prune drops every plugin but those with the given versions.
func (s *Shelf) Prune(keep []string) error {
	entries, err := os.ReadDir(s.dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	needed := make(map[string]bool)
	for _, version := range keep {
		needed[digestIn(version)] = true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, entry := range entries {
		if digest := entry.Name(); validDigest.MatchString(digest) && !needed[digest] {
			delete(s.recalled, digest)
			err = errors.Join(err, os.RemoveAll(filepath.Join(s.dir, digest)))
		}
	}
	return err
}
