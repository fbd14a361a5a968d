package leaguerpc

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/rest/internal/httpx"
)

// manager answers what players send.
type manager struct {
	*service.Set
	defaultLeague string
}

// Mount adds /mcp/{leagueId}, and /mcp for the default league, which may be "".
func Mount(r chi.Router, services *service.Set, defaultLeague string) {
	m := manager{services, defaultLeague}
	for _, path := range []string{"/mcp", "/mcp/", "/mcp/{leagueId}"} {
		r.Post(path, m.serve)
	}
}

// Owns reports whether a path is this API's, be there a route for it or not.
func Owns(path string) bool { return httpx.Within("/mcp", path) }

// request is a message from a player, out of its wrapping.
type request struct {
	*http.Request
	caller   access.Caller
	wrapping wrapping
	// name is the method, tool or message type that says what is wanted.
	name string
	body gjson.Result
	// leagueID is the one in the path, if any.
	leagueID string
}

// unwrap finds the message in a call.
func (r *request) unwrap(method string, params gjson.Result) {
	switch {
	case method == string(wrapTool):
		r.wrapping, r.name, r.body = wrapTool, params.Get("name").Str, params.Get("arguments")
	case method == string(wrapMessage):
		r.wrapping, r.body = wrapMessage, params.Get("message")
	case method == strings.ToUpper(method):
		r.wrapping, r.name, r.body = wrapTyped, method, params
	case method == "register_player":
		r.wrapping, r.name, r.body = wrapPlain, method, params
	default:
		r.wrapping, r.name, r.body = wrapUnsure, method, params
	}
	// A known message type makes up for a name that is missing or home-made.
	if _, known := operations[r.name]; !known {
		if messageType := r.body.Get("message_type").Str; operations[messageType].handle != nil || r.name == "" {
			r.name = messageType
		}
	}
}

// operation is something that a player can ask for.
type operation struct {
	handle     func(manager, *request) (object, error)
	answerType string
	// refused returns the fields that an answer of that type has in a refusal.
	refused func(why string) object
}

var (
	registration = operation{manager.register, "LEAGUE_REGISTER_RESPONSE", rejected}
	query        = operation{manager.query, "LEAGUE_QUERY_RESPONSE", unsuccessful}
	withdrawal   = operation{manager.withdraw, "LEAGUE_WITHDRAW_RESPONSE", unsuccessful}
	operations   = map[string]operation{
		"register_player": registration, "LEAGUE_REGISTER_REQUEST": registration,
		"league_register": registration, "LEAGUE_REGISTER": registration, "league_register_request": registration,
		"league_query": query, "LEAGUE_QUERY": query,
		"withdraw_player": withdrawal, "LEAGUE_WITHDRAW_REQUEST": withdrawal, "league_withdraw_request": withdrawal,
	}
)

func unsuccessful(string) object { return object{"success": false} }

// leagueError is a fault that the protocol has a code for.
type leagueError struct {
	code        code
	description string
}

func (e leagueError) Error() string { return e.description }

func refuse(code code, format string, args ...any) error {
	return leagueError{code, fmt.Sprintf(format, args...)}
}

// answer returns the result of a call. An error is the server's own.
func (m manager) answer(op operation, req *request) (object, error) {
	reply := message{
		kind:         kind{messageType: op.answerType, sender: senderManager},
		conversation: cmp.Or(req.body.Get("conversation_id").Str, "conv-"+strings.ToLower(rand.Text())),
	}
	err := checkEnvelope(req.body)
	if err == nil {
		reply.fields, err = op.handle(m, req)
	}
	if fault, ok := errors.AsType[leagueError](err); ok {
		// A player that looks only for the answer it expects finds a refusal there too.
		reply.messageType, reply.fields = "LEAGUE_ERROR", op.refused(fault.description)
		reply.fields["error_code"], reply.fields["error_name"] = fault.code, codeNames[fault.code]
		reply.fields["error_description"] = fault.description
	} else if err != nil {
		return nil, err
	}
	result := reply.enveloped("")
	if req.wrapping == wrapTool {
		text, err := json.Marshal(result)
		if err != nil {
			return nil, err
		}
		result["content"] = []object{{"type": "text", "text": string(text)}}
	}
	return result, nil
}

// checkEnvelope refuses a field with a wrong value, but accepts a missing one.
func checkEnvelope(body gjson.Result) error {
	if given := body.Get("protocol"); given.Type != gjson.Null && given.Str != protocol {
		return refuse(codeVersion, "protocol must be %q, not %.40s", protocol, given.Raw)
	}
	if given := body.Get("timestamp"); given.Type != gjson.Null && !strings.HasSuffix(given.Str, "Z") && !strings.HasSuffix(given.Str, "+00:00") {
		return refuse(codeTimestamp, `timestamp must be in UTC, such as "2030-01-31T15:00:00Z", not %.40s`, given.Raw)
	}
	return nil
}
