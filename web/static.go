package web

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"time"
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

// staticFile is a file that is served with an ETag and revalidated on every use.
// Its URL cannot carry a version, because plugins' renderers import it by name.
type staticFile struct {
	content           []byte
	contentType, etag string
}

func newStaticFile(content []byte, contentType string) staticFile {
	return staticFile{content, contentType, fmt.Sprintf(`"%.12x"`, sha256.Sum256(content))}
}

// loadStatic returns the files by path.
func loadStatic() (map[string]staticFile, error) {
	files := make(map[string]staticFile)
	return files, fs.WalkDir(staticFiles, ".", func(name string, _ fs.DirEntry, err error) error {
		contentType, served := contentTypes[path.Ext(name)]
		if err != nil || !served {
			return err
		}
		content, err := staticFiles.ReadFile(name)
		files[name] = newStaticFile(content, contentType)
		return err
	})
}

func (f staticFile) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Type", f.contentType)
	// A renderer's sandbox has an origin of its own, and these files are public.
	header.Set("Access-Control-Allow-Origin", "*")
	header.Set("ETag", f.etag)
	header.Set("Cache-Control", "no-cache")
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(f.content))
}
