package mcp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"time"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/transcript"
	"github.com/parlor/parlor/wsproto"
)

// pollInterval is how often a tool looks for a room that the queue or a league may have made.
const pollInterval = 500 * time.Millisecond

// call is one use of a tool, by a player who has been identified.
type call struct {
	*service.Set
	caller access.Caller
	// ctx bounds all of the call's work. waiting ends sooner, and bounds its wait for others.
	ctx, waiting context.Context
}

type callKey struct{}

func (c *call) playerID() string { return c.caller.Player.ID }

func (c *call) reader() transcript.Reader { return transcript.Reader{Hub: c.Hub, Logger: c.Logger} }

// pause waits before the next poll. It reports false if the call may wait no longer.
func (c *call) pause() bool {
	select {
	case <-time.After(pollInterval):
		return true
	case <-c.waiting.Done():
		return false
	}
}

// answer is what a tool says: in words, and for a tool that is about one match also as data.
type answer struct {
	text  string
	state *state
}

// handle makes a tool's handler. An error becomes a result that the model can read, and
// comes before any answer that the tool gave with it.
func handle[Arguments any](tool func(*call, Arguments) (answer, error)) sdk.ToolHandler {
	return func(ctx context.Context, request *sdk.CallToolRequest) (*sdk.CallToolResult, error) {
		c := ctx.Value(callKey{}).(*call)
		said, err := run(c, tool, request.Params.Arguments)
		result := &sdk.CallToolResult{IsError: err != nil}
		if err != nil {
			explanation := c.explain(err, request.Params.Name)
			if said.state != nil {
				said.state.Error = explanation
			}
			said.text = strings.TrimSpace(explanation + "\n\n" + said.text)
		}
		result.Content = []sdk.Content{&sdk.TextContent{Text: said.text}}
		if said.state != nil {
			result.StructuredContent = said.state
		}
		return result, nil
	}
}

func run[Arguments any](c *call, tool func(*call, Arguments) (answer, error), given json.RawMessage) (said answer, err error) {
	// The SDK runs a tool on a goroutine of its own, beyond the router's recovery.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	var arguments Arguments
	if len(given) > 0 && string(given) != "null" {
		if err := decode.Object(given, &arguments, c.Gate.Limits().JSONDepth); err != nil {
			return answer{}, err
		}
	}
	return tool(c, arguments)
}

func (c *call) explain(err error, tool string) string {
	if errors.Is(err, context.DeadlineExceeded) {
		err = wsproto.Errorf(wsproto.CodeRoomUnreachable, "the server took too long")
	}
	refusal := c.Refusal(err, "MCP "+tool, "")
	switch refusal.Code {
	case wsproto.CodeStorageUnavailable, wsproto.CodeRoomUnreachable, wsproto.CodeRestarting, wsproto.CodeRoomBusy:
		return refusal.Error() + ". Call " + tool + " again with the same arguments; that does nothing twice."
	default:
		return refusal.Error()
	}
}

func errRequired(argument, hint string) error {
	return wsproto.Errorf(wsproto.CodeMalformed, "%s is required: %s", argument, hint)
}
