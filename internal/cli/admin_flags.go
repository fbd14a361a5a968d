package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/service/collusion"
)

type flagsCommand struct {
	List     listFlagsCommand   `cmd:"" default:"withargs" help:"List the open flags with their evidence, the newest first."`
	Dismiss  dismissFlagCommand `cmd:"" help:"Close a flag as honest play. It cannot be undone."`
	TakeBack takeBackCommand    `cmd:"" help:"Close a flag, and return the receiver's rating gains to the giver. It cannot be undone."`
}

type listFlagsCommand struct {
	Status string `enum:"open,dismissed,taken_back,all" default:"open" help:"Which flags to list: ${enum}."`
	JSON   bool   `name:"json" help:"Print the flags as JSON, with all of their figures and matches."`
}

func (c *listFlagsCommand) Run(ctx context.Context, env *Env, admin *adminCommand) error {
	flags := []collusion.Flag{}
	for more := true; more; {
		var page struct {
			Flags []collusion.Flag
			More  bool
		}
		path := fmt.Sprintf("/api/admin/flags?status=%s&limit=200&offset=%d", c.Status, len(flags))
		if err := admin.Flags.call(ctx, http.MethodGet, path, nil, &page); err != nil {
			return err
		}
		flags, more = append(flags, page.Flags...), page.More && len(page.Flags) > 0
	}
	switch {
	case c.JSON:
		encoder := json.NewEncoder(env.Stdout)
		encoder.SetIndent("", "  ")
		return encoder.Encode(map[string]any{"flags": flags})
	case len(flags) == 0 && c.Status == "all":
		fmt.Fprintln(env.Stdout, "there are no flags")
	case len(flags) == 0:
		fmt.Fprintf(env.Stdout, "there are no %s flags\n", spaced(c.Status))
	}
	for i, flag := range flags {
		if i > 0 {
			fmt.Fprintln(env.Stdout)
		}
		printFlag(env.Stdout, flag)
	}
	return nil
}

func spaced[T ~string](snakeCase T) string { return strings.ReplaceAll(string(snakeCase), "_", " ") }

// roomsShown is how many of a flag's matches are listed in text.
const roomsShown = 3

func printFlag(w io.Writer, flag collusion.Flag) {
	line := func(label, text string) { fmt.Fprintf(w, "  %-9s %s\n", label, printable(text)) }
	fmt.Fprintf(w, "Flag %d (%s): %s in %s, raised %s\n",
		flag.ID, spaced(flag.Status), spaced(flag.Kind), printable(flag.GameID), flag.RaisedAt.Format(time.RFC3339))
	line("Giver", flag.GiverID)
	if flag.BettorID == "" {
		line("Receiver", fmt.Sprintf("%s, who gained %d in rating from the giver", flag.ReceiverID, flag.RatingGain))
	} else {
		line("Receiver", flag.ReceiverID)
		line("Bettor", fmt.Sprintf("%s, on the matches of flag %d", flag.BettorID, flag.PairFlagID))
	}
	line("Evidence", flag.Evidence.Summary)
	rooms := flag.Evidence.RoomIDs
	if earlier := len(rooms) - roomsShown; earlier > 0 {
		line("Matches", fmt.Sprintf("%s, and %d earlier (see --json)", strings.Join(rooms[earlier:], ", "), earlier))
	} else if len(rooms) > 0 {
		line("Matches", strings.Join(rooms, ", "))
	}
}

type flagArgument struct {
	ID string `arg:"" name:"flag" help:"The flag's number."`
}

func (f flagArgument) decide(ctx context.Context, admin *adminCommand, verb string) (collusion.Flag, error) {
	var data struct{ Flag collusion.Flag }
	err := admin.Flags.call(ctx, http.MethodPost, "/api/admin/flags"+segment(f.ID)+verb, nil, &data)
	return data.Flag, err
}

type (
	dismissFlagCommand struct{ flagArgument }
	takeBackCommand    struct{ flagArgument }
)

func (c *dismissFlagCommand) Run(ctx context.Context, env *Env, admin *adminCommand) error {
	flag, err := c.decide(ctx, admin, "/dismiss")
	if err == nil {
		fmt.Fprintln(env.Stdout, "flag", flag.ID, "is dismissed")
	}
	return err
}

func (c *takeBackCommand) Run(ctx context.Context, env *Env, admin *adminCommand) error {
	flag, err := c.decide(ctx, admin, "/take-back")
	if err == nil {
		fmt.Fprintln(env.Stdout, printable(fmt.Sprintf("flag %d is closed: %d points of rating in %s went from %s back to %s",
			flag.ID, flag.RatingGain, flag.GameID, flag.ReceiverID, flag.GiverID)))
	}
	return err
}
