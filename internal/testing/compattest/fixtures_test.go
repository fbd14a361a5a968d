package compattest

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// format names the folder in testdata that records one release.
type format string

const (
	format1 format = "format1"
	format2 format = "format2"
)

func (f format) path(name string) string { return filepath.Join("testdata", string(f), name) }

func (f format) exchanges(name string) string { return f.path("exchanges/" + name + ".jsonl") }

const (
	fakeAdminKey  = "fake-admin-key-for-tests-only-0000000000"
	fakeJWTSecret = "fake-jwt-secret-for-tests-only-000000000"
)

// admin is the admin of a server that has the fake secrets.
var admin = bearer(fakeAdminKey)

func saveFakeSecrets(t *testing.T, data string) {
	save(t, filepath.Join(data, "admin.key"), []byte(fakeAdminKey+"\n"))
	save(t, filepath.Join(data, "jwt.secret"), []byte(fakeJWTSecret+"\n"))
}

func save(t *testing.T, path string, content []byte) {
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o750))
	require.NoError(t, os.WriteFile(path, content, 0o600))
}

// saveGzipped adds ".gz" to the path.
func saveGzipped(t *testing.T, path string, content []byte) {
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err := packer.Write(content)
	require.NoError(t, err)
	require.NoError(t, packer.Close())
	save(t, path+".gz", packed.Bytes())
}

// load reads a file that either save or saveGzipped wrote.
func load(t *testing.T, path string) []byte {
	if content, err := os.ReadFile(path); err == nil {
		return content
	}
	packed, err := os.ReadFile(path + ".gz")
	require.NoError(t, err)
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	require.NoError(t, err)
	content, err := io.ReadAll(unpacker)
	require.NoError(t, err)
	return content
}

func saveZipped(t *testing.T, path, dir string) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	require.NoError(t, archive.AddFS(os.DirFS(dir)))
	require.NoError(t, archive.Close())
	save(t, path, packed.Bytes())
}

// unzipped returns a temporary folder with the files of an archive.
func unzipped(t *testing.T, path string) string {
	dir := t.TempDir()
	archive, err := zip.OpenReader(path)
	require.NoError(t, err)
	defer archive.Close()
	require.NoError(t, os.CopyFS(dir, archive))
	return dir
}
