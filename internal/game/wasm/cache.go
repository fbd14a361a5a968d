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
	"github.com/parlor/parlor/internal/game/wasm/script"
	"github.com/parlor/parlor/internal/lib/durable"
)

// Cache is a folder that keeps a copy of each plugin with its compiled code. It makes a
// restart quick, and lets a live match finish after its plugin's file has been replaced.
// It is safe for concurrent use, by one process.
type Cache struct {
	dir    string // empty to keep nothing
	limits Limits
	onNote func(string) // nil except in [Load]

	mu       sync.Mutex
	versions map[string]*game   // by digest
	recalls  map[string]*recall // by digest: those that are under way, or have just failed
	loaded   []*game            // to be closed
}

// Each plugin has a folder in the cache, which is named by its digest.
const (
	copyName       = "game.wasm"
	scriptCopyName = "game.js"
	compiledName   = "compiled"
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

// NewCache returns the cache in a folder, which is made when it is first needed.
// Nobody else must be able to write there, since it holds machine code.
func NewCache(dir string, limits Limits) *Cache {
	return &Cache{dir: dir, limits: limits, versions: make(map[string]*game), recalls: make(map[string]*recall)}
}

func (c *Cache) load(ctx context.Context, file string) (engine.Game, error) {
	limits, err := c.limits.withDefaults()
	if err != nil {
		return nil, err
	}
	loaded, err := c.open(ctx, file, limits)
	if err != nil {
		return nil, fmt.Errorf("plugin %s: %w", file, err)
	}
	loaded.file = file
	c.mu.Lock()
	defer c.mu.Unlock()
	c.loaded = append(c.loaded, loaded)
	c.versions[digestIn(loaded.info.Version)] = loaded
	return loaded, nil
}

func (c *Cache) open(ctx context.Context, file string, limits Limits) (*game, error) {
	content, err := readModule(file)
	if err != nil {
		return nil, err
	}
	var loaded *game
	name := copyName
	switch {
	case !isScript(file):
		loaded, err = c.openModule(ctx, content, limits)
	case script.DefinesGame(content):
		name = scriptCopyName
		loaded, err = newScriptGame(filepath.Base(file), content, limits, c.onNote)
	default:
		err = errNoGame
	}
	if err != nil || c.dir == "" {
		return loaded, err
	}
	if err := c.keepCopy(name, content); err != nil {
		loaded.close()
		return nil, fmt.Errorf("cannot keep a copy: %w", err)
	}
	return loaded, nil
}

func (c *Cache) openModule(ctx context.Context, module []byte, limits Limits) (*game, error) {
	if c.dir == "" {
		return newModuleGame(ctx, module, limits, "")
	}
	folder := filepath.Join(c.dir, digestOf(module))
	compiled := filepath.Join(folder, compiledName)
	loaded, err := newModuleGame(ctx, module, limits, compiled)
	if err != nil && ctx.Err() == nil {
		// The cached machine code may be damaged. Try without it; the next start rebuilds it.
		_ = os.RemoveAll(compiled)
		_ = os.Remove(folder) // succeeds only if the folder is now empty
		return newModuleGame(ctx, module, limits, "")
	}
	return loaded, err
}

// keepCopy returns once the copy is as durable as the moves that will depend on
// it. A copy that a crash left unfinished is rewritten.
func (c *Cache) keepCopy(fileName string, module []byte) error {
	// Start from the parent folder, because the cache's own folder may be new and need syncing too.
	root, name := filepath.Dir(c.dir), filepath.Join(filepath.Base(c.dir), digestOf(module), fileName)
	kept, _ := os.ReadFile(filepath.Join(root, name))
	if bytes.Equal(kept, module) {
		return durable.SyncFile(root, name)
	}
	return durable.WriteFile(root, name, module)
}

// Prune drops every plugin but those with the given versions.
func (c *Cache) Prune(keep []string) error {
	entries, err := os.ReadDir(c.dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	needed := make(map[string]bool)
	for _, version := range keep {
		needed[digestIn(version)] = true
	}
	c.closeGames(func(digest string) bool { return !needed[digest] })
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, entry := range entries {
		if digest := entry.Name(); validDigest.MatchString(digest) && !needed[digest] {
			delete(c.versions, digest)
			err = errors.Join(err, os.RemoveAll(filepath.Join(c.dir, digest)))
		}
	}
	return err
}

// Close ends the worker processes of the scripts that the cache has loaded. A game that
// is still called afterwards starts a worker for each call.
func (c *Cache) Close() { c.closeGames(func(string) bool { return true }) }

func (c *Cache) closeGames(chosen func(digest string) bool) {
	var closing, staying []*game
	c.mu.Lock()
	for _, g := range c.loaded {
		if chosen(digestIn(g.info.Version)) {
			closing = append(closing, g)
		} else {
			staying = append(staying, g)
		}
	}
	c.loaded = staying
	c.mu.Unlock()
	for _, g := range closing {
		g.close()
	}
}
