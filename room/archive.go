package room

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"
	"weak"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

const (
	// maxUnpacking is how many finished rooms may be read and decoded at once, and
	// unpackingPatience is how long a further reader waits for its turn.
	maxUnpacking      = 4
	unpackingPatience = 10 * time.Second
	// shareAbove is the size in bytes above which readers of a finished room share
	// one decoded copy.
	shareAbove = 1 << 20
)

// archive reads finished rooms from the log. Concurrent readers of a long match
// share one copy, so a crowd costs no more memory than one reader. The copy is held
// by a weak pointer, and so is freed once nobody is reading it.
type archive struct {
	log       roomlog.Log
	unpacking chan struct{}
	shared    sync.Map // a weak.Pointer[Feed] by room id
}

func newArchive(log roomlog.Log) *archive {
	return &archive{log: log, unpacking: make(chan struct{}, maxUnpacking)}
}

func (a *archive) feed(ctx context.Context, roomID string) (*Feed, error) {
	select {
	case a.unpacking <- struct{}{}:
		defer func() { <-a.unpacking }()
	case <-time.After(unpackingPatience):
		return nil, wsproto.Errorf(wsproto.CodeStorageUnavailable, "too many finished matches are being read; try again")
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	if shared, ok := a.shared.Load(roomID); ok {
		if feed := shared.(weak.Pointer[Feed]).Value(); feed != nil {
			return feed, nil
		}
	}
	data, err := a.log.Archive(ctx, roomID)
	if errors.Is(err, roomlog.ErrNotStored) {
		return nil, errRoomNotFound(roomID)
	}
	if err != nil {
		return nil, err
	}
	c, stored, err := decodeRoom(data)
	if err != nil {
		return nil, fmt.Errorf("decoding the archive of room %s: %w", roomID, err)
	}
	feed := newFeed(c, stored)
	if len(data) > shareAbove {
		a.share(c.ID, feed)
	}
	return feed, nil
}

func errRoomNotFound(roomID string) error {
	return wsproto.Errorf(wsproto.CodeRoomNotFound, "there is no room %.64q", roomID)
}

func (a *archive) share(roomID string, feed *Feed) {
	pointer := weak.Make(feed)
	a.shared.Store(roomID, pointer)
	runtime.AddCleanup(feed, func(roomID string) { a.shared.CompareAndDelete(roomID, pointer) }, roomID)
}
