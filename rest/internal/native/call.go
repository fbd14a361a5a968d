package native

import (
	"net/http"

	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

// call is one request, from a caller who has been identified.
type call struct {
	*http.Request
	w      http.ResponseWriter
	caller access.Caller
	limits access.Limits
}

// handler answers a call, unless it returns an error.
type handler func(c *call) error

// object is the data of an answer.
type object = map[string]any

func (c *call) read(into any) error { return httpx.ReadJSON(c.w, c.Request, c.limits, into) }

func (c *call) param(name string) string { return httpx.PathParam(c.Request, name) }

// answer always returns nil, so that a handler can end with it.
func (c *call) answer(status int, data any) error {
	succeed(c.w, status, data)
	return nil
}

func succeed(w http.ResponseWriter, status int, data any) {
	httpx.WriteJSON(w, status, struct {
		Success bool `json:"success"`
		Data    any  `json:"data"`
	}{true, data})
}

// Fail answers with a refusal.
func Fail(w http.ResponseWriter, refusal *wsproto.Error) {
	refuse(w, httpx.StatusOf(refusal.Code), refusal)
}

func refuse(w http.ResponseWriter, status int, refusal *wsproto.Error) {
	body := struct {
		Success bool          `json:"success"`
		Error   wsproto.Error `json:"error"`
	}{Error: *refusal}
	if body.Error.Details == nil {
		body.Error.Details = object{}
	}
	if status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	httpx.SetRetryAfter(w, refusal)
	httpx.WriteJSON(w, status, body)
}
