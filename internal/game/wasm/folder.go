package wasm

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
)

// rereadInterval is how long a file waits for another try after a fault of the system.
const rereadInterval = time.Minute

// Folder keeps a registry in step with a folder of plugins. It is not safe for
// concurrent use.
type Folder struct {
	dir    string
	cache  *Cache
	games  *engine.Registry
	logger *slog.Logger

	files      map[string]*pluginFile // by name
	withdrawn  []string               // versions, since the last call of TakeRecentVersions
	unreadable bool                   // the folder itself, which has been reported
}

// pluginFile is what is known of one file. A nil [fs.FileInfo] means that it was absent.
type pluginFile struct {
	// seen is the file at the last look, and loaded the file when it was last loaded.
	seen, loaded fs.FileInfo
	// offered is the file's game in the registry. waiting is a newer one whose id is taken.
	offered, waiting engine.Game
	// rereadAt is zero unless the last load met a fault of the system.
	rereadAt time.Time
}

// needsLoading reports whether the file has changed since its last load, or is due another try.
func (p *pluginFile) needsLoading() bool {
	return !unchanged(p.seen, p.loaded) || !p.rereadAt.IsZero() && !time.Now().Before(p.rereadAt)
}

// offeredID is empty if the file offers no game.
func (p *pluginFile) offeredID() string {
	if p.offered == nil {
		return ""
	}
	return p.offered.Info().ID
}

// OpenFolder adds the plugins in a folder to a registry, in the order of their names. Its
// error names every file that cannot be used.
func OpenFolder(ctx context.Context, dir string, cache *Cache, games *engine.Registry, logger *slog.Logger) (*Folder, error) {
	f := &Folder{dir: dir, cache: cache, games: games, logger: logger, files: make(map[string]*pluginFile)}
	present, err := f.list()
	if err != nil {
		return nil, err
	}
	var failures []error
	for _, name := range slices.Sorted(maps.Keys(present)) {
		f.files[name] = &pluginFile{seen: present[name]}
		failures = append(failures, f.load(ctx, name), f.offer(f.files[name]))
	}
	if err := errors.Join(failures...); err != nil {
		return nil, err
	}
	if len(present) == 0 {
		logger.Warn("the plugins folder holds no .js or .wasm file yet", "folder", dir)
	}
	return f, nil
}

// Reload looks at the folder once. It acts on a file that was added, replaced or removed
// when two looks in a row find it the same, so a file that is being written is left alone.
// A file that cannot be used is logged, once, and its last good game stays. If the system
// was at fault, the file is tried again every minute.
func (f *Folder) Reload(ctx context.Context) {
	present, err := f.list()
	if err != nil && !f.unreadable {
		f.logger.Error("the plugins stay as they are", "error", err)
	}
	f.unreadable = err != nil
	if f.unreadable {
		return
	}
	for name := range present {
		if f.files[name] == nil {
			f.files[name] = new(pluginFile)
		}
	}
	var changed []string
	for _, name := range slices.Sorted(maps.Keys(f.files)) {
		file := f.files[name]
		settled := unchanged(file.seen, present[name])
		file.seen = present[name]
		switch {
		case settled && file.seen == nil:
			f.remove(name)
		case settled && file.needsLoading():
			changed = append(changed, name)
		}
	}
	for _, name := range changed {
		isReread := unchanged(f.files[name].seen, f.files[name].loaded)
		err := f.load(ctx, name)
		wasReported := isReread && isSystemFault(err)
		if ctx.Err() == nil && !wasReported {
			f.report(err)
		}
	}
	// Removals came first, and changed files come next, so a file that was renamed finds its id free.
	f.offerAll(slices.Concat(changed, slices.Sorted(maps.Keys(f.files))))
	for _, name := range changed {
		f.report(f.offer(f.files[name])) // a game that still waits fails again, and says why
	}
}

func (f *Folder) report(err error) {
	if err != nil {
		f.logger.Error("a plugin cannot be used; its last good version, if any, stays", "error", err)
	}
}

// TakeRecentVersions returns the versions that the folder holds, and those that it has
// withdrawn since the last call: a room that is being made may still get one of them.
func (f *Folder) TakeRecentVersions() []string {
	versions := f.withdrawn
	f.withdrawn = nil
	for _, file := range f.files {
		for _, game := range []engine.Game{file.offered, file.waiting} {
			if game != nil {
				versions = append(versions, game.Info().Version)
			}
		}
	}
	return versions
}

// list returns the files that may be plugins, by name.
func (f *Folder) list() (map[string]fs.FileInfo, error) {
	entries, err := os.ReadDir(f.dir)
	if err != nil && mayBePlugin(filepath.Base(f.dir)) {
		return nil, fmt.Errorf("cannot read the plugins folder %s: %w; name the folder that holds the file", f.dir, withoutPath(err))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the plugins folder %s: %w", f.dir, withoutPath(err))
	}
	present := make(map[string]fs.FileInfo)
	for _, entry := range entries {
		name := entry.Name()
		if !mayBePlugin(name) {
			continue
		}
		info, err := os.Stat(filepath.Join(f.dir, name))
		if err != nil {
			info, err = entry.Info() // a broken link, which loading will report
		}
		// A folder such as "chess.js" is a library's, and no script.
		if err == nil && (info.Mode().IsRegular() || !isScript(name)) {
			present[name] = info
		}
	}
	return present, nil
}

func unchanged(a, b fs.FileInfo) bool {
	if a == nil || b == nil {
		return a == nil && b == nil
	}
	return os.SameFile(a, b) && a.Size() == b.Size() && a.Mode() == b.Mode() && a.ModTime().Equal(b.ModTime())
}

// load makes a file's content its waiting game.
func (f *Folder) load(ctx context.Context, name string) (err error) {
	file := f.files[name]
	file.loaded, file.rereadAt = file.seen, time.Time{}
	file.waiting, err = f.cache.load(ctx, filepath.Join(f.dir, name))
	switch {
	case errors.Is(err, errNoGame) && file.offered == nil:
		f.logger.Info("a file in the plugins folder is passed over", "reason", err)
		return nil
	case isSystemFault(err):
		file.rereadAt = time.Now().Add(rereadInterval)
	}
	return err
}

// offerAll offers every waiting game that can have its id. Each that does may free an id for another.
func (f *Folder) offerAll(names []string) {
	for offeredAny := true; offeredAny; {
		offeredAny = false
		for _, name := range names {
			file := f.files[name]
			if file.waiting == nil {
				continue
			}
			for _, partner := range f.exchangeFrom(file) {
				_ = f.replace(partner.waiting.Info().ID, partner) // a valid game can always replace one of its id
			}
			if err := f.offer(file); err == nil {
				offeredAny = true
			}
		}
	}
}

// exchangeFrom returns the files of which each waits for the id of the next, and the last for
// that of the first. None of them can go before the others. It returns nil if there is no such
// cycle, or one of its games is invalid.
func (f *Folder) exchangeFrom(first *pluginFile) (cycle []*pluginFile) {
	for file := first; file != nil && file.waiting != nil && !slices.Contains(cycle, file); {
		info := file.waiting.Info()
		if err := info.Validate(); err != nil {
			return nil
		}
		cycle = append(cycle, file)
		file = f.holderOf(info.ID)
		if file == first {
			return cycle
		}
	}
	return nil
}

// holderOf returns the file that offers the game with that id, or nil.
func (f *Folder) holderOf(id string) *pluginFile {
	for _, file := range f.files {
		if file.offeredID() == id {
			return file
		}
	}
	return nil
}

// offer registers a file's waiting game, if it has one, in place of its offered one.
func (f *Folder) offer(file *pluginFile) error {
	if file.waiting == nil {
		return nil
	}
	return f.replace(file.offeredID(), file)
}

// replace registers a file's waiting game in place of the game with that id.
func (f *Folder) replace(id string, file *pluginFile) error {
	if err := f.games.Replace(id, file.waiting); err != nil {
		return err
	}
	if file.offered != nil {
		f.withdrawn = append(f.withdrawn, file.offered.Info().Version)
	}
	file.offered, file.waiting = file.waiting, nil
	info := file.offered.Info()
	f.logger.Info("plugin loaded", "game", info.ID, "version", info.Version)
	return nil
}

func (f *Folder) remove(name string) {
	game := f.files[name].offered
	delete(f.files, name)
	if game == nil {
		return
	}
	info := game.Info()
	_ = f.games.Replace(info.ID, nil) // withdrawing cannot fail
	f.withdrawn = append(f.withdrawn, info.Version)
	f.logger.Info("plugin removed", "game", info.ID, "version", info.Version)
}
