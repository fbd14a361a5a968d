package cli

import (
	"context"
	"fmt"
	"net/http"
	"text/tabwriter"
	"time"

	"github.com/parlor/parlor/internal/service/season"
)

type seasonCommand struct {
	Start startSeasonCommand `cmd:"" help:"Start a season, and end the current one. Ratings carry over. It cannot be undone."`
	List  listSeasonsCommand `cmd:"" default:"1" help:"List the seasons, the newest first."`
}

type startSeasonCommand struct {
	Name string `arg:"" help:"The season's name, of up to 40 characters. Its matches carry that as their seasonId."`
}

func (c *startSeasonCommand) Run(ctx context.Context, env *Env, admin *adminCommand) error {
	var data struct{ Season season.Season }
	err := admin.Flags.call(ctx, http.MethodPost, "/api/admin/seasons", map[string]string{"name": c.Name}, &data)
	if err == nil {
		fmt.Fprintf(env.Stdout, "season %q has started\n", data.Season.ID)
	}
	return err
}

type listSeasonsCommand struct{}

func (*listSeasonsCommand) Run(ctx context.Context, env *Env, admin *adminCommand) error {
	var data struct{ Seasons []season.Season }
	if err := admin.Flags.call(ctx, http.MethodGet, "/api/seasons", nil, &data); err != nil {
		return err
	}
	if len(data.Seasons) == 0 {
		fmt.Fprintln(env.Stdout, `there is no season yet; "parlor admin season start NAME" starts one`)
		return nil
	}
	// The name comes last, since characters of double width would shift any column after it.
	table := tabwriter.NewWriter(env.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "Started\tEnded\tSeason")
	for _, each := range data.Seasons {
		ended := "-"
		if !each.EndedAt.IsZero() {
			ended = each.EndedAt.Format(time.RFC3339)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", each.StartedAt.Format(time.RFC3339), ended, each.ID)
	}
	return table.Flush()
}
