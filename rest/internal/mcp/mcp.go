// Package mcp serves the Model Context Protocol, through which a language model plays.
// It is stateless: each request stands alone, so any node can take it, also after a
// restart. Every tool may be repeated without doing anything twice.
package mcp

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"sync"
	"time"

	"github.com/go-chi/chi/v5"
	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

const (
	// Clients give up after 60 seconds. So a tool stops waiting for others after maxWait,
	// and gives up whatever else it is doing after maxWork.
	maxWait = 40 * time.Second
	maxWork = 44 * time.Second
	// answerGrace is how long a request that has to end gets to send its answer.
	answerGrace = time.Second
	// writeTimeout bounds the sending of an answer to a client that does not read it.
	writeTimeout = 15 * time.Second
)

type api struct {
	*service.Set
	// protocol is built on first use, so that a server without models pays nothing for it.
	protocol func() http.Handler
}

// Mount adds the route. The router must check the Origin of a POST, which the SDK does
// not. Fail answers a request that is refused before it reaches the protocol.
func Mount(r chi.Router, services *service.Set, fail func(http.ResponseWriter, *wsproto.Error)) {
	a := api{services, sync.OnceValue(newProtocol)}
	r.Post("/api/mcp", func(w http.ResponseWriter, r *http.Request) {
		if err := a.serve(w, r); err != nil {
			fail(w, a.HTTPRefusal(r, err))
		}
	})
}

func newProtocol() http.Handler {
	server := sdk.NewServer(&sdk.Implementation{Name: "parlor", Version: "1"}, &sdk.ServerOptions{
		Instructions: instructions,
		Capabilities: &sdk.ServerCapabilities{Tools: &sdk.ToolCapabilities{}},
	})
	addTools(server)
	return sdk.NewStreamableHTTPHandler(func(*http.Request) *sdk.Server { return server }, &sdk.StreamableHTTPOptions{
		Stateless: true, JSONResponse: true,
		// The SDK would refuse every request that a proxy on the same machine passes on. What
		// it guards against, a page that rebinds its name to this address, has no player's key.
		DisableLocalhostProtection: true,
		MaxRequestBodyBytes:        -1, // the server's own limit has been applied
	})
}

// serve admits a request under the limits of the native API, and hands it to the SDK.
func (a api) serve(w http.ResponseWriter, r *http.Request) error {
	caller, err := a.admit(r)
	if err != nil {
		return err
	}
	// This refuses a batch too, whose many calls would count as one request. The protocol
	// has had no batches since its version 2025-06-18.
	var message json.RawMessage
	if err := httpx.ReadJSON(w, r, a.Gate.Limits(), &message); err != nil {
		return err
	}
	working, stopWorking := context.WithTimeout(r.Context(), maxWork)
	defer stopWorking()
	waiting, stopWaiting := context.WithTimeout(working, maxWait)
	defer stopWaiting()
	answering, hangUp := context.WithTimeout(r.Context(), maxWork+answerGrace)
	defer hangUp()

	// A request may wait, so it counts as a socket, and ends when the server stops or the
	// player's key is voided.
	release, err := a.Gate.OpenSession(r.Context(), caller, func(error) {
		stopWaiting()
		time.AfterFunc(answerGrace, hangUp)
	})
	if err != nil {
		return err
	}
	defer release()

	// The SDK passes a request's values on to its tool, but not its cancellation.
	c := &call{Set: a.Set, caller: caller, ctx: working, waiting: waiting}
	r = r.WithContext(context.WithValue(answering, callKey{}, c))
	r.Body = io.NopCloser(bytes.NewReader(message))
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(maxWork + writeTimeout)) // not every writer has deadlines
	a.protocol().ServeHTTP(w, r)
	return nil
}

func (a api) admit(r *http.Request) (access.Caller, error) {
	caller, err := a.Gate.Identify(r)
	if limited := a.Gate.CountRequest(caller); limited != nil {
		return caller, limited
	}
	if err != nil {
		return caller, err
	}
	return caller, caller.RequirePlayer()
}
