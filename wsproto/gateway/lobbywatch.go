package gateway

import (
	"bytes"
	"encoding/json"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/wsproto"
)

const (
	lobbyInterval = 500 * time.Millisecond
	lobbyRooms    = 12
)

// lobbyWatch sends the lobby to the sockets that watch it. While there are any, it
// polls the lobby every lobbyInterval and sends it if it has changed. Polling keeps
// the lobby off the path of a move.
type lobbyWatch struct {
	lobby *lobby.Lobby

	mu       sync.Mutex
	watchers map[*conn]watcher
	timer    *time.Timer // nil while nobody watches
}

// watcher is what a socket was last sent, and when.
type watcher struct {
	frame  []byte
	sentAt time.Time
}

func (l *lobbyWatch) frame() []byte {
	ctx, cancel := hubContext()
	defer cancel()
	overview := l.lobby.Overview(ctx, history.Query{Limit: lobbyRooms})
	overview.Type = wsproto.TypeLobby
	frame, _ := json.Marshal(overview) // cannot fail: its raw JSON was valid when it was stored
	return frame
}

func (l *lobbyWatch) watch(c *conn) {
	// A socket that asks again gets the last answer, which is at most one interval old.
	l.mu.Lock()
	_, watching := l.watchers[c]
	l.mu.Unlock()
	var first []byte
	if !watching {
		first = l.frame() // this may read the database, so the lock is not held
	}

	l.mu.Lock()
	defer l.mu.Unlock()
	if !watching {
		l.watchers[c] = watcher{first, time.Now()}
	}
	c.enqueue(outgoing{shared: [][]byte{l.watchers[c].frame}})
	if l.timer == nil {
		l.timer = time.AfterFunc(lobbyInterval, l.refresh)
	}
}

func (l *lobbyWatch) forget(c *conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.watchers, c)
}

func (l *lobbyWatch) refresh() {
	frame := l.frame()
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.watchers) == 0 {
		l.timer = nil
		return
	}
	now := time.Now()
	for c, last := range l.watchers {
		if now.Sub(last.sentAt) >= lobbyInterval && !bytes.Equal(last.frame, frame) {
			l.watchers[c] = watcher{frame, now}
			c.enqueue(outgoing{shared: [][]byte{frame}})
		}
	}
	l.timer.Reset(lobbyInterval)
}
