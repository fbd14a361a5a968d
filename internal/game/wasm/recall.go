package wasm

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/parlor/parlor/engine"
)

const (
	// A load that fails aborts a match, so a fault of the system is waited out for 2 s.
	recallAttempts = 5
	recallPause    = 500 * time.Millisecond
	// failureLifetime is how long a failed load answers for later ones. Any request about
	// a match can cause a load, and compiling takes seconds.
	failureLifetime = 10 * time.Second
)

// recall is one load of a kept copy, which its callers share.
type recall struct {
	done chan struct{} // closed once the other fields are set
	game engine.Game
	err  error
}

// LoadVersion loads the kept copy of the plugin that had that version. Concurrent callers
// share one load, and those of the next 10 s share its failure. The error is
// [fs.ErrNotExist] if the version is not a plugin's, or no copy of it is kept.
func (c *Cache) LoadVersion(version string) (engine.Game, error) {
	digest := digestIn(version)
	if digest == "" {
		return nil, fs.ErrNotExist
	}
	c.mu.Lock()
	loaded, r := c.versions[digest], c.recalls[digest]
	isFirst := loaded == nil && r == nil
	if isFirst {
		r = &recall{done: make(chan struct{})}
		c.recalls[digest] = r
	}
	c.mu.Unlock()
	if loaded != nil {
		return loaded, nil
	}
	if isFirst {
		c.runRecall(r, version)
	}
	<-r.done
	return r.game, r.err
}

func (c *Cache) runRecall(r *recall, version string) {
	defer close(r.done)
	r.game, r.err = c.loadCopy(version)
	for attempt := 1; attempt < recallAttempts && isSystemFault(r.err); attempt++ {
		time.Sleep(recallPause)
		r.game, r.err = c.loadCopy(version)
	}
	forget := func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		delete(c.recalls, digestIn(version))
	}
	if r.err != nil {
		time.AfterFunc(failureLifetime, forget)
		return
	}
	forget()
}

func (c *Cache) loadCopy(version string) (engine.Game, error) {
	folder := filepath.Join(c.dir, digestIn(version))
	file := filepath.Join(folder, scriptCopyName)
	if _, err := os.Stat(file); errors.Is(err, fs.ErrNotExist) {
		file = filepath.Join(folder, copyName)
	}
	loaded, err := c.load(context.Background(), file) // not cancellable, because a failure aborts the match
	if err == nil && loaded.Info().Version != version {
		return nil, fmt.Errorf("plugin %s: the copy is damaged", file)
	}
	return loaded, err
}

// isSystemFault reports whether the operating system refused something that may work later,
// as when it is out of space, open files or processes. The plugin itself is then not at fault.
func isSystemFault(err error) bool {
	_, refused := errors.AsType[syscall.Errno](err)
	return refused && !errors.Is(err, fs.ErrNotExist)
}
