package leaguerpc

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"regexp"
	"strings"
	"sync/atomic"

	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/lib/neterr"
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
}

// failure is a call that brought no usable answer.
type failure struct {
	code code
	// cause is public, so it holds no address and nothing that the player sent.
	cause  string
	detail string
}

// fault returns the failure as it may be stored and shown.
func (f *failure) fault(token string) league.Fault {
	detail := strings.Join(strings.Fields(storable(strings.ReplaceAll(f.detail, token, "[token]"))), " ")
	if runes := []rune(detail); len(runes) > maxDetailRunes {
		detail = string(runes[:maxDetailRunes]) + "…"
	}
	return league.Fault{Code: string(f.code), Cause: f.cause, Detail: detail}
}

// post sends a message by the name that its wrapping gives it.
func (c *client) post(ctx context.Context, to league.Contact, m message, name kind) (status int, reply []byte, err error) {
	method, params := wrapping(to.Wrapping).wrap(name, m.enveloped(to.Token))
	body, err := json.Marshal(object{"jsonrpc": "2.0", "id": c.lastID.Add(1), "method": method, "params": params})
	if err != nil {
		return 0, nil, err
	}
	return c.poster.Post(ctx, to.Target, nil, body)
}

// call sends a message and returns the reply.
func (c *client) call(ctx context.Context, to league.Contact, m message) (reply, *failure) {
	status, body, err := c.post(ctx, to, m, m.kind)
	if m.kind == chooseParity && lacksMethod(body) {
		status, body, err = c.post(ctx, to, m, kind{messageType: parityChoose, method: parityChoose, tool: parityChoose})
	}
	if err != nil {
		return reply{}, &failure{code: codeConnection, cause: explain(err)}
	}
	if status/100 != 2 {
		return reply{}, &failure{codeConnection, fmt.Sprint("answered with HTTP status ", status), string(body)}
	}
	r := reply{parseObject(body)}
	if !r.Exists() {
		return reply{}, &failure{codeConnection, "sent a reply that is not a JSON object", string(body)}
	}
	if rpcError := r.Get("error"); rpcError.Type != gjson.Null {
		return reply{}, &failure{codeMissingField, "answered with a JSON-RPC error", rpcError.Raw}
	}
	return r, nil
}

// parseObject returns nothing unless the data is a whole JSON object.
func parseObject(data []byte) gjson.Result {
	text, err := decode.Text(data)
	if err != nil || decode.Object(text, new(struct{}), maxReplyDepth) != nil {
		return gjson.Result{}
	}
	return gjson.ParseBytes(text)
}

var unknownName = regexp.MustCompile(`(?i)unknown (method|tool)|(method|tool)\b.* not found`)

// lacksMethod recognises "method not found", which MCP servers say in words.
func lacksMethod(body []byte) bool {
	r := parseObject(body)
	return r.Get("error.code").Int() == rpcMethodNotFound || unknownName.MatchString(r.Get("error").Raw) ||
		r.Get("result.isError").Bool() && unknownName.MatchString(r.Get("result.content").Raw)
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

// field returns the first of the names that the answer has, wherever players put it.
func (r reply) field(names ...string) gjson.Result {
	places := []gjson.Result{r.Get("result"), r.Get("params"), parseObject([]byte(r.Get("result.content.0.text").Str))}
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
