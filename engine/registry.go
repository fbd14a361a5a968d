package engine

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// Registry is the set of games that a server offers. The zero value is empty and
// ready to use. It is safe for concurrent use. A game's author needs none: package
// parlor makes one of the games that it is given.
type Registry struct {
	mu    sync.RWMutex
	games []Game
	byID  map[string]Game
	older func(id, version string) (Game, bool)
}

// Add registers games in order, and stops at the first that is invalid or whose id
// is taken. If that game is a [fmt.Stringer], as a plugin is, the error includes
// its String, to say where it came from.
func (r *Registry) Add(games ...Game) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, game := range games {
		if err := r.replace("", game); err != nil {
			return err
		}
	}
	return nil
}

// Replace withdraws the game with that id, if there is one, and registers game in its
// place, in one step. The new game may have another id, or be nil to register nothing.
// Replace fails as [Registry.Add] does, and then changes nothing. Matches that have
// begun keep their game.
func (r *Registry) Replace(id string, game Game) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.replace(id, game)
}

func (r *Registry) replace(id string, game Game) error {
	place := slices.IndexFunc(r.games, func(old Game) bool { return old.Info().ID == id })
	if game == nil {
		if place >= 0 {
			r.games = slices.Delete(r.games, place, place+1)
			delete(r.byID, id)
		}
		return nil
	}
	info := game.Info()
	if err := info.Validate(); err != nil {
		return fmt.Errorf("game %q%s: %w", info.ID, origin(game), err)
	}
	if other := r.byID[info.ID]; other != nil && info.ID != id {
		return fmt.Errorf("game %q%s: another game%s has that id", info.ID, origin(game), origin(other))
	}
	if place >= 0 {
		r.games[place] = game
	} else {
		r.games = append(r.games, game)
	}
	if r.byID == nil {
		r.byID = make(map[string]Game)
	}
	delete(r.byID, id)
	r.byID[info.ID] = game
	return nil
}

func origin(game Game) string {
	if named, ok := game.(fmt.Stringer); ok {
		return fmt.Sprintf(" (%s)", named)
	}
	return ""
}

// Game returns the game that new matches with that id are played under.
func (r *Registry) Game(id string) (Game, bool) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	game, ok := r.byID[id]
	return game, ok
}

// Version returns the game with exactly that version of the rules, and reports
// whether there is one. It may be the registered game or one of its [Info].Earlier.
// The server uses it to resume or verify a match.
//
// The part of a version after "+" names one build of the rules, such as a plugin's
// file. If [Registry.SetOlder] has been called, its function must supply that very
// build. Otherwise any build of the same rules is returned, which is good enough to
// verify a record.
func (r *Registry) Version(id, version string) (Game, bool) {
	r.mu.RLock()
	game, older := r.byID[id], r.older
	r.mu.RUnlock()
	if found, ok := findVersion(game, func(v string) bool { return v == version }); ok {
		return found, true
	}
	if older != nil {
		return older(id, version)
	}
	return findVersion(game, func(v string) bool { return withoutBuild(v) == withoutBuild(version) })
}

// findVersion returns the game, or one of its earlier versions, whose version is wanted.
// The game may be nil.
func findVersion(game Game, isWanted func(version string) bool) (Game, bool) {
	if game == nil {
		return nil, false
	}
	info := game.Info()
	if isWanted(info.Version) {
		return game, true
	}
	for _, earlier := range info.Earlier {
		// A game that wraps another under a new id inherits versions that are not its own.
		if old := earlier.Info(); old.ID == info.ID && isWanted(old.Version) {
			return earlier, true
		}
	}
	return nil, false
}

func withoutBuild(version string) string {
	rules, _, _ := strings.Cut(version, "+")
	return rules
}

// SetOlder sets the function that [Registry.Version] calls for a version that the
// registered game does not have. The function must be safe for concurrent use.
func (r *Registry) SetOlder(find func(id, version string) (Game, bool)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.older = find
}

// Games lists the games in the order in which they were added.
func (r *Registry) Games() []Game {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return slices.Clone(r.games)
}
