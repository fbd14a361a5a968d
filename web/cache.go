package web

import "sync"

// gameCache keeps one costly value for each game. The zero value is ready for concurrent use.
type gameCache[T any] struct {
	mu     sync.Mutex
	byGame map[string]cached[T]
}

type cached[T any] struct {
	source string
	value  func() T
}

// get returns the game's value. It calls build only if the value was made from another source, as
// it may have been before a plugin was replaced. Concurrent callers share one call of build.
func (c *gameCache[T]) get(gameID, source string, build func() T) T {
	c.mu.Lock()
	entry, found := c.byGame[gameID]
	if !found || entry.source != source {
		if c.byGame == nil {
			c.byGame = make(map[string]cached[T])
		}
		entry = cached[T]{source, sync.OnceValue(build)}
		c.byGame[gameID] = entry
	}
	c.mu.Unlock()
	return entry.value()
}
