// Package gateway serves Parlor's protocol over WebSockets. It turns frames into
// hub commands and passes events back; it holds no state of any match.
//
// Only package parlor can build its arguments. To serve sockets from a program of
// your own, use [github.com/parlor/parlor.New].
package gateway

import (
	"context"
	"net/http"

	"github.com/coder/websocket"

	"github.com/parlor/parlor/internal/lib/workpool"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/wsproto"
)

// Gateway accepts sockets. They close when the services' gate does.
type Gateway struct {
	services    *service.Set
	limits      access.Limits
	assignments assignments
	lobby       lobbyWatch
	writers     *workpool.Pool[*conn]
}

// New returns a gateway. Call it before the hub recovers.
func New(services *service.Set) *Gateway {
	g := &Gateway{services: services, limits: services.Gate.Limits(), writers: workpool.New((*conn).drain)}
	g.assignments.conns = make(map[string]map[*conn]interest)
	g.lobby.lobby, g.lobby.watchers = services.Lobby, make(map[*conn]watcher)
	services.Hub.ObserveEverywhere(g.assignments.observe)
	return g
}

// ServePlayer serves /ws, which needs a player.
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

// ServeSpectator serves /ws/watch, which needs nothing and only watches.
func (g *Gateway) ServeSpectator(w http.ResponseWriter, r *http.Request) {
	g.serve(w, r, g.services.Gate.Anonymous(r), nil)
}

// serve upgrades even a caller who is refused, since a browser shows a script
// nothing of a failed handshake. It returns at once, which frees the request and
// the HTTP server's buffers.
func (g *Gateway) serve(w http.ResponseWriter, r *http.Request, caller access.Caller, refusal error) {
	c := newConn(g, caller, r.URL.Query().Get("legal") != "false")
	ws, err := websocket.Accept(upgrader{w, &c.wire}, r, &websocket.AcceptOptions{
		InsecureSkipVerify: true, // the gate has checked the origin, where it matters
		OnPingReceived: func(_ context.Context, payload []byte) bool {
			c.heard()
			c.sendControl(pongFrame, payload)
			return false
		},
		OnPongReceived: func(context.Context, []byte) { c.heard() },
	})
	if err != nil {
		return // Accept has answered
	}
	ws.SetReadLimit(-1) // the library would close the socket; readFrame answers instead
	c.ws = ws

	release := func() {}
	if refusal == nil {
		var opened func()
		if opened, refusal = g.services.Gate.OpenSession(r.Context(), caller, c.end); refusal == nil {
			release = opened
		}
	}
	if refusal != nil {
		c.end(refusal)
	}
	c.watchSilence()
	go c.run(release)
}

// closeCodeFor tells a client whether to come back.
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
