package access

import (
	"context"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"sync"

	"github.com/parlor/parlor/wsproto"
)

// ErrRestarting ends every session when the server stops.
var ErrRestarting = wsproto.Errorf(wsproto.CodeRestarting, "the server is restarting; reconnect with sinceSeq")

// session is an open socket or stream.
type session struct {
	playerID, network string
	addr              netip.Addr
	generation        int
	end               func(cause error)

	ended bool // guarded by sessions.mu
	// ending counts the call of end that is under way, if there is one.
	ending sync.WaitGroup
}

type sessions struct {
	mu        sync.Mutex
	byPlayer  map[string]map[*session]struct{} // "" holds spectators
	byNetwork map[string]int
	count     int
	closed    bool
	open      sync.WaitGroup
}

func newSessions() sessions {
	return sessions{byPlayer: make(map[string]map[*session]struct{}), byNetwork: make(map[string]int)}
}

// OpenSession admits a socket or stream, which must call release once when it has
// closed. The gate may call end once to tell it to close, with no lock held and never
// after release has returned. The end function must not block or call release.
func (g *Gate) OpenSession(ctx context.Context, caller Caller, end func(cause error)) (release func(), err error) {
	s := &session{playerID: caller.Player.ID, network: caller.Network(), addr: caller.Addr, generation: caller.Player.Generation, end: end}
	if err := g.sessions.add(s, caller.Limited, g.config.Limits); err != nil {
		return nil, err
	}
	if s.playerID == "" {
		return func() { g.sessions.remove(s) }, nil
	}
	// A revocation or a new allowlist since the handshake would have missed this session.
	current, err := g.config.Players.Refresh(ctx, caller.Player)
	if err == nil {
		err = checkAddr(current.AllowedIPs, caller.Addr)
	}
	if err != nil {
		g.sessions.remove(s)
		return nil, err
	}
	disconnect := g.config.Presence.Connect(s.playerID)
	return func() {
		disconnect()
		g.sessions.remove(s)
	}, nil
}

func (all *sessions) add(s *session, limited bool, limits Limits) error {
	all.mu.Lock()
	defer all.mu.Unlock()
	switch {
	case all.closed:
		return ErrRestarting
	case limits.Sockets > 0 && all.count >= limits.Sockets:
		return wsproto.Errorf(wsproto.CodeSocketLimit, "the server is full: it holds %d sockets and streams", limits.Sockets)
	case limited && s.playerID != "" && len(all.byPlayer[s.playerID]) >= limits.SocketsPerPlayer:
		return wsproto.Errorf(wsproto.CodeSocketLimit, "one player may hold %d sockets and streams", limits.SocketsPerPlayer)
	case limited && all.byNetwork[s.network] >= limits.SocketsPerAddress:
		return wsproto.Errorf(wsproto.CodeSocketLimit, "one address may hold %d sockets and streams", limits.SocketsPerAddress)
	}
	if all.byPlayer[s.playerID] == nil {
		all.byPlayer[s.playerID] = make(map[*session]struct{})
	}
	all.byPlayer[s.playerID][s] = struct{}{}
	all.byNetwork[s.network]++
	all.count++
	all.open.Add(1)
	return nil
}

func (all *sessions) remove(s *session) {
	all.mu.Lock()
	delete(all.byPlayer[s.playerID], s)
	if len(all.byPlayer[s.playerID]) == 0 {
		delete(all.byPlayer, s.playerID)
	}
	all.byNetwork[s.network]--
	if all.byNetwork[s.network] == 0 {
		delete(all.byNetwork, s.network)
	}
	all.count--
	all.mu.Unlock()

	// A stream's end function uses its response, which is invalid once the handler returns.
	s.ending.Wait()
	all.open.Done()
}

// Sessions is the number of open sockets and streams.
func (g *Gate) Sessions() int {
	g.sessions.mu.Lock()
	defer g.sessions.mu.Unlock()
	return g.sessions.count
}

// endSessions ends each of the player's sockets and streams for which cause returns an error.
func (g *Gate) endSessions(playerID string, cause func(*session) error) {
	g.sessions.mu.Lock()
	open := slices.Collect(maps.Keys(g.sessions.byPlayer[playerID]))
	g.sessions.mu.Unlock()
	for _, s := range open {
		if err := cause(s); err != nil {
			g.sessions.end(s, err)
		}
	}
}

// end tells a session to close, unless it has been told already or has been released.
func (all *sessions) end(s *session, cause error) {
	all.mu.Lock()
	_, open := all.byPlayer[s.playerID][s]
	if !open || s.ended {
		all.mu.Unlock()
		return
	}
	s.ended = true
	s.ending.Add(1)
	all.mu.Unlock()

	defer s.ending.Done()
	s.end(cause)
}

// Close ends every session and admits no more. It waits for them until ctx ends.
func (g *Gate) Close(ctx context.Context) error {
	g.sessions.mu.Lock()
	g.sessions.closed = true
	playerIDs := slices.Collect(maps.Keys(g.sessions.byPlayer))
	g.sessions.mu.Unlock()
	for _, id := range playerIDs {
		g.endSessions(id, func(*session) error { return ErrRestarting })
	}

	closed := make(chan struct{})
	go func() {
		g.sessions.open.Wait()
		close(closed)
	}()
	select {
	case <-closed:
		return nil
	case <-ctx.Done():
		return fmt.Errorf("waiting for sockets and streams: %w", context.Cause(ctx))
	}
}
