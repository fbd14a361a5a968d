// Package wasm runs games that were built as WebAssembly plugins; package guest
// is the other side. A plugin has no files, network or real clock, is held to
// [Limits], and has every reply validated. When a call fails, only that match ends.
//
// A plugin keeps nothing between calls, so a few instances serve all its matches.
// A loaded game holds no goroutine and no file, and needs no closing.
package wasm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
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

// Load compiles one plugin, which takes about two seconds for one written in Go.
// The game's version is the one that it declares, then "+" and a digest of the file.
func Load(ctx context.Context, file string, limits Limits) (engine.Game, error) {
	return NewCache("", limits).load(ctx, file)
}

// LoadDir loads each .wasm file in a folder, in the order of their names. Its
// error names every file that cannot be used.
func LoadDir(ctx context.Context, dir string, limits Limits) ([]engine.Game, error) {
	return NewCache("", limits).LoadDir(ctx, dir)
}

// LoadDir is like the function [LoadDir], and keeps a copy of each plugin in the cache.
func (c *Cache) LoadDir(ctx context.Context, dir string) ([]engine.Game, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot read the plugins folder %s: %w", dir, withoutPath(err))
	}
	var (
		games    engine.Registry
		failures []error
	)
	for _, entry := range entries {
		// Editors and macOS leave hidden files beside the real ones.
		if name := entry.Name(); strings.EqualFold(filepath.Ext(name), ".wasm") && name[0] != '.' {
			game, err := c.load(ctx, filepath.Join(dir, name))
			if err == nil {
				err = games.Add(game)
			}
			failures = append(failures, err)
		}
	}
	if err := errors.Join(failures...); err != nil {
		return nil, err
	}
	return games.Games(), nil
}

func readModule(file string) ([]byte, error) {
	stat, err := os.Stat(file)
	switch {
	case err != nil:
		return nil, withoutPath(err)
	case !stat.Mode().IsRegular():
		return nil, errors.New("it is not a file")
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
