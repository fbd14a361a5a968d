package leaguerpc

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"

	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/lib/neterr"
	"github.com/parlor/parlor/internal/lib/safetext"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/service/outbound"
)

const (
	maxReplyDepth  = 32
	maxDetailRunes = 120
)

// Poster makes the HTTP calls, as [outbound.Client] does.
type Poster interface {
	Post(ctx context.Context, target outbound.Target, header http.Header, body []byte) (status int, reply []byte, err error)
}

// client calls players.
type client struct {
	poster Poster
	lastID atomic.Int64
	// namings has a naming by token, which is the one in which the player last answered a call.
	namings *lru.Cache[string, naming]
}

func newClient(poster Poster) *client { return &client{poster: poster, namings: newHabits[naming]()} }

// failure is a call that brought no usable answer.
type failure struct {
	code code
	// cause is public, so it holds no address and nothing that the player sent.
	cause  string
	detail string
}

// fault returns the failure as it may be stored and shown.
func (f *failure) fault(token string) league.Fault {
	detail := strings.Join(strings.Fields(safetext.Storable(strings.ReplaceAll(f.detail, token, "[token]"))), " ")
	if runes := []rune(detail); len(runes) > maxDetailRunes {
		detail = string(runes[:maxDetailRunes]) + "…"
	}
	return league.Fault{Code: string(f.code), Cause: f.cause, Detail: detail}
}

// response is what came of one HTTP request to a player.
type response struct {
	status int
	body   []byte
	err    error
}

func (r response) succeeded() bool { return r.err == nil && r.status/100 == 2 }

// post sends a message by one name.
func (c *client) post(ctx context.Context, to league.Contact, m message, name string) response {
	method, params := wrapping(to.Wrapping).wrap(name, m.enveloped(to.Token))
	body, err := json.Marshal(object{"jsonrpc": "2.0", "id": c.lastID.Add(1), "method": method, "params": params})
	if err != nil {
		return response{err: err}
	}
	status, body, err := c.poster.Post(ctx, to.Target, nil, body)
	return response{status, body, err}
}

// notify sends a message that needs no answer. Many players leave such methods out, so
// other names are tried only if nothing tells which the player knows.
func (c *client) notify(ctx context.Context, to league.Contact, m message) response {
	_, known := c.namings.Get(to.Token)
	unsure := wrapping(to.Wrapping) == wrapUnsure && !known
	got, _ := c.postByAnyName(ctx, to, m, func(r response) bool { return !unsure || r.succeeded() && !r.lacksMethod() })
	return got
}

// call sends a message and returns the reply. isAnswer tells the reply that is wanted from
// what a player may say to a method that it does not know.
func (c *client) call(ctx context.Context, to league.Contact, m message, isAnswer func(reply) bool) (reply, *failure) {
	answers := func(r response) bool {
		answer, failed := r.reply()
		return failed == nil && isAnswer(answer)
	}
	understood := func(r response) bool { return !r.lacksMethod() }
	if wrapping(to.Wrapping) == wrapUnsure {
		understood = answers
	}
	got, by := c.postByAnyName(ctx, to, m, understood)
	if answers(got) {
		c.namings.Add(to.Token, by)
	}
	return got.reply()
}

func (r response) reply() (reply, *failure) {
	if r.err != nil {
		return reply{}, &failure{code: codeConnection, cause: explain(r.err)}
	}
	if !r.succeeded() {
		return reply{}, &failure{codeConnection, fmt.Sprint("answered with HTTP status ", r.status), string(r.body)}
	}
	answer := reply{parseObject(r.body)}
	if !answer.Exists() {
		return reply{}, &failure{codeConnection, "sent a reply that is not a JSON object", string(r.body)}
	}
	if rpcError := answer.Get("error"); rpcError.Type != gjson.Null {
		return reply{}, &failure{codeMissingField, "answered with a JSON-RPC error", rpcError.Raw}
	}
	return answer, nil
}

// parseObject returns nothing unless the data is a whole JSON object.
func parseObject(data []byte) gjson.Result {
	text, err := decode.Text(data)
	if err != nil || decode.Object(text, new(struct{}), maxReplyDepth) != nil {
		return gjson.Result{}
	}
	return gjson.ParseBytes(text)
}

// explain says why a call failed without the error's text, which holds addresses.
func explain(err error) string {
	_, noSuchHost := errors.AsType[*net.DNSError](err)
	_, badCertificate := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case errors.Is(err, outbound.ErrReplyTooLarge):
		return fmt.Sprintf("sent a reply that is too large: over %d KiB", outbound.MaxReplyBytes>>10)
	case errors.Is(err, outbound.ErrForbiddenAddress):
		return "could not be called: " + outbound.ErrForbiddenAddress.Error()
	case neterr.IsRefused(err):
		return "could not be called: connection refused"
	case noSuchHost:
		return "could not be called: the host name does not resolve"
	case badCertificate:
		return "could not be called: the TLS certificate is not valid"
	default:
		return "could not be called: the connection failed or broke off"
	}
}

// reply is a JSON-RPC response from a player.
type reply struct{ gjson.Result }

// field returns the first of the names that the answer has, wherever players put it: in
// one of the usual places, or failing that in an object within one, or beside them.
func (r reply) field(names ...string) gjson.Result {
	places := []gjson.Result{r.Get("result"), r.Get("params"), parseObject([]byte(r.Get("result.content.0.text").Str))}
	if value := firstOf(places, names); value.Exists() {
		return value
	}
	var others []gjson.Result
	for _, place := range places {
		others = append(others, slices.DeleteFunc(place.Get("@values").Array(), func(value gjson.Result) bool { return !value.IsObject() })...)
	}
	return firstOf(append(others, r.Result), names)
}

func firstOf(places []gjson.Result, names []string) gjson.Result {
	for _, name := range names {
		for _, place := range places {
			if value := place.Get(name); value.Exists() {
				return value
			}
		}
	}
	return gjson.Result{}
}

func (r reply) lacks(name string) *failure {
	return &failure{codeMissingField, "sent an answer without " + name, r.Raw}
}
