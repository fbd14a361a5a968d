// Package wasm is the host of plugins: games that were built as WebAssembly, whose other
// side is package guest, and script games, whose other side is package script. A plugin
// has no files, network or real clock, is held to [Limits], and has every reply validated.
// When a call fails, only that match ends.
//
// A plugin keeps nothing between calls, so a few runners serve all its matches. A loaded
// game needs no closing: a script's workers end when they are idle, and with this process.
package wasm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
)

// Limits bounds each plugin. A zero field takes its default.
type Limits struct {
	// MemoryMiB bounds one instance. Default 64.
	MemoryMiB int
	// CallTime bounds the time for which one call runs. Time spent waiting for a
	// processor does not count. Default one second.
	CallTime time.Duration
	// ReplyBytes bounds the answer to one call. Default 512 KiB.
	ReplyBytes int
}

const (
	maxMemoryMiB = 2048
	maxFileBytes = 128 << 20
)

func (l Limits) withDefaults() (Limits, error) {
	l = Limits{cmp.Or(l.MemoryMiB, 64), cmp.Or(l.CallTime, time.Second), cmp.Or(l.ReplyBytes, 512<<10)}
	if l.MemoryMiB < 0 || l.MemoryMiB > maxMemoryMiB || l.CallTime < 0 || l.ReplyBytes < 0 {
		return l, fmt.Errorf("the limits of plugins must be positive, and their memory at most %d MiB, not %+v", maxMemoryMiB, l)
	}
	return l, nil
}

// Load compiles one plugin, a .js script or else WebAssembly, which takes about two seconds for one written in Go.
// The game's version is the one that it declares, then "+" and a digest of the file.
//
// onNote is for a game's author, and may be nil. During each call into a script it gets every
// line that the script prints, and warnings of likely mistakes. The same note may come many times.
func Load(ctx context.Context, file string, limits Limits, onNote func(string)) (engine.Game, error) {
	cache := NewCache("", limits)
	cache.onNote = onNote
	return cache.load(ctx, file)
}

// LoadDir loads each .wasm file and script game in a folder, in the order of their names. Its
// error names every file that cannot be used.
func LoadDir(ctx context.Context, dir string, limits Limits) ([]engine.Game, error) {
	return NewCache("", limits).LoadDir(ctx, dir)
}

// LoadDir is like the function [LoadDir], and keeps a copy of each plugin in the cache.
func (c *Cache) LoadDir(ctx context.Context, dir string) ([]engine.Game, error) {
	var games engine.Registry
	if _, err := OpenFolder(ctx, dir, c, &games, slog.New(slog.DiscardHandler)); err != nil {
		return nil, err
	}
	return games.Games(), nil
}

// errNoGame is the error for a .js file that is something else, such as a renderer's source.
var errNoGame = errors.New("it does not call defineGame, so it is not a game; a script game exports nothing")

func isScript(file string) bool { return strings.EqualFold(filepath.Ext(file), ".js") }

// mayBePlugin leaves out the hidden files that editors and macOS put beside the real ones.
func mayBePlugin(name string) bool {
	return name[0] != '.' && (isScript(name) || strings.EqualFold(filepath.Ext(name), ".wasm"))
}

func readModule(file string) ([]byte, error) {
	stat, err := os.Stat(file)
	switch {
	case err != nil:
		return nil, withoutPath(err)
	case !stat.Mode().IsRegular():
		return nil, errors.New("it is not a file; name one .js or .wasm file")
	case stat.Size() > maxFileBytes:
		return nil, fmt.Errorf("it is larger than %d MiB", maxFileBytes>>20)
	}
	module, err := os.ReadFile(file)
	return module, withoutPath(err)
}

// withoutPath strips the path from an error, for a message that names the file already.
func withoutPath(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	return err
}
