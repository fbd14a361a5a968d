// Package gateway serves Parlor's protocol over WebSockets. It turns frames into
// hub commands and passes events back; it holds no state of any match.
//
// Only package parlor can build its arguments. To serve sockets from a program of
// your own, use [github.com/parlor/parlor.New].
package gateway

import (
	"net/http"
	"time"

	"github.com/coder/websocket"

	"github.com/parlor/parlor/internal/lib/workpool"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/wsproto"
)

// Gateway accepts sockets, and is safe for concurrent use. An idle socket costs one
// goroutine. There is no Close method: closing the services' gate closes every
// socket.
type Gateway struct {
	services    *service.Set
	limits      access.Limits
	assignments assignments
	lobby       lobbyWatch
	writers     *workpool.Pool[*conn]
	// reads counts costly requests by player or address. See paceRead.
	reads *ratelimit.Window
}

// New returns a gateway. It adds an observer to the hub, so it must be called
// before the hub's Recover.
func New(services *service.Set) *Gateway {
	g := &Gateway{services: services, limits: services.Gate.Limits(), writers: workpool.New((*conn).drain)}
	g.reads = ratelimit.NewWindow(g.limits.RequestsPerSec, time.Second)
	g.assignments.conns = make(map[string]map[*conn]interest)
	g.lobby.lobby, g.lobby.watchers = services.Lobby, make(map[*conn]watcher)
	services.Hub.ObserveEverywhere(g.assignments.observe)
	return g
}

// ServePlayer serves /ws, which needs a player's credential. It returns once the
// connection is upgraded, and the socket lives on. A caller who is refused is
// upgraded too, and then gets an error frame and a close code.
func (g *Gateway) ServePlayer(w http.ResponseWriter, r *http.Request) {
	caller, err := g.services.Gate.Identify(r)
	if err == nil {
		err = caller.RequirePlayer()
	}
	if err == nil {
		err = g.services.Gate.CheckOrigin(r)
	}
	g.serve(w, r, caller, err)
}

// ServeSpectator serves /ws/watch, which needs no credential and can only watch.
// Like [Gateway.ServePlayer], it returns once the connection is upgraded.
func (g *Gateway) ServeSpectator(w http.ResponseWriter, r *http.Request) {
	g.serve(w, r, g.services.Gate.Anonymous(r), nil)
}

// serve upgrades the connection even if refusal is not nil, because a browser tells
// a script nothing about a failed handshake. It returns without waiting for the
// socket, which frees the request and the HTTP server's buffers.
func (g *Gateway) serve(w http.ResponseWriter, r *http.Request, caller access.Caller, refusal error) {
	c := newConn(g, caller, r.URL.Query())
	ws, err := accept(w, r, &c.wire, c.onPing, c.onPong)
	if err != nil {
		return // the library has sent the HTTP error
	}
	c.ws = ws

	release := func() {}
	if refusal == nil {
		var opened func()
		opened, refusal = g.services.Gate.OpenSession(r.Context(), caller, c.end)
		if refusal == nil {
			release = opened
		}
	}
	if refusal != nil {
		c.end(refusal)
	}
	c.watchSilence()
	go c.run(release)
}

// closeCodeFor picks the close code, which tells a client whether to reconnect.
func closeCodeFor(refusal *wsproto.Error) websocket.StatusCode {
	switch refusal.Code {
	case wsproto.CodeRestarting:
		return wsproto.CloseRestart
	case wsproto.CodeSocketLimit, wsproto.CodeServerError, wsproto.CodeStorageUnavailable:
		return wsproto.CloseTryLater
	default:
		return wsproto.CloseUnauthorized
	}
}
