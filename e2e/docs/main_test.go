//go:build e2e

// Package docs_test does what the docs tell a reader to do, and checks what they name.
package docs_test

import (
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/manualtest"
)

var (
	checkout, _ = filepath.Abs("../..")
	binary      = os.Getenv("PARLORTEST_BINARY")
)

func TestMain(m *testing.M) {
	if binary == "" {
		dir, err := os.MkdirTemp("", "parlor-docs-")
		if err != nil {
			log.Panic(err)
		}
		defer os.RemoveAll(dir)
		binary = filepath.Join(dir, "parlor")
		output, err := exec.Command("go", "build", "-C", checkout, "-o", binary, "./cmd/parlor").CombinedOutput()
		if err != nil {
			log.Panicf("building parlor: %v\n%s", err, output)
		}
	}
	m.Run()
}

// projectFiles lists the files that match git's patterns, whether or not they are committed yet.
func projectFiles(t *testing.T, patterns ...string) (files []string) {
	t.Helper()
	list := append([]string{"-C", checkout, "ls-files", "--cached", "--others", "--exclude-standard", "--"}, patterns...)
	output, err := exec.CommandContext(t.Context(), "git", list...).Output()
	require.NoError(t, err)
	files = strings.Fields(string(output))
	require.NotEmpty(t, files, "no file matches %s", patterns)
	return files
}

// pages returns every Markdown file of the project, by its path from the root.
func pages(t *testing.T) map[string]manualtest.Page {
	all := map[string]manualtest.Page{}
	for _, name := range projectFiles(t, "*.md") {
		all[name] = manualtest.Read(t, filepath.Join(checkout, name))
	}
	return all
}

func readFile(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(checkout, name))
	require.NoError(t, err)
	return string(content)
}
