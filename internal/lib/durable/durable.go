// Package durable writes private files that outlast a power cut.
package durable

import (
	"errors"
	"os"
	"path/filepath"
)

// WriteFile writes the file of that name below root, with any folders that it
// needs, for its owner alone. It returns once they are on disk.
func WriteFile(root, name string, data []byte) error {
	path := filepath.Join(root, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	// WriteFile leaves the mode of an existing file as it is. The error is ignored because
	// the file may not exist, and some file systems have no modes.
	_ = os.Chmod(path, 0o600)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		return err
	}
	return SyncFile(root, name)
}

// SyncFile returns once the file, and the entries that lead to it from root, are on disk.
func SyncFile(root, name string) error {
	file, err := os.OpenFile(filepath.Join(root, name), os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	err = errors.Join(file.Sync(), file.Close())
	for parent := filepath.Dir(name); parent != name; name, parent = parent, filepath.Dir(parent) {
		SyncFolder(filepath.Join(root, parent))
	}
	return err
}

// SyncFolder puts a folder's entries on disk, on the systems that allow it.
func SyncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
}
