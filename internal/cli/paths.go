package cli

import (
	"cmp"
	"os"
	"os/user"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/alecthomas/kong"
)

// ExpandHome replaces a leading "~" element of a path with the home folder, as a shell
// would. No shell does so in a config file, in a service's variables or after "--data=".
// HOME names that folder if it is set, on Windows too.
func ExpandHome(path string) string {
	if path != "~" && !strings.HasPrefix(filepath.ToSlash(path), "~/") {
		return path
	}
	systemHome, _ := os.UserHomeDir()
	home := cmp.Or(os.Getenv("HOME"), systemHome, accountHome())
	if home == "" {
		return path
	}
	return filepath.Join(home, path[1:])
}

// accountHome is the home folder of the user's account, or "". A service often runs without HOME.
func accountHome() string {
	account, err := user.Current()
	if err != nil {
		return ""
	}
	return account.HomeDir
}

// decodePath decodes a flag that is tagged type:"path". It replaces kong's own decoder,
// which ignores HOME.
func decodePath(ctx *kong.DecodeContext, target reflect.Value) error {
	var path string
	if err := ctx.Scan.PopValueInto("path", &path); err != nil {
		return err
	}
	target.SetString(ExpandHome(path))
	return nil
}
