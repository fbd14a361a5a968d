package cli

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/parlor/parlor/wsproto"
)

type showCommand struct{ playerArgument }

func (c *showCommand) Run(ctx context.Context, env *Env, admin *adminCommand) error {
	var data struct {
		Player struct {
			PlayerID   string
			AllowedIPs []string
		}
		Agent struct {
			Status, Description                       string
			ConsecutiveTimeouts, ConsecutiveQualFails int
			QueueBanUntil                             wsproto.Time
		}
	}
	if err := admin.Flags.call(ctx, http.MethodGet, "/api/admin/players"+segment(c.Player), nil, &data); err != nil {
		return err
	}
	player, agent := data.Player, data.Agent
	table := tabwriter.NewWriter(env.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "player\t%s\nstatus\t%s\n", player.PlayerID, agent.Status)
	fmt.Fprintf(table, "missed ready checks\t%d in a row\n", agent.ConsecutiveTimeouts)
	fmt.Fprintf(table, "failed qualifications\t%d in a row\n", agent.ConsecutiveQualFails)
	if agent.QueueBanUntil.After(time.Now()) {
		fmt.Fprintf(table, "barred from the rps queue\tuntil %s\n", agent.QueueBanUntil.Format(time.RFC3339))
	}
	if len(player.AllowedIPs) > 0 {
		fmt.Fprintf(table, "allowed addresses\t%s\n", strings.Join(player.AllowedIPs, ", "))
	}
	if agent.Description != "" {
		// The quoting keeps a player's control characters away from the terminal.
		fmt.Fprintf(table, "description\t%q\n", agent.Description)
	}
	return table.Flush()
}
