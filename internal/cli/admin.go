package cli

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"
)

// AdminCommands are the commands that take the admin key.
type AdminCommands struct {
	Admin adminCommand `cmd:"" help:"Act on a running server, with its admin key."`
}

type adminCommand struct {
	Flags           serverFlags            `embed:""`
	Show            showCommand            `cmd:"" help:"Print a player's status and conduct."`
	Ban             banCommand             `cmd:"" help:"Shut a player out, and close their sockets and streams."`
	Unban           unbanCommand           `cmd:"" help:"Let a player back in, with the key that they had."`
	ClearAllowedIPs clearAllowedIPsCommand `cmd:"" name:"clear-allowed-ips" help:"Let a player call from any address again."`
	Abort           abortCommand           `cmd:"" help:"End a room, unrated."`
	Review          flagsCommand           `cmd:"" name:"flags" help:"List the signs of collusion, and decide on them."`
	Season          seasonCommand          `cmd:"" help:"Start a season, or list them."`
}

type playerArgument struct {
	Player string `arg:"" help:"The player's id or name. If that is ambiguous, id: and then the id."`
}

// change calls a player's route, and prints their id and the outcome.
func (p playerArgument) change(ctx context.Context, env *Env, admin *adminCommand, verb, outcome string) error {
	var data struct{ Player struct{ PlayerID string } }
	err := admin.Flags.call(ctx, http.MethodPost, "/api/admin/players"+segment(p.Player)+verb, nil, &data)
	if err == nil {
		fmt.Fprintln(env.Stdout, data.Player.PlayerID, outcome)
	}
	return err
}

// segment escapes an id as one segment of a URL path, with its leading slash.
func segment(id string) string { return "/" + url.PathEscape(strings.TrimSpace(id)) }

type (
	banCommand             struct{ playerArgument }
	unbanCommand           struct{ playerArgument }
	clearAllowedIPsCommand struct{ playerArgument }
)

func (c *banCommand) Run(ctx context.Context, env *Env, admin *adminCommand) error {
	return c.change(ctx, env, admin, "/ban", "is banned")
}

func (c *unbanCommand) Run(ctx context.Context, env *Env, admin *adminCommand) error {
	return c.change(ctx, env, admin, "/unban", "is not banned")
}

func (c *clearAllowedIPsCommand) Run(ctx context.Context, env *Env, admin *adminCommand) error {
	return c.change(ctx, env, admin, "/clear-allowed-ips", "may call from any address")
}

type abortCommand struct {
	Room string `arg:"" help:"The room's id."`
}

func (c *abortCommand) Run(ctx context.Context, env *Env, admin *adminCommand) error {
	var data struct{ Room struct{ RoomID string } }
	err := admin.Flags.call(ctx, http.MethodPost, "/api/admin/rooms"+segment(c.Room)+"/abort", nil, &data)
	if err == nil {
		fmt.Fprintln(env.Stdout, "room", data.Room.RoomID, "is aborted")
	}
	return err
}
