//go:build e2e

package plugins_test

import (
	"debug/buildinfo"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/shelltest"
)

// newBareTerminal has no parlor yet, and is in a repository whose source is tagged v1.2.3.
// It builds as a release does, so that both ways to install share one build's cache.
func newBareTerminal(t *testing.T) (term *shelltest.Terminal, repository string) {
	t.Helper()
	term, repository = shelltest.New(t, t.TempDir()), t.TempDir()
	term.Export("CGO_ENABLED=0")
	addGoFlags(term, "-trimpath -modcacherw")
	copyCheckout(term, repository)
	term.Run("cd %q; git init -q; git add -A; git -c user.name=test -c user.email=test@example.com commit -qm all; git tag v1.2.3", repository)
	return term, repository
}

// tryInstalled uses the parlor in a folder as a newcomer would, and returns the go.mod of their game.
func tryInstalled(t *testing.T, term *shelltest.Terminal, bin string) string {
	t.Helper()
	term.Dir = t.TempDir()
	term.Run("mkdir path; ln -s %q path/", filepath.Join(bin, "parlor"))
	term.PrependToPath(filepath.Join(term.Dir, "path"))

	assert.Equal(t, "parlor v1.2.3\n", term.Run("parlor --version"))
	term.Serve("parlor serve")
	assert.Regexp(t, `(won|drew|lost) against`, term.Run("parlor bot --game tic_tac_toe --against house:random"))
	term.Run("parlor game new mine; cd mine; go test ./game")
	return term.Run("cat go.mod")
}

// checkNotices compares an unpacked archive's notices with the modules that its binary lists.
func checkNotices(t *testing.T, folder string) {
	t.Helper()
	build, err := buildinfo.ReadFile(filepath.Join(folder, "bin", "parlor"))
	require.NoError(t, err)
	linked := []string{"Go " + build.GoVersion}
	for _, module := range build.Deps {
		linked = append(linked, module.Path+" "+module.Version)
	}

	notices, err := os.ReadFile(filepath.Join(folder, "THIRD-PARTY-NOTICES.txt"))
	require.NoError(t, err)
	terms := regexp.MustCompile(`(?i)permission|redistribution|licensed under|apache license|public license`)
	var noticed []string
	for _, section := range strings.Split(string(notices), "\n======== ")[1:] {
		module, text, _ := strings.Cut(section, "\n")
		noticed = append(noticed, module)
		assert.True(t, terms.MatchString(text), "%s has no terms", module)
	}
	assert.ElementsMatch(t, linked, noticed)
	assert.True(t, strings.Contains(string(notices), "Bigelow & Holmes"), "the font of the preview pictures has no notice")
}

func TestInstallFromAnArchive(t *testing.T) {
	term, repository := newBareTerminal(t)
	name, home := "parlor-v1.2.3-"+runtime.GOOS+"-"+runtime.GOARCH, t.TempDir()
	term.Run("TARGETS=%s/%s make dist; cd dist; shasum -c SHA256SUMS; cp SHA256SUMS %s.tar.gz %q", runtime.GOOS, runtime.GOARCH, name, home)
	// The packages need no notices for as long as they hold only Parlor's own files.
	for file := range strings.Lines(term.Run("tar -tzf parlor-*.tgz")) {
		assert.Regexp(t, `^package/(src/[\w./-]+|package\.json|README\.md)\n`, file)
	}
	for file := range strings.Lines(term.Run(`python3 -c 'import sys, zipfile; print(*zipfile.ZipFile(sys.argv[1]).namelist(), sep="\n")' parlor-*.whl`)) {
		assert.Regexp(t, `^parlor(-[\d.]+dist-info)?/[\w./]+\n`, file)
	}
	term.Run("cd %q; rm -rf %q", home, repository)

	for _, fence := range fencesOf(t, "install.md", "An archive") {
		term.Run("%s", fence.Code)
	}
	assert.Equal(t, filepath.Join(home, name, "bin", "parlor")+"\n", term.Run("command -v parlor"))
	checkNotices(t, filepath.Join(home, name))
	assert.Contains(t, tryInstalled(t, term, filepath.Join(home, name, "bin")), "=> "+filepath.Join(home, name))
}

func TestInstallFromAGitURL(t *testing.T) {
	term, repository := newBareTerminal(t)
	const module = "github.com/parlor/parlor"
	bin, downloaded := t.TempDir(), filepath.Join(strings.TrimSpace(term.Run("go env GOMODCACHE")), "cache", "download")
	term.Export(
		"GOBIN="+bin, "GOMODCACHE="+t.TempDir(), "GOPROXY=file://"+downloaded, "GONOSUMDB=*",
		"GIT_CONFIG_GLOBAL="+filepath.Join(t.TempDir(), "gitconfig"), "GIT_ALLOW_PROTOCOL=file")
	fences := fencesOf(t, "install.md", "Git")
	require.Len(t, fences, 2)
	install, useMirror := fences[0].Code, fences[1].Code
	term.Run("cd %q\n%s%s", bin, strings.ReplaceAll(useMirror, "/srv/git/parlor", repository), install)

	goMod := tryInstalled(t, term, bin)
	assert.Contains(t, goMod, module+" v1.2.3")
	assert.NotContains(t, goMod, "replace")
}
