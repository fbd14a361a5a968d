//go:build e2e

package plugins_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"

	"github.com/parlor/parlor/internal/testing/shelltest"
)

// copyCheckout copies the files that git has, or would add.
func copyCheckout(term *shelltest.Terminal, to string) {
	term.Run("mkdir -p %[2]q; (cd %[1]q; git ls-files -z --cached --others --exclude-standard | tar -c --null -T -) | tar -x -C %[2]q", checkout, to)
}

func dropIn(term *shelltest.Terminal) {
	term.Run("cd mine; go test ./game; %s -o plugins/mine.wasm ./plugin; parlor game check plugins/mine.wasm -n 1", buildPlugin)
}

func TestAScaffoldBuildsAgainstAGitURL(t *testing.T) {
	term, repository := newTerminal(t), filepath.Join(t.TempDir(), "a repository")
	copyCheckout(term, repository)
	term.Run(`(cd %q; git init -q; git add -A; git -c user.name=test -c user.email=test@example.com commit -qm all; git tag chosen
		git rm -q go.mod; git -c user.name=test -c user.email=test@example.com commit -qm broken)`, repository)

	assert.Contains(t, term.Refused("parlor game new mine --parlor %q", "file://"+repository), "does not hold github.com/")
	assert.Contains(t, term.Refused("parlor game new mine --parlor %q", "file://"+repository+"#missing"), "missing not found")
	term.Run("parlor game new mine --parlor %q; rm -rf %q", "file://"+repository+"#chosen", repository)
	dropIn(term)
	assert.Contains(t, term.Run("go run ./server match mine random random -n 2"), "goal_reached 2")
}

// The module proxy is a folder, and so is that of the dependencies.
func TestAScaffoldBuildsAgainstAPublishedVersion(t *testing.T) {
	term, source, proxy := newTerminal(t), t.TempDir(), t.TempDir()
	published := module.Version{Path: "github.com/parlor/parlor", Version: "v1.2.3"}
	copyCheckout(term, source)
	versions := filepath.Join(proxy, published.Path, "@v")
	term.Run(`mkdir -p %[1]q; cp %[2]q/go.mod %[1]q/v1.2.3.mod; echo '{"Version":"v1.2.3"}' >%[1]q/v1.2.3.info`, versions, source)
	archive, err := os.Create(filepath.Join(versions, "v1.2.3.zip"))
	require.NoError(t, err)
	require.NoError(t, zip.CreateFromDir(archive, published, source))
	require.NoError(t, archive.Close())

	downloaded := filepath.Join(strings.TrimSpace(term.Run("go env GOMODCACHE")), "cache", "download")
	term.Export("GOPROXY=file://"+proxy+",file://"+downloaded, "GONOSUMDB=*", "GOMODCACHE="+t.TempDir())
	addGoFlags(term, "-modcacherw")
	term.Run("parlor game new mine --parlor v1.2.3")
	assert.NotContains(t, term.Run("cat mine/go.mod"), "replace")
	dropIn(term)
	term.Run("go list -deps ./server") // to compile a second copy of SQLite would take minutes
}
