package store

import (
	"context"
	"errors"
	"os"
	"path/filepath"
)

// Backup writes the database of a data folder, as of one moment, to a new file.
// It only reads the folder, and does not block a server that is using it.
func Backup(ctx context.Context, dir, target string) error {
	return annotate("copying the database", vacuumInto(ctx, dir, target))
}

func vacuumInto(ctx context.Context, dir, target string) error {
	// SQLite would read a relative path that begins with "file:" as a URL.
	target, err := filepath.Abs(target)
	if err != nil {
		return err
	}
	// Creating the file first makes it private: SQLite keeps the mode of an empty file.
	file, err := os.OpenFile(target, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	defer file.Close()
	db, err := openSQLite(filepath.Join(dir, FileName))
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, `VACUUM INTO $1`, target)
	return errors.Join(err, db.Close(), file.Sync())
}
