package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/parlor/parlor/internal/lib/durable"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/internal/store/datadir"
)

// DataCommands are the commands that work on a data folder.
type DataCommands struct {
	Backup  backupCommand  `cmd:"" help:"Copy a data folder, also while its server runs."`
	Migrate migrateCommand `cmd:"" help:"Copy a data folder into PostgreSQL."`
}

type backupCommand struct {
	Target string `arg:"" type:"path" help:"Folder to create. To restore, run parlor serve with it as --data."`
	Data   string `default:"./parlor-data" type:"path" help:"Data folder to copy."`
	// Database is only here to notice PARLOR_DATABASE. If that is set, the folder's SQLite
	// file is out of date and must not pass for a backup.
	Database string `hidden:""`
}

func (c *backupCommand) Run(ctx context.Context, env *Env) error {
	if c.Database != "" || datadir.OnPostgres(c.Data) {
		return errors.New("the data is in PostgreSQL, so back it up with pg_dump")
	}
	if _, err := os.Stat(filepath.Join(c.Data, store.FileName)); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s has no %s: name the data folder with --data, or for PostgreSQL use pg_dump", c.Data, store.FileName)
	} else if err != nil {
		return err
	}
	c.Target = filepath.Clean(c.Target) // a shell may have added a slash
	if _, err := os.Lstat(c.Target); err == nil {
		return fmt.Errorf("%s exists already; a backup makes a new folder", c.Target)
	}
	if err := c.write(ctx); err != nil {
		return fmt.Errorf("no backup was made: %w", err)
	}
	fmt.Fprintf(env.Stdout, "Copied %s to %s. It holds the server's secrets, so keep it private.\n", c.Data, c.Target)
	return nil
}

// write builds the copy under a temporary name, and renames it once it is whole and on disk.
func (c *backupCommand) write(ctx context.Context) error {
	parent := filepath.Dir(c.Target)
	if err := os.MkdirAll(parent, 0o700); err != nil {
		return err
	}
	partial, err := os.MkdirTemp(parent, filepath.Base(c.Target)+".partial-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(partial)
	// The files are copied both before and after the database. A plugin that a live match
	// in the copy needs may be pruned while the database is copied, or added by a restart.
	if err := copyFiles(c.Data, partial); err != nil {
		return err
	}
	if err := store.Backup(ctx, c.Data, filepath.Join(partial, store.FileName)); err != nil {
		return err
	}
	if err := copyFiles(c.Data, partial); err != nil {
		return err
	}
	if err := os.Rename(partial, c.Target); err != nil {
		return err
	}
	durable.SyncFolder(parent)
	return nil
}

// copyFiles copies the secrets and the kept plugins. It skips their compiled code, which
// the server rebuilds when it starts.
func copyFiles(from, to string) error {
	plugins, err := fs.Glob(os.DirFS(from), datadir.PluginCopies+"/*/game.*")
	if err != nil {
		return err
	}
	for _, name := range append(plugins, datadir.AdminKeyFile, datadir.JWTSecretFile) {
		data, err := os.ReadFile(filepath.Join(from, name))
		if errors.Is(err, fs.ErrNotExist) {
			continue // the plugin has been pruned, or the secret is given by a flag
		}
		if err == nil {
			err = durable.WriteFile(to, name, data)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
