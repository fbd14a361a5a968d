package cli

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/internal/store/datadir"
)

type migrateCommand struct {
	Data     string `default:"./parlor-data" type:"path" help:"Data folder to copy. Its server must be stopped."`
	Database string `required:"" placeholder:"URL" help:"Empty PostgreSQL database to copy it into."`
}

func (c *migrateCommand) Run(ctx context.Context, env *Env) error {
	logger := slog.New(slog.NewTextHandler(env.Stderr, nil))
	if err := c.check(ctx); err != nil {
		return err
	}
	// The database is opened first, since it may yet turn out to be in use or closed to this user.
	to, err := store.OpenPostgres(ctx, c.Database, store.Config{Logger: logger})
	if err != nil {
		return fmt.Errorf("cannot use --database: %w", err)
	}
	defer to.Close()
	from, err := store.Open(ctx, c.Data, store.Config{Logger: logger})
	if err != nil {
		return fmt.Errorf("cannot use the data folder %s: %w", c.Data, err)
	}
	defer from.Close()

	secrets := make(map[string]string)
	for _, name := range []string{datadir.AdminKeyFile, datadir.JWTSecretFile} {
		secrets[name], err = datadir.LoadSecret(c.Data, name)
		if err != nil {
			return err
		}
	}
	copied, err := from.CopyTo(ctx, to, secrets)
	if err != nil {
		return err
	}
	fmt.Fprintf(env.Stdout, "Copied %d players, %d finished matches and %d live ones. Now run parlor serve with --database, and back up with pg_dump.\n",
		copied.Players, copied.Matches, copied.LiveRooms)
	return nil
}

// check looks at both sides without opening them, which would upgrade one of an earlier release for good.
func (c *migrateCommand) check(ctx context.Context) error {
	if _, err := os.Stat(filepath.Join(c.Data, store.FileName)); err != nil {
		return fmt.Errorf("%s is not a data folder: it has no %s", c.Data, store.FileName)
	}
	if err := store.CheckIdle(c.Data); err != nil {
		return fmt.Errorf("cannot use the data folder %s: %w", c.Data, err)
	}
	if err := store.CheckUnused(ctx, c.Database); err != nil {
		return fmt.Errorf("cannot use --database: %w", err)
	}
	return nil
}
