package parlor

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/parlor/parlor/internal/app"
	"github.com/parlor/parlor/internal/cli"
	"github.com/parlor/parlor/internal/lib/headroom"
)

type serveCommand struct {
	cli.ConfigFlag `embed:""`
	LogFormat      string `default:"text" enum:"text,json" help:"Format of the log on standard error: text or json."`
	Config         `embed:""`
}

// Validate is kong's hook. It refuses a limit of 0, because a person who types that
// means no limit, while a [Config] would take it to mean the default.
func (c *serveCommand) Validate(ctx *kong.Context) error {
	for _, flag := range ctx.Selected().Flags {
		if strings.HasPrefix(flag.Name, "max-") && flag.Target.CanInt() && flag.Target.Int() <= 0 {
			return fmt.Errorf("--%s must be above 0, not %v; --limits off lifts the rate and registration limits", flag.Name, flag.Target)
		}
	}
	return nil
}

func (c *serveCommand) Run(ctx context.Context, env *cli.Env) error {
	c.Games, c.Logger = env.Games, slog.New(slog.NewTextHandler(env.Stderr, nil))
	if c.LogFormat == "json" {
		c.Logger = slog.New(slog.NewJSONHandler(env.Stderr, nil))
	}
	for _, path := range []*string{&c.Data, &c.Plugins, &c.TLSCert, &c.TLSKey} {
		*path = cli.ExpandHome(*path)
	}
	settings, err := c.settings()
	if err != nil {
		return err
	}
	// Listening comes first, so that a port in use disturbs no live match.
	listener, err := app.Listen(ctx, c.Listen, c.TLSCert, c.TLSKey)
	if err != nil {
		return err
	}
	defer listener.Close()
	addr := listener.Addr().(*net.TCPAddr)
	settings.Mail.BaseURL = cmp.Or(c.PublicURL, c.localURL(addr))
	server, err := app.New(ctx, settings)
	if err != nil {
		return err
	}
	if c.Database == "" {
		headroom.SpareThreadIfSlow(c.Data)
	}
	banner := cli.Banner{Scheme: c.scheme(), Addr: addr, PublicURL: c.PublicURL, Data: c.Data, Limits: c.limitMode()}
	banner.Print(env.Stdout)
	serving, stop := context.WithCancel(ctx)
	defer stop()
	go headroom.Keep(serving)
	return server.Serve(ctx, listener, c.Max.Connections, c.Logger)
}

// localURL returns the URL of a server that only this machine can reach, and otherwise "".
func (c *Config) localURL(addr *net.TCPAddr) string {
	if !addr.IP.IsLoopback() || len(c.TrustedProxy) > 0 {
		return ""
	}
	return c.scheme() + "://" + addr.String()
}

func (c *Config) scheme() string {
	if c.TLSCert != "" {
		return "https"
	}
	return "http"
}
