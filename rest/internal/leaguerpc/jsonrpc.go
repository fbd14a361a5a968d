package leaguerpc

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"iter"
	"net/http"
	"slices"

	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

// This file is the server's side of JSON-RPC 2.0: calls, notifications, batches and errors.

// The errors of JSON-RPC itself.
const (
	rpcParseError     = -32700
	rpcInvalidRequest = -32600
	rpcMethodNotFound = -32601
	rpcInternalError  = -32603
)

// maxBatch bounds the work of one HTTP request where no rate limit does.
const maxBatch = 100

// rpcCall is a whole body, or one entry of a batch.
type rpcCall struct {
	// id is nil if the call has none, which differs from one that is null.
	id json.RawMessage
	// method is empty if the call is not valid.
	method string
	// silent is set for a notification, which is carried out and not answered.
	silent bool
	*request
}

func readCall(r *http.Request, caller access.Caller, text json.RawMessage) rpcCall {
	var fields struct {
		Version any             `json:"jsonrpc"`
		ID      json.RawMessage `json:"id"`
		Method  string          `json:"method"`
		Params  json.RawMessage `json:"params"`
	}
	_ = json.Unmarshal(text, &fields) // whatever is wrong with it leaves the method empty
	req := &request{Request: r, caller: caller, leagueID: httpx.PathParam(r, "leagueId")}
	req.unwrap(fields.Method, gjson.ParseBytes(fields.Params))
	// Only JSON-RPC 2.0 says that a call without an id is a notification. A registration is
	// answered even then, since the player could get its token in no other way.
	isNotification := fields.Version == "2.0" && fields.ID == nil && fields.Method != ""
	return rpcCall{fields.ID, fields.Method, isNotification && operations[req.name].answerType != registration.answerType, req}
}

// rpcResponse answers a call.
type rpcResponse struct {
	id     json.RawMessage
	result object
	// refusal is nil on success. rpcCode is its code in JSON-RPC, and status is for a
	// response that is the whole body.
	refusal         *wsproto.Error
	rpcCode, status int
}

// refused is the response whose HTTP status follows from the refusal.
func refused(id json.RawMessage, rpcCode int, refusal *wsproto.Error) rpcResponse {
	return rpcResponse{id: id, refusal: refusal, rpcCode: rpcCode, status: httpx.StatusOf(refusal.Code)}
}

// MarshalJSON implements [json.Marshaler].
func (r rpcResponse) MarshalJSON() ([]byte, error) {
	if r.refusal == nil {
		return json.Marshal(object{"jsonrpc": "2.0", "id": r.id, "result": r.result})
	}
	data := object{"code": r.refusal.Code}
	if outcome, ok := r.refusal.Details["outcome"]; ok {
		data["outcome"] = outcome
	}
	return json.Marshal(object{"jsonrpc": "2.0", "id": r.id, "error": object{"code": r.rpcCode, "message": r.refusal.Message, "data": data}})
}

func (r rpcResponse) write(w http.ResponseWriter) {
	if r.refusal != nil {
		httpx.SetRetryAfter(w, r.refusal)
	}
	httpx.WriteJSON(w, r.status, r)
}

// Fail refuses a request whose call has not been read.
func Fail(w http.ResponseWriter, refusal *wsproto.Error) {
	rpcCode := rpcInvalidRequest
	if httpx.StatusOf(refusal.Code) >= http.StatusInternalServerError {
		rpcCode = rpcInternalError
	}
	refused(nil, rpcCode, refusal).write(w)
}

func (m manager) serve(w http.ResponseWriter, r *http.Request) {
	caller := m.Gate.Anonymous(r)
	var text json.RawMessage // stays nil unless the body is JSON, and is set even if that is no object
	overLimit := m.Gate.CountRequest(caller)
	err := cmp.Or(overLimit, httpx.ReadJSON(w, r, m.Gate.Limits(), &text))
	switch {
	case overLimit == nil && bytes.HasPrefix(text, []byte("[")):
		m.serveBatch(w, r, caller, text)
	case wsproto.CodeOf(err) == wsproto.CodeMalformed && text == nil:
		refused(nil, rpcParseError, m.HTTPRefusal(r, err)).write(w)
	case err != nil:
		refused(nil, rpcInvalidRequest, m.HTTPRefusal(r, err)).write(w)
	default:
		call := readCall(r, caller, text)
		response := m.respond(call)
		if call.silent {
			w.WriteHeader(http.StatusNoContent)
		} else {
			response.write(w)
		}
	}
}

// serveBatch carries out the calls in order, and answers those that are not silent.
func (m manager) serveBatch(w http.ResponseWriter, r *http.Request, caller access.Caller, text json.RawMessage) {
	var entries []json.RawMessage
	_ = json.Unmarshal(text, &entries) // it is known to be a list
	if len(entries) == 0 || len(entries) > maxBatch {
		Fail(w, wsproto.Errorf(wsproto.CodeMalformed, "a batch must have 1 to %d calls, not %d", maxBatch, len(entries)))
		return
	}
	calls, allSilent := make([]rpcCall, len(entries)), true
	for i, entry := range entries {
		calls[i] = readCall(r, caller, entry)
		allSilent = allSilent && calls[i].silent
	}
	// One schedule can be megabytes, so as a rule each response is written before the next is
	// made. Under the rate limit they are all made first, since any of them may need the header
	// Retry-After. That limit also bounds their size.
	responses := m.respondInOrder(w, calls)
	if caller.Limited || allSilent {
		responses = slices.Values(slices.Collect(responses))
	}
	if allSilent {
		w.WriteHeader(http.StatusNoContent)
		return
	}
	httpx.StreamJSON(w, func(body io.Writer) error {
		separator := "["
		for response := range responses {
			_, _ = io.WriteString(body, separator) // if this fails, so does the next write
			if err := json.NewEncoder(body).Encode(response); err != nil {
				return err
			}
			separator = ","
		}
		_, err := io.WriteString(body, "]\n")
		return err
	})
}

// respondInOrder yields the responses that are due. A call counts as a request only when its
// turn comes, so that a costly one counts against those after it. One that is over the rate
// limit is refused, and sets Retry-After.
func (m manager) respondInOrder(w http.ResponseWriter, calls []rpcCall) iter.Seq[rpcResponse] {
	return func(yield func(rpcResponse) bool) {
		for i, call := range calls {
			var overLimit error
			if i > 0 { // the first was counted with the HTTP request
				overLimit = m.Gate.CountRequest(call.caller)
			}
			var response rpcResponse
			if overLimit == nil {
				response = m.respond(call)
			} else {
				response = refused(call.id, rpcInvalidRequest, m.HTTPRefusal(call.Request, overLimit))
				httpx.SetRetryAfter(w, response.refusal)
			}
			if call.silent {
				continue
			}
			if !yield(response) {
				return
			}
		}
	}
}

// respond carries out one call.
func (m manager) respond(call rpcCall) rpcResponse {
	if call.method == "" {
		return refused(call.id, rpcInvalidRequest, wsproto.Errorf(wsproto.CodeMalformed, "method is required, and must be a string"))
	}
	if call.method == "initialize" {
		return rpcResponse{id: call.id, status: http.StatusOK, rpcCode: rpcMethodNotFound, refusal: wsproto.Errorf(wsproto.CodeUnsupported,
			`there is no method "initialize"; this is league.v2, and the Model Context Protocol is at /api/mcp`)}
	}
	op, known := operations[call.name]
	if !known {
		return rpcResponse{id: call.id, status: http.StatusOK, rpcCode: rpcMethodNotFound, refusal: wsproto.Errorf(wsproto.CodeUnsupported,
			"there is no method %.64q; the league takes register_player, league_query and withdraw_player", cmp.Or(call.name, call.method))}
	}
	result, err := m.answer(op, call.request)
	if err != nil {
		return refused(call.id, rpcInternalError, m.HTTPRefusal(call.Request, err))
	}
	return rpcResponse{id: call.id, status: http.StatusOK, result: result}
}
