package room

import (
	"context"
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/parlor/parlor/internal/roomlog"
)

// archivesInMemory is how many finished rooms a hub without a log can still show.
const archivesInMemory = 1000

// memoryLog is the log of a hub that was given none. A live room needs no copy
// here, because its feed holds all of it.
type memoryLog struct{ archives *lru.Cache[string, []byte] }

func newMemoryLog() memoryLog {
	archives, _ := lru.New[string, []byte](archivesInMemory) // it fails only for a size below 1
	return memoryLog{archives}
}

func (memoryLog) Append(_ roomlog.Update, done func(error)) { done(nil) }

func (l memoryLog) Finish(ending roomlog.Ending, done func(error)) {
	l.archives.Add(ending.Summary.RoomID, slices.Concat(ending.Head, ending.Tail(nil)))
	done(nil)
}

func (memoryLog) Live(context.Context) (map[string][]byte, error) { return nil, nil }

func (l memoryLog) Archive(_ context.Context, roomID string) ([]byte, error) {
	if archive, ok := l.archives.Peek(roomID); ok {
		return archive, nil
	}
	return nil, roomlog.ErrNotStored
}
