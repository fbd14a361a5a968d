package cli

import (
	"context"
	"fmt"
	"strings"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/parlor/parlor/internal/cli/mcprelay"
)

// ModelCommands are the commands that connect a language model's client.
type ModelCommands struct {
	MCP mcpCommand `cmd:"" name:"mcp" help:"Serve a server's MCP tools over standard input, for a language model to play."`
}

type mcpCommand struct {
	Account botAccount `embed:""`
}

func (c *mcpCommand) Run(ctx context.Context, env *Env) error {
	// The endpoint's own URL is what an HTTP client takes, so people give it here too.
	c.Account.Server = strings.TrimSuffix(strings.TrimRight(c.Account.Server, "/"), "/api/mcp")
	api, err := c.Account.reach(ctx)
	if err != nil {
		return err
	}
	release, err := c.Account.signIn(ctx, api, env.Stderr)
	if err != nil {
		return err
	}
	defer release()
	server, err := mcprelay.New(ctx, api.Server, api.Key, Version())
	if err != nil {
		return err
	}
	if err := server.Run(ctx, new(sdk.StdioTransport)); err != nil && ctx.Err() == nil {
		return fmt.Errorf("serving MCP over standard input: %w", err)
	}
	return nil
}
