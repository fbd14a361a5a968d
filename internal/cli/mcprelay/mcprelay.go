// Package mcprelay offers the tools of a Parlor server's /api/mcp as an MCP server of its
// own, for clients that speak only to a program that they start.
package mcprelay

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v5"
	"github.com/modelcontextprotocol/go-sdk/jsonrpc"
	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/parlor/parlor/wsproto"
)

const (
	// protocolVersion is spoken to the server, whichever version the client speaks.
	protocolVersion = "2025-06-18"
	// callTimeout bounds a call with its repeats. Clients give up after 60 seconds.
	callTimeout   = 45 * time.Second
	retryInterval = 500 * time.Millisecond
)

// New asks the server for its tools, and returns an MCP server that passes their calls on
// with the player's key. It repeats a call that fails on the way, as it does while the
// server restarts, because no tool does anything twice.
func New(ctx context.Context, serverURL, key, version string) (*sdk.Server, error) {
	r := remote{strings.TrimRight(serverURL, "/") + "/api/mcp", key}
	self := &sdk.Implementation{Name: "parlor", Version: version}
	var (
		greeting sdk.InitializeResult
		listing  sdk.ListToolsResult
	)
	hello := &sdk.InitializeParams{ProtocolVersion: protocolVersion, ClientInfo: self, Capabilities: new(sdk.ClientCapabilities)}
	err := r.call(ctx, "initialize", hello, &greeting)
	if err == nil {
		err = r.call(ctx, "tools/list", new(sdk.ListToolsParams), &listing)
	}
	if wsproto.CodeOf(err) == wsproto.CodeNotFound {
		return nil, fmt.Errorf("%s has no MCP tools; it runs an older Parlor", serverURL)
	}
	if err != nil {
		return nil, fmt.Errorf("asking %s for its tools: %w", serverURL, err)
	}
	server := sdk.NewServer(self, &sdk.ServerOptions{
		Instructions: greeting.Instructions,
		Capabilities: &sdk.ServerCapabilities{Tools: new(sdk.ToolCapabilities)},
	})
	for _, tool := range listing.Tools {
		server.AddTool(tool, r.callTool)
	}
	return server, nil
}

// remote is a server's endpoint. It is stateless, so a call is one POST and needs no session.
type remote struct{ url, key string }

func (r remote) callTool(ctx context.Context, request *sdk.CallToolRequest) (*sdk.CallToolResult, error) {
	result := new(sdk.CallToolResult)
	err := r.call(ctx, "tools/call", &sdk.CallToolParamsRaw{Name: request.Params.Name, Arguments: request.Params.Arguments}, result)
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("the game server has not answered. Call %s again with the same arguments; that does nothing twice", request.Params.Name)
	}
	if err != nil {
		result = new(sdk.CallToolResult)
		result.SetError(err)
	}
	return result, nil
}

func (r remote) call(ctx context.Context, method string, params, result any) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	body, err := json.Marshal(map[string]any{"jsonrpc": "2.0", "id": 1, "method": method, "params": params})
	if err != nil {
		return fmt.Errorf("encoding the call: %w", err)
	}
	answer, err := backoff.Retry(ctx, func() (json.RawMessage, error) { return r.post(ctx, body) },
		backoff.WithBackOff(backoff.NewConstantBackOff(retryInterval)))
	if err != nil {
		return err
	}
	return json.Unmarshal(answer, result)
}

// post returns a call's result. An error that a repeat cannot mend is a [backoff.PermanentError].
func (r remote) post(ctx context.Context, body []byte) (json.RawMessage, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, r.url, bytes.NewReader(body))
	if err != nil {
		return nil, backoff.Permanent(err)
	}
	request.Header.Set("Authorization", "Bearer "+r.key)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Accept", "application/json, text/event-stream")
	request.Header.Set("MCP-Protocol-Version", protocolVersion)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()

	if response.StatusCode != http.StatusOK {
		return nil, refusalOf(response)
	}
	var answer struct {
		Result json.RawMessage `json:"result"`
		Error  *jsonrpc.Error  `json:"error"`
	}
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
		return nil, fmt.Errorf("reading the answer: %w", err)
	}
	if answer.Error != nil {
		return nil, backoff.Permanent(answer.Error)
	}
	return answer.Result, nil
}

func refusalOf(response *http.Response) error {
	err := fmt.Errorf("the server answered %q", response.Status)
	var envelope struct {
		Error *wsproto.Error `json:"error"`
	}
	_ = json.NewDecoder(response.Body).Decode(&envelope) // a proxy's answer has none
	if envelope.Error != nil {
		err = envelope.Error
	}
	if response.StatusCode == http.StatusTooManyRequests || response.StatusCode > http.StatusInternalServerError {
		return err
	}
	return backoff.Permanent(err)
}
