// Package httpx is the plumbing that all of Parlor's HTTP APIs share. Each API
// keeps its own envelope and codes.
package httpx

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/wsproto"
)

// ioTimeout bounds reading one body or writing one answer. The HTTP server has no
// such timeouts of its own, since they would cut streams short.
const ioTimeout = 15 * time.Second

// answerTimeout bounds making and writing an answer whose handler sets no deadline of its
// own, such as a page or a file.
const answerTimeout = 2 * time.Minute

// LimitTime is middleware that gives a body only so long to arrive, and an answer only so
// long to be taken. The first holds also where no handler reads the body, since the HTTP
// server then does. A stream replaces the second, and hijacking the connection lifts both.
func LimitTime(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		control := http.NewResponseController(w)
		_ = control.SetWriteDeadline(time.Now().Add(answerTimeout)) // not every writer has deadlines
		if r.ContentLength != 0 {
			_ = control.SetReadDeadline(time.Now().Add(ioTimeout))
		}
		next.ServeHTTP(w, r)
	})
}

// ReadJSON decodes a body, whatever its Content-Type and Unicode encoding. An
// empty one counts as an empty object.
func ReadJSON(w http.ResponseWriter, r *http.Request, limits access.Limits, into any) error {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, int64(limits.MessageBytes)))
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return wsproto.Errorf(wsproto.CodeTooLarge, "the body is over the limit of %d bytes", limits.MessageBytes)
	}
	if err != nil {
		return wsproto.Errorf(wsproto.CodeMalformed, "the body did not arrive whole")
	}
	_ = http.NewResponseController(w).SetReadDeadline(time.Time{})
	body, err = decode.Text(body)
	if err != nil || len(bytes.TrimSpace(body)) == 0 {
		return err
	}
	return decode.Object(body, into, limits.JSONDepth)
}

// WriteJSON answers with a value.
func WriteJSON(w http.ResponseWriter, status int, value any) {
	body, err := json.Marshal(value)
	if err != nil {
		panic(err) // the router answers, and logs it
	}
	w.Header().Set("Content-Length", strconv.Itoa(len(body)+1))
	beginJSON(w, status)
	_, _ = w.Write(append(body, '\n')) // a client that has gone cannot be told
}

// StreamJSON answers with JSON that is too large to hold.
func StreamJSON(w http.ResponseWriter, write func(io.Writer) error) {
	beginJSON(w, http.StatusOK)
	if err := write(w); err != nil {
		panic(http.ErrAbortHandler) // so that the client does not take a part for the whole
	}
}

func beginJSON(w http.ResponseWriter, status int) {
	w.Header().Set("Content-Type", "application/json; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	// The HTTP server first drains a body that the handler did not read, which may take
	// one ioTimeout. The write gets another.
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(2 * ioTimeout))
	w.WriteHeader(status)
}

// SetRetryAfter copies to the header the wait that a refusal names, if any.
func SetRetryAfter(w http.ResponseWriter, refusal *wsproto.Error) {
	if seconds, ok := refusal.Details[ratelimit.RetryAfter]; ok {
		w.Header().Set("Retry-After", fmt.Sprint(seconds))
	}
}

// PathParam returns a part of the path, unescaped.
func PathParam(r *http.Request, name string) string {
	value := chi.URLParam(r, name)
	// The router matches on the raw path only when the request has one.
	if unescaped, err := url.PathUnescape(value); err == nil && r.URL.RawPath != "" {
		return unescaped
	}
	return value
}

// QueryInt returns a whole number from the query, or the fallback if it is absent.
func QueryInt(r *http.Request, name string, fallback, lowest, highest int) (int, error) {
	text := r.URL.Query().Get(name)
	if text == "" {
		return fallback, nil
	}
	return ParseInt(name, text, lowest, highest)
}

// ParseInt reads a whole number within bounds, or names what is wrong with it.
func ParseInt(name, text string, lowest, highest int) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < lowest || n > highest {
		return 0, decode.BadField(name, "must be a whole number from %d to %d, not %.40q", lowest, highest, text)
	}
	return n, nil
}

// OrNull is null in JSON for the zero value.
func OrNull[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}
