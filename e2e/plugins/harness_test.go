//go:build e2e

// Package plugins_test builds games as their authors would, with no network, and
// plays them on real servers.
package plugins_test

import (
	"io"
	"net/http"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/manualtest"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/shelltest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

var checkout, _ = filepath.Abs("../..")

// newTerminal begins in an empty folder outside the repository, with parlor on its PATH.
func newTerminal(t testing.TB) *shelltest.Terminal {
	t.Helper()
	bin := t.TempDir()
	term := shelltest.New(t, checkout)
	term.PrependToPath(bin)
	term.Run("go build -o %q ./cmd/parlor", bin)
	term.Dir = t.TempDir()
	return term
}

// addGoFlags keeps the flags that are already set, without which Go's build cache would not apply.
func addGoFlags(term *shelltest.Terminal, flags string) {
	term.Run(`GOFLAGS="$(go env GOFLAGS) %s"`, flags)
}

// fencesOf returns the fences in one section of a page of the docs.
func fencesOf(t *testing.T, page, section string) []manualtest.Fence {
	t.Helper()
	return manualtest.Read(t, filepath.Join(checkout, "docs", page)).Section(section)
}

const buildPlugin = "GOOS=wasip1 GOARCH=wasm go build -buildmode=c-shared"

// buildHostile writes hostile.wasm into a folder, with one of its variables set by the linker.
func buildHostile(t testing.TB, dir, setting string) string {
	t.Helper()
	file := filepath.Join(dir, "hostile.wasm")
	term := shelltest.New(t, checkout)
	term.Run("%s -ldflags '-X main.%s' -o %q ./e2e/plugins/testdata/hostile", buildPlugin, setting, file)
	return file
}

func get(t *testing.T, url string) parlortest.JSON {
	t.Helper()
	response, err := http.Get(url)
	require.NoError(t, err)
	defer http.DefaultClient.CloseIdleConnections()
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Equal(t, http.StatusOK, response.StatusCode, "%s", body)
	return parlortest.JSON(body)
}
