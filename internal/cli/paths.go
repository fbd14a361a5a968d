package cli

import (
	"path/filepath"
	"reflect"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/parlor/parlor/internal/lib/syspath"
)

// ExpandHome replaces a leading "~" element of a path with the home folder, as a shell
// would. No shell does so in a config file, in a service's variables or after "--data=".
func ExpandHome(path string) string {
	if path != "~" && !strings.HasPrefix(filepath.ToSlash(path), "~/") {
		return path
	}
	home := syspath.Home()
	if home == "" {
		return path
	}
	return filepath.Join(home, path[1:])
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
