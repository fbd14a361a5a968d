package store

import (
	"context"
	"errors"
	"os"
	"path/filepath"
)

// Backup writes the database of a data folder, as of one moment, to a new file.
// It only reads the folder, and holds up no server that is using it.
func Backup(ctx context.Context, dir, target string) error {
	// SQLite takes an empty file, and leaves its mode as it is.
	file, err := os.OpenFile(target, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	defer file.Close()
	db, err := openSQLite(filepath.Join(dir, FileName))
	if err != nil {
		return err
	}
	if target, err = filepath.Abs(target); err == nil { // so that it cannot be read as a URL
		_, err = db.ExecContext(ctx, `VACUUM INTO $1`, target)
	}
	return errors.Join(err, db.Close(), file.Sync())
}
