package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// newPackage writes a module in which each file holds "text of" and its name, and returns
// the package in its folder "used".
func newPackage(t *testing.T, modulePath string, files ...string) goPackage {
	t.Helper()
	tree, dir := fstest.MapFS{"used/used.go": {}}, t.TempDir()
	for _, name := range files {
		tree[name] = &fstest.MapFile{Data: []byte("text of " + name)}
	}
	require.NoError(t, os.CopyFS(dir, tree))
	return goPackage{
		ImportPath: modulePath + "/used", Dir: filepath.Join(dir, "used"),
		Module: &module{Path: modulePath, Version: "v1.0.0", Dir: dir},
	}
}

func TestNoticesAreThoseOfTheLinkedPackagesAndTheEmbeddedFiles(t *testing.T) {
	library := newPackage(t, "example.com/library", "License.txt", "NOTICE", "used/LICENSE_V8", "used/notice_response.go", "unused/LICENSE")
	program := newPackage(t, "example.com/program", "used/static/chart/LICENSE", "used/static/chart/lib/chart.js")
	program.Module.Main, program.EmbedFiles = true, []string{"static/chart/lib/chart.js"}

	text, err := notices([]goPackage{program, library, library})
	require.NoError(t, err)
	assert.Equal(t, []string{
		"======== example.com/library v1.0.0", "text of License.txt", "text of NOTICE", "text of used/LICENSE_V8",
		"======== example.com/program v1.0.0", "text of used/static/chart/LICENSE",
	}, regexp.MustCompile(`(?m)^(=|text of).*`).FindAllString(text, -1))
}

func TestAModuleWithoutALicenceOfItsOwnIsRefused(t *testing.T) {
	for _, files := range [][]string{nil, {"NOTICE", "PATENTS"}, {"license.go"}, {"used/LICENSE"}, {"license/README"}} {
		_, err := notices([]goPackage{newPackage(t, "example.com/library", files...)})
		assert.ErrorContains(t, err, "example.com/library v1.0.0 has no licence file", files)
	}
}
