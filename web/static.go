package web

import (
	"embed"
	"io/fs"
	"path"

	"github.com/parlor/parlor/internal/lib/staticfile"
)

//go:embed static
var staticFiles embed.FS

// contentTypes is used in place of package mime, which reads the system's table.
// That is wrong on some machines, and a browser refuses a module of the wrong type.
var contentTypes = map[string]string{
	".css": "text/css; charset=utf-8",
	".js":  "text/javascript; charset=utf-8",
	".svg": "image/svg+xml",
}

// loadStatic returns the files by path. Their URLs cannot carry a version, because plugins'
// renderers import them by name, from a sandbox that has an origin of its own.
func loadStatic() (map[string]*staticfile.File, error) {
	files := make(map[string]*staticfile.File)
	return files, fs.WalkDir(staticFiles, ".", func(name string, _ fs.DirEntry, err error) error {
		contentType, served := contentTypes[path.Ext(name)]
		if err != nil || !served {
			return err
		}
		content, err := staticFiles.ReadFile(name)
		files[name] = staticfile.New(content, contentType)
		return err
	})
}
